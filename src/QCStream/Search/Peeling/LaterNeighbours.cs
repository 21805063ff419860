using System.Runtime.CompilerServices;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Peeling;

/// <summary>
/// The graph with each edge kept at its end that was peeled first, so that no list is longer than its vertex's
/// core number. Vertices are renumbered by depth: 0 was peeled last. The lists of a prefix stay within that
/// prefix, so they are built only as far down as seeding goes.
/// </summary>
internal sealed class LaterNeighbours : IDisposable
{
    /// <summary>Longer lists are cut here, which bounds a neighbourhood's bit matrix.</summary>
    public const int MaxLength = 4095;

    /// <summary>How many entries past the end of any list may be read.</summary>
    public const int Padding = 16;

    private readonly OrderTail tail;
    private readonly Cores cores;
    private readonly WorkerPool pool;

    // Start << 12 | length, so that one cache miss finds a list.
    private readonly NativeArray<long> slots;
    private readonly NativeArray<int> entries;

    // Each vertex has room for as many entries as its core number, so lists are placed without counting first.
    private readonly long[] levelStarts;

    public LaterNeighbours(Csr graph, Cores cores, int leastCore, Workspace workspace)
    {
        (this.cores, pool) = (cores, workspace.Pool);
        levelStarts = new long[cores.Degeneracy + 1];
        long total = 0;
        for (int core = cores.Degeneracy; core >= leastCore; core--)
        {
            levelStarts[core] = total;
            total += (long)(cores.SizeOf(core) - cores.SizeOf(core + 1)) * Math.Min(core, MaxLength);
        }

        slots = workspace.Allocate<long>(cores.SizeOf(leastCore));
        entries = workspace.Allocate<int>(total + Padding);
        tail = new OrderTail(graph, cores, workspace);
    }

    /// <summary>No list is longer.</summary>
    public int Longest => Math.Min(cores.Degeneracy, MaxLength);

    public int VertexAt(int depth) => tail.VertexAt(depth);

    public int DepthOf(int vertex) => tail.DepthOf(vertex);

    public ReadOnlySpan<int> Of(int depth) => entries.Slice(slots[depth] >> 12, (int)slots[depth] & MaxLength);

    /// <summary>The list followed by <see cref="Padding"/> arbitrary entries, for whole-vector reads.</summary>
    public ReadOnlySpan<int> Padded(int depth) =>
        entries.Slice(slots[depth] >> 12, ((int)slots[depth] & MaxLength) + Padding);

    public void PrefetchSlot(int depth) => slots.PrefetchFar(depth);

    public void PrefetchList(int depth)
    {
        long slot = slots[depth], start = slot >> 12;
        for (long at = start, end = start + (slot & MaxLength) + Padding; at < end; at += 16)
        {
            entries.PrefetchFar(at);
        }
    }

    /// <summary>
    /// The depth to touch pages up to, before building to <paramref name="end"/>. It gives each worker at most a page,
    /// and grows with the depth, since a sweep may stop well before it has to.
    /// </summary>
    public int Horizon(int end, int most)
    {
        int depth = (int)Math.Min(most, (long)pool.Threads * end);
        while (PlaceOf(depth) - PlaceOf(end) > (long)pool.Threads * MemoryBlock.HugePage / sizeof(int))
        {
            depth = end + ((depth - end) / 2);
        }

        return depth;
    }

    /// <summary>The <see cref="FreshPages"/> of these depths, but for those that are built.</summary>
    public IEnumerable<Action> Pages(int from, int to)
    {
        from = Math.Max(from, tail.Count);
        return slots.Pages(from, to).Concat(entries.Pages(PlaceOf(from), PlaceOf(to))).Concat(tail.Pages());
    }

    /// <summary>Builds the lists of all depths below <paramref name="end"/>.</summary>
    public void BuildTo(int end)
    {
        int first = tail.Count;
        tail.ExtendTo(end);
        pool.ForRanges(tail.Count - first, Math.Clamp((tail.Count - first) / 256, 4, 512),
            (_, from, to) => Build(first + from, first + to));
    }

    public void Dispose()
    {
        slots.Dispose();
        entries.Dispose();
        tail.Dispose();
    }

    /// <summary>Where the room of the depths below this one ends.</summary>
    private long PlaceOf(int depth) => depth == 0 ? 0 : PlaceOf(depth, cores.Core[VertexAt(depth - 1)]);

    private long PlaceOf(int depth, int core) =>
        levelStarts[core] + ((long)(depth - cores.SizeOf(core + 1)) * Math.Min(core, MaxLength));

    [SkipLocalsInit]
    private void Build(int from, int to)
    {
        Span<int> later = stackalloc int[MaxLength + 1];
        for (int depth = from, core = cores.Core[VertexAt(from)]; depth < to; depth++)
        {
            while (depth >= cores.SizeOf(core))
            {
                core--;
            }

            int count = tail.GatherLater(depth, later);
            long start = PlaceOf(depth, core);
            later[..count].CopyTo(entries.Slice(start, count));
            slots[depth] = (start << 12) | (uint)count;
        }
    }
}
