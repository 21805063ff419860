using System.IO.Hashing;
using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Search.Seeding;

/// <summary>Peels the anchors without the taken vertices, and notes each one's score or a ceiling on it.</summary>
internal delegate int[]?[] AnchorPeel(
    int[] anchors, NativeArray<ulong>? taken, int least, NativeArray<ushort>? scores, CancellationToken stop);

/// <param name="Count">How many seeds.</param>
/// <param name="Least">Their least size.</param>
/// <param name="Floor">
/// A seed up to this size is handed out once only; a larger one is news whenever it is free.
/// </param>
internal readonly record struct SeedWish(int Count, int Least, int Floor);

/// <summary>
/// Picks disjoint seeds, largest first. It is lazy greedy selection in tiers of nearly equal score, so that each
/// tier is peeled in parallel. Within a tier, places not yet visited go first.
/// </summary>
internal sealed class SeedSelection(int depths, int degeneracy, AnchorPeel peel, Workspace workspace) : IDisposable
{
    /// <summary>The anchors that share a peak, by which most are passed over in most tiers.</summary>
    private const int Block = 1 << 8;

    /// <summary>The blocks that one item prepares.</summary>
    private const int Grain = 16;

    private readonly NativeArray<ulong> taken = workspace.Allocate<ulong>((depths + 63L) >> 6);
    private readonly NativeArray<ulong> visited = workspace.Allocate<ulong>((depths + 63L) >> 6);
    private readonly HashSet<ulong> handedOut = [];

    // Each anchor's ceiling as a selection lowers it.
    private readonly NativeArray<ushort> keys = workspace.Allocate<ushort>(depths);

    /// <summary>The <see cref="FreshPages"/> that a selection among these anchors needs.</summary>
    public IEnumerable<Action> Pages(int from, int to) => keys.Pages(from, to);

    /// <param name="ceilings">A ceiling on the score of each anchor below <paramref name="end"/>.</param>
    public List<int[]> Run(
        NativeArray<ushort> ceilings, int end, IEnumerable<int> excluded, SeedWish wish, CancellationToken stop)
    {
        taken.Slice(0, (int)((end + 63L) >> 6)).Clear();
        foreach (int depth in excluded.Where(depth => depth < end))
        {
            Bitset.Add(taken.Span, depth);
        }

        // The keys are lowered on the way, so a peak stays a ceiling on its block.
        var peaks = new ushort[(end + Block - 1L) / Block];
        workspace.Pool.ForRanges(peaks.Length, Grain, (_, first, last) =>
        {
            for (int block = first; block < last; block++)
            {
                peaks[block] = Prepare(ceilings, block * Block, Math.Min(Block, end - (block * Block)));
            }
        });

        var (count, least, _) = wish;
        int largest = Math.Min(degeneracy, LaterNeighbours.MaxLength) + 1;
        List<int[]> seeds = [];
        int lowest = least * NeighbourhoodPeel.Grades;
        for (int tier = (largest + 1) * NeighbourhoodPeel.Grades; tier > lowest && seeds.Count < count;)
        {
            tier = Math.Max(lowest, tier - 1 - (tier / 12));
            using var anchors = Anchors(end, peaks, tier, wasVisited: false)
                .Concat(Anchors(end, peaks, tier, wasVisited: true)).GetEnumerator();
            List<int> batch = [];
            for (long done = 0; seeds.Count < count && !stop.IsCancellationRequested; done += batch.Count)
            {
                long room = Math.Clamp(Math.Max(count - seeds.Count, done / 16), 128, 1 << 14);
                for (; batch.Count < room && anchors.MoveNext(); done++)
                {
                    batch.Add(anchors.Current);
                }

                if (batch.Count == 0)
                {
                    break;
                }

                batch = Commit(batch, peel([.. batch], taken, least, keys, stop), tier, wish, seeds);
            }
        }

        seeds.ForEach(seed => Array.ForEach(seed, depth => Bitset.Add(visited.Span, depth)));
        return seeds;
    }

    public void Dispose()
    {
        taken.Dispose();
        visited.Dispose();
        keys.Dispose();
    }

    /// <summary>Gives the free anchors of a block their ceilings as keys, and returns the highest.</summary>
    private ushort Prepare(NativeArray<ushort> ceilings, int from, int count)
    {
        Span<ushort> block = keys.Slice(from, count);
        ceilings.Slice(from, count).CopyTo(block);
        foreach (int place in new SetBits(taken.Slice(from >> 6, (count + 63) >> 6)))
        {
            block[place] = 0;
        }

        ushort peak = 0;
        for (int skip; (skip = block.IndexOfAnyExceptInRange((ushort)0, peak)) >= 0; block = block[skip..])
        {
            peak = block[skip];
        }

        return peak;
    }

    private IEnumerable<int> Anchors(int count, ushort[] peaks, int tier, bool wasVisited)
    {
        int Skip(Span<ushort> values) => values.IndexOfAnyExceptInRange((ushort)0, (ushort)(tier - 1));
        for (int block = 0, passed; (passed = Skip(peaks.AsSpan(block))) >= 0; block++)
        {
            block += passed;
            int end = (int)Math.Min(count, (block + 1L) * Block);
            for (int anchor = block * Block, skip; (skip = Skip(keys.Span[anchor..end])) >= 0; anchor++)
            {
                anchor += skip;
                if (Bitset.Contains(visited.Span, anchor) == wasVisited && !IsTaken(anchor))
                {
                    yield return anchor;
                }
            }
        }
    }

    private bool IsTaken(int depth) => Bitset.Contains(taken.Span, depth);

    /// <summary>
    /// Takes the seeds of this tier that are still free, and returns the anchors whose seeds were not.
    /// </summary>
    private List<int> Commit(List<int> anchors, int[]?[] peeled, int tier, SeedWish wish, List<int[]> seeds)
    {
        List<int> blocked = [];
        Predicate<int> isTaken = IsTaken;
        foreach (int index in Enumerable.Range(0, anchors.Count)
            .Where(index => peeled[index] is not null && keys[anchors[index]] >= tier)
            .OrderByDescending(index => keys[anchors[index]]))
        {
            int[] seed = peeled[index]!;
            if (Array.Exists(seed, isTaken))
            {
                blocked.Add(anchors[index]);
                continue;
            }

            if (seeds.Count == wish.Count)
            {
                break;
            }

            keys[anchors[index]] = 0;
            Array.Sort(seed);
            if (handedOut.Add(XxHash3.HashToUInt64(MemoryMarshal.AsBytes(seed.AsSpan()))) || seed.Length > wish.Floor)
            {
                seeds.Add(seed);
                Array.ForEach(seed, depth => Bitset.Add(taken.Span, depth));
            }
        }

        return blocked;
    }
}
