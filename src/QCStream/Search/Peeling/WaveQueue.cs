using System.Numerics;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Peeling;

/// <summary>The vertex numbers cut into equal ranges, each of which one worker at a time may write to.</summary>
internal readonly record struct VertexRanges(int Vertices, int Shift)
{
    /// <summary>Several for each core of a large server, since the ranges differ in their work.</summary>
    public const int Most = 512;

    /// <summary>A range has whole words even in a bitset of one bit for 64 vertices.</summary>
    private const int LeastShift = 12;

    public int Count => ((Vertices - 1) >> Shift) + 1;

    public (int From, int To) this[int range] => (range << Shift, (int)Math.Min(Vertices, (range + 1L) << Shift));

    /// <summary>At most <paramref name="most"/> ranges.</summary>
    public static VertexRanges Of(int vertices, int most) =>
        new(vertices, Math.Max(LeastShift, 32 - int.LeadingZeroCount(Math.Max(0, vertices - 1) / most)));
}

/// <summary>
/// The order of a peel as it grows. Workers mark the next wave's vertices in a bitset, from which they come out
/// ascending without a sort.
/// </summary>
internal sealed class WaveQueue : IDisposable
{
    /// <summary>The vertices that one item moves into the order, and the fewest that are worth a loop.</summary>
    private const int Grain = 128, LeastShared = 1024;

    private readonly WorkerPool pool;
    private readonly NativeArray<ulong> marked;

    // One bit for each word of marks that has any.
    private readonly NativeArray<ulong> summary;
    private readonly int[] counts = new int[VertexRanges.Most];
    private readonly List<(int From, int To)> unsorted = [];
    private int tail;

    public WaveQueue(NativeArray<int> order, Workspace workspace)
    {
        (Order, pool) = (order, workspace.Pool);
        Alive = Sieve.NewSet(order.Length, workspace);
        marked = Sieve.NewSet(order.Length, workspace);
        summary = workspace.Allocate<ulong>((marked.Length + 63) >> 6);
        Alive.Span.Fill(ulong.MaxValue);
    }

    public NativeArray<int> Order { get; }

    /// <summary>One bit a vertex: not yet in the order.</summary>
    public NativeArray<ulong> Alive { get; }

    /// <summary>Where the order ends.</summary>
    public int Tail => tail;

    /// <summary>For the worker that has the range.</summary>
    public void Mark(int range, ReadOnlySpan<int> vertices)
    {
        foreach (int v in vertices)
        {
            marked[v >> 6] |= 1UL << v;
            summary[v >> 12] |= 1UL << (v >> 6);
        }

        counts[range] += vertices.Length;
    }

    /// <summary>Ends the wave that was marked under these ranges.</summary>
    public void AppendMarked(VertexRanges ranges)
    {
        int start = Tail;
        foreach (ref int count in counts.AsSpan(0, ranges.Count))
        {
            (count, tail) = (tail, tail + count);
        }

        int grain = (int)Math.Clamp((long)Grain * ranges.Count / (Tail - start + 1L), 1, ranges.Count);
        pool.ForRanges(Tail == start ? 0 : ranges.Count, Tail - start < LeastShared ? ranges.Count : grain,
            (_, from, to) => Emit(ranges[from].From >> 12, ((ranges[to - 1].To - 1) >> 12) + 1, counts[from]));
        Array.Clear(counts);
    }

    /// <summary>For a wave that one worker finds alone, which ends with <see cref="SortFrom"/>.</summary>
    public void Append(ReadOnlySpan<int> vertices)
    {
        foreach (int v in vertices)
        {
            Alive[v >> 6] &= ~(1UL << v);
            Order[tail++] = v;
        }
    }

    public void SortFrom(int start) => Order.Slice(start, Tail - start).Sort();

    /// <summary>For a small wave that workers find side by side, which ends with <see cref="SortLater"/>.</summary>
    public void AppendAtomically(ReadOnlySpan<int> vertices)
    {
        int end = vertices.IsEmpty ? 0 : Interlocked.Add(ref tail, vertices.Length);
        vertices.CopyTo(Order.Slice(end - vertices.Length, vertices.Length));
        foreach (int v in vertices)
        {
            Interlocked.And(ref Alive[v >> 6], ~(1UL << v));
        }
    }

    /// <summary>The next wave does not depend on the order within this one, so sorting can wait.</summary>
    public void SortLater(int start) => unsorted.Add((start, Tail));

    /// <summary>Completes the order.</summary>
    public void SortWaves() => pool.For(unsorted.Count, (_, wave) =>
        Order.Span[unsorted[wave].From..unsorted[wave].To].Sort());

    public void Dispose()
    {
        Alive.Dispose();
        marked.Dispose();
        summary.Dispose();
    }

    private void Emit(int from, int to, int at)
    {
        Span<ulong> used = summary.Slice(from, to - from);
        foreach (int bit in new SetBits(used))
        {
            int word = (from << 6) + bit;
            for (ulong rest = marked[word]; rest != 0; rest &= rest - 1)
            {
                Order[at++] = (word << 6) + BitOperations.TrailingZeroCount(rest);
            }

            Alive[word] &= ~marked[word];
            marked[word] = 0;
        }

        used.Clear();
    }
}
