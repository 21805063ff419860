using System.Numerics;
using System.Runtime.CompilerServices;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Peeling;

/// <summary>
/// The graph with each edge kept at its end that was peeled first, so that no list is longer than its vertex's
/// core number. Vertices are renumbered by depth: 0 was peeled last. The lists of a prefix stay within that
/// prefix, so they are built only as far down as a proof goes. They ascend, so that proofs can merge them.
/// </summary>
internal sealed class LaterNeighbours : IDisposable
{
    /// <summary>A list up to this long is gathered on the stack.</summary>
    private const int StackLength = 4096;

    /// <summary>A core number of 2^20 would take 2^39 edges.</summary>
    private const int LengthBits = 20, LengthMask = (1 << LengthBits) - 1;

    /// <summary>Up to this length, a quadratic sort on vectors beats one that branches.</summary>
    private const int CountedSort = 256;

    private readonly OrderTail tail;
    private readonly Cores cores;
    private readonly WorkerPool pool;

    // Start << LengthBits | length, so that one cache miss finds a list.
    private readonly NativeArray<long> slots;
    private readonly NativeArray<int> entries;

    // Each vertex has room for as many entries as its core number, so lists are placed without counting first.
    private readonly long[] levelStarts;

    /// <param name="depths">The most that will be built.</param>
    public LaterNeighbours(Csr graph, Cores cores, int depths, Workspace workspace)
    {
        (this.cores, pool) = (cores, workspace.Pool);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(cores.Degeneracy, LengthMask);
        levelStarts = new long[cores.Degeneracy + 1];
        for (int core = cores.Degeneracy; core > 0; core--)
        {
            levelStarts[core - 1] = PlaceOf(cores.SizeOf(core), core);
        }

        tail = new OrderTail(graph, cores, workspace);
        slots = workspace.Allocate<long>(depths);
        entries = workspace.Allocate<int>(PlaceOf(depths));
    }

    /// <summary>The depths whose lists are built.</summary>
    public int Count => tail.Count;

    /// <summary>The room of all lists.</summary>
    public long Capacity => entries.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Of(int depth) => entries.Slice(slots[depth] >> LengthBits, (int)slots[depth] & LengthMask);

    /// <summary>Only the first two cache lines, for a list that may not be read after all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchStart(int depth)
    {
        entries.Prefetch(slots[depth] >> LengthBits);
        entries.Prefetch((slots[depth] >> LengthBits) + 16);
    }

    /// <summary>The <see cref="FreshPages"/> of these depths, but for those that are built.</summary>
    public IEnumerable<Action> Pages(int from, int to)
    {
        from = Math.Max(from, tail.Count);
        return slots.Pages(from, to).Concat(entries.Pages(PlaceOf(from), PlaceOf(to)));
    }

    /// <summary>Builds the lists of all depths below <paramref name="end"/>.</summary>
    /// <param name="known">Lists of the same kind for fewer depths, which are copied.</param>
    public void BuildTo(int end, LaterNeighbours? known = null)
    {
        int first = tail.Count;
        tail.ExtendTo(end);
        pool.ForRanges(tail.Count - first, Math.Clamp((tail.Count - first) / 256, 4, 512),
            (_, from, to) => Build(first + from, first + to, known));
    }

    public void Dispose()
    {
        slots.Dispose();
        entries.Dispose();
        tail.Dispose();
    }

    /// <summary>
    /// Puts each of a few distinct numbers in its place by counting the smaller ones, without a branch.
    /// </summary>
    [SkipLocalsInit]
    private static void Sort(Span<int> row)
    {
        if (row.Length > CountedSort)
        {
            row.Sort();
            return;
        }

        Span<int> copy = stackalloc int[CountedSort + Vector<int>.Count];
        row.CopyTo(copy);
        new Vector<int>(int.MaxValue).CopyTo(copy[row.Length..]);
        foreach (int value in copy[..row.Length])
        {
            Vector<int> smaller = default, pivot = new(value);
            for (int at = 0; at < row.Length; at += Vector<int>.Count)
            {
                smaller -= Vector.LessThan(new Vector<int>(copy[at..]), pivot);
            }

            row[Vector.Sum(smaller)] = value;
        }
    }

    /// <summary>Where the room of the depths below this one ends.</summary>
    private long PlaceOf(int depth) => depth == 0 ? 0 : PlaceOf(depth, cores.Core[tail.VertexAt(depth - 1)]);

    private long PlaceOf(int depth, int core) =>
        levelStarts[core] + ((long)(depth - cores.SizeOf(core + 1)) * core);

    [SkipLocalsInit]
    private void Build(int from, int to, LaterNeighbours? known)
    {
        Span<int> buffer = cores.Degeneracy < StackLength ? stackalloc int[StackLength] : new int[cores.Degeneracy + 1];
        for (int depth = from, core = cores.Core[tail.VertexAt(from)]; depth < to; depth++)
        {
            while (depth >= cores.SizeOf(core))
            {
                core--;
            }

            scoped ReadOnlySpan<int> later = depth < known?.Count ? known.Of(depth) : Gather(depth, buffer);
            long start = PlaceOf(depth, core);
            later.CopyTo(entries.Slice(start, later.Length));
            slots[depth] = (start << LengthBits) | (uint)later.Length;
        }
    }

    private Span<int> Gather(int depth, Span<int> buffer)
    {
        Span<int> later = buffer[..tail.GatherLater(depth, buffer)];
        Sort(later);
        return later;
    }
}
