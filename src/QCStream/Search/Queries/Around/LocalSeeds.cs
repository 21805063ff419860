using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Peeling;

namespace QCStream.Search.Queries.Around;

/// <summary>Finds the dense places of a patch that is too wide for the local search to see whole.</summary>
internal sealed class LocalSeeds(Model model)
{
    private readonly MatrixPeel peel = new(model);
    private ulong[] matrix = [];

    /// <summary>
    /// The largest seeds that are mostly distinct, largest first, in the patch's numbers. Anchors are tried from the
    /// highest core down, so a group beneath a denser but looser core is reached too.
    /// </summary>
    public List<int[]> Of(LocalCores cores, CancellationToken stop)
    {
        List<int[]> seeds = [];
        long budget = AroundTuning.SeedingPasses * cores.Patch.Entries;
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
                if (Peel(cores, set, floor + 1, ref budget) is { } seed)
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

    private int[]? Peel(LocalCores cores, int[] set, int least, ref long budget)
    {
        int words = Subgraph.WordsFor(set.Length), length = set.Length * words;
        matrix = matrix.Length < length + words ? new ulong[length + words] : matrix;
        Span<ulong> rows = matrix.AsSpan(0, length), left = matrix.AsSpan(length, words);
        matrix.AsSpan(0, length + words).Clear();
        budget -= cores.Fill(set, rows, words);
        for (int v = 0; v < set.Length; v++)
        {
            Bitset.Add(left, v);
        }

        return peel.Run(rows, left, least) < least ? null : [.. Bitset.ToArray(left).Select(v => set[v]).Order()];
    }
}
