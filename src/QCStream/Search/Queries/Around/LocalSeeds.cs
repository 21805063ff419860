using QCStream.Models;
using QCStream.Search.Seeding;

namespace QCStream.Search.Queries.Around;

/// <summary>Chooses among the seeds of a subgraph that is too large for the local search to see whole.</summary>
internal static class LocalSeeds
{
    /// <summary>
    /// The largest seeds that are mostly distinct, largest first, in the subgraph's numbers. Anchors are tried from the
    /// highest core down, so a group beneath a denser but looser core is reached too.
    /// </summary>
    public static List<int[]> Of(LocalCores cores, Model model, CancellationToken stop)
    {
        List<int[]> seeds = [];
        var maker = new SeedMaker<LocalCores.Rows>(
            new(cores), model, new(new(cores), Math.Min(cores.Count, SeedMaker.MostVertices)));
        long budget = AroundTuning.SeedingPasses * cores.Lists.Entries;
        for (int at = cores.Count - 1, floor = 1; at >= 0 && budget >= 0; at--)
        {
            int anchor = cores.Order[at];
            if (cores.Core[anchor] < floor)
            {
                break;
            }

            if (maker.Gather(anchor, []) is var count && count > floor)
            {
                stop.ThrowIfCancellationRequested();
                budget -= count + cores.Later(anchor)[..(count - 1)].ToArray().Sum(v => (long)cores.Later(v).Length);
                if (maker.Peel(floor + 1, out _) is { IsEmpty: false } seed)
                {
                    Keep(seeds, [.. seed.ToArray().Order()]);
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
}
