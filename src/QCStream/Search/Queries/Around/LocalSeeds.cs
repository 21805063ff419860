using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Peeling;

namespace QCStream.Search.Queries.Around;

/// <summary>Finds seeds in a subgraph that is too large for the local search to see whole.</summary>
internal sealed class LocalSeeds(Model model)
{
    private readonly MatrixPeel peel = new(model);

    /// <summary>
    /// The largest seeds that are mostly distinct, largest first, in the subgraph's numbers. Anchors are tried from the
    /// highest core down, so a group beneath a denser but looser core is reached too.
    /// </summary>
    public List<int[]> Of(LocalCores cores, CancellationToken stop)
    {
        List<int[]> seeds = [];
        var matrix = new InducedMatrix<LocalCores.Rows>(new(cores), Math.Min(cores.Count, AroundTuning.LargestMatrix));
        long budget = AroundTuning.SeedingPasses * cores.Lists.Entries;
        for (int at = cores.Count - 1, floor = 1; at >= 0 && budget >= 0; at--)
        {
            int anchor = cores.Order[at];
            if (cores.Core[anchor] < floor)
            {
                break;
            }

            ReadOnlySpan<int> later = cores.Later(anchor);
            if (later.Length >= floor)
            {
                stop.ThrowIfCancellationRequested();
                int[] set = [anchor, .. later[..Math.Min(later.Length, AroundTuning.LargestMatrix - 1)]];
                budget -= set.Sum(v => (long)cores.Later(v).Length);
                if (Peel(matrix, set, floor + 1) is { } seed)
                {
                    Keep(seeds, seed);
                    floor = seeds.Count == AroundTuning.Seeds ? seeds[^1].Length : floor;
                }
            }
        }

        return seeds;
    }

    /// <summary>Of two seeds that share half of the smaller, the larger stays.</summary>
    private static void Keep(List<int[]> seeds, int[] seed)
    {
        bool IsAlike(int[] other) =>
            2 * other.Count(v => seed.AsSpan().BinarySearch(v) >= 0) >= Math.Min(other.Length, seed.Length);

        int larger = seeds.FindLastIndex(other => other.Length >= seed.Length) + 1;
        if (!seeds.Take(larger).Any(IsAlike))
        {
            seeds.RemoveAll(IsAlike);
            seeds.Insert(larger, seed);
            seeds.RemoveRange(Math.Min(seeds.Count, AroundTuning.Seeds), Math.Max(0, seeds.Count - AroundTuning.Seeds));
        }
    }

    private int[]? Peel(InducedMatrix<LocalCores.Rows> matrix, int[] set, int least)
    {
        matrix.Reset(set);
        matrix.Connect();
        Span<ulong> left = stackalloc ulong[matrix.Words];
        for (int v = 0; v < set.Length; v++)
        {
            Bitset.Add(left, v);
        }

        return peel.Run(matrix.Rows, left, least) < least ? null
            : [.. Bitset.ToArray(left).Select(v => set[v]).Order()];
    }
}
