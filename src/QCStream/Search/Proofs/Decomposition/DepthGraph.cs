using System.Numerics;
using System.Runtime.CompilerServices;
using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Proofs.Basics;
using static QCStream.Search.Proofs.Basics.Tuning.Rounds;

namespace QCStream.Search.Proofs.Decomposition;

/// <summary>
/// The end of the degeneracy order as a graph of its own. A vertex's depth counts the vertices after it, so every core
/// is a prefix of the depths, and a vertex has at most its core number of neighbours of lower depth. It is built in
/// slices, so that budgets and signals hold on any graph.
/// </summary>
internal sealed class DepthGraph(Csr graph, Cores cores, Workspace workspace) : IDisposable
{
    private const int RowGrain = LeastItemEntries / EntriesPerRow;

    private readonly int last = graph.VertexCount - 1;
    private Lists? built, building;
    private IEnumerator<long>? slices;

    public Csr Graph => graph;

    public Cores Cores => cores;

    public int Count => built?.Count ?? 0;

    /// <summary>The cost of reaching a list, which grows when they do not all fit the cache.</summary>
    public int ListTicks => Cost.List(built?.Later.Capacity ?? 0);

    public int VertexOf(int depth) => cores.Order[last - depth];

    public int DepthOf(int vertex) => last - cores.Position[vertex];

    /// <summary>The neighbours of lower depth, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Later(int depth) => built!.Later.Row(depth);

    /// <summary>The neighbours of higher depth, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Earlier(int depth) => built!.Earlier.Row(depth);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchLater(int depth) => built!.Later.Prefetch(depth);

    /// <summary>
    /// Once it is known, and 0 until then: no edge from this vertex to a later one lies in so many triangles with
    /// vertices later than both. Only the thread that has the vertex as its anchor may use it.
    /// </summary>
    public ref ushort TriangleLimit(int depth) => ref built!.TriangleLimits[depth];

    /// <summary>Somewhat less than it would cost to hold this many depths; 0 if it is growing already.</summary>
    public long TicksToStart(int count)
    {
        // A core has at least half the sum of its core numbers in edges, and a transposition makes two passes.
        int entryTicks = Cost.DepthEntry(graph.VertexCount), rowTicks = Cost.DepthRow(graph.VertexCount);
        return workspace.Pool.Sum(slices is null ? count - Count : 0, RowGrain, index =>
            rowTicks + ((long)entryTicks * graph.Degree(VertexOf(Count + index)))
            + Cost.Transposing(cores.Core[VertexOf(Count + index)]));
    }

    /// <summary>Does a slice of the work towards holding this many depths, and returns its ticks.</summary>
    public long Grow(int count)
    {
        // Growing by half at least keeps the work of all rebuilds within a constant share.
        slices ??= Build((int)Math.Min(graph.VertexCount, Math.Max(count, Count * 3L / 2))).GetEnumerator();
        if (slices.MoveNext())
        {
            return slices.Current;
        }

        built?.TriangleLimits.Span.CopyTo(building!.TriangleLimits.Span);
        built?.Dispose();
        (built, building, slices) = (building, null, null);
        return 0;
    }

    public void Dispose()
    {
        slices?.Dispose();
        built?.Dispose();
        building?.Dispose();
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

    /// <summary>Later neighbours do not change as the graph grows, so only those of new depths are gathered.</summary>
    private IEnumerable<long> Build(int count)
    {
        Lists lists = building = new Lists(count, workspace);
        DepthRows later = lists.Later;
        int known = Count, entryTicks = Cost.DepthEntry(graph.VertexCount), rowTicks = Cost.DepthRow(graph.VertexCount);
        using var tail = new OrderTail(graph, cores, workspace);
        tail.ExtendTo(count);

        // Core numbers fall with depth, so they are read from the cores' sizes, which misses no cache.
        int End(int core) => Math.Min(count, cores.SizeOf(core));
        workspace.Pool.For(cores.Degeneracy + 1, (_, core) =>
            later.Lengths.Span[End(core + 1)..End(core)].Fill(core));
        later.Reserve();

        // Until a row is gathered, its length is the number of entries that must be read for it.
        workspace.Pool.ForRanges(count, RowGrain, (_, from, to) =>
        {
            for (int depth = from; depth < to; depth++)
            {
                later.Lengths[depth] = depth < known ? Later(depth).Length : graph.Degree(VertexOf(depth));
            }
        });
        foreach (var (from, to, entries) in later.Slices())
        {
            int items = (int)Math.Clamp(entries / LeastItemEntries, 1, SliceItems);
            workspace.Pool.ForRanges(to - from, Math.Max(1, (to - from) / items), (_, first, end) =>
            {
                for (int depth = from + first; depth < from + end; depth++)
                {
                    Span<int> room = later.Room(depth);
                    if (depth < known)
                    {
                        Later(depth).CopyTo(room);
                    }
                    else
                    {
                        Sort(room[..(later.Lengths[depth] = tail.GatherLater(depth, room))]);
                    }
                }
            });
            yield return (entries * entryTicks) + (Math.Max(0, to - Math.Max(from, known)) * (long)rowTicks);
        }

        foreach (long entries in lists.Earlier.Transpose(later))
        {
            yield return Cost.Transposing(entries);
        }
    }

    private sealed class Lists(int count, Workspace workspace) : IDisposable
    {
        public int Count { get; } = count;

        public DepthRows Later { get; } = new(count, workspace);

        public DepthRows Earlier { get; } = new(count, workspace);

        public NativeArray<ushort> TriangleLimits { get; } = workspace.Allocate<ushort>(count);

        public void Dispose()
        {
            Later.Dispose();
            Earlier.Dispose();
            TriangleLimits.Dispose();
        }
    }
}
