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

    public int Count => built?.Later.Count ?? 0;

    /// <summary>The cost of reaching a list, which grows when they do not all fit the cache.</summary>
    public int ListTicks => Cost.List((built?.Later.Capacity ?? 0) + Count);

    public int VertexOf(int depth) => cores.Order[last - depth];

    public int DepthOf(int vertex) => last - cores.Position[vertex];

    /// <summary>The neighbours of lower depth, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Later(int depth) => built!.Later.Of(depth);

    /// <summary>The neighbours of higher depth, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Earlier(int depth) => built!.Earlier.Of(depth);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchLater(int depth) => built!.Later.PrefetchStart(depth);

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

    /// <summary>Later neighbours do not change as the graph grows, so only those of new depths are gathered.</summary>
    private IEnumerable<long> Build(int count)
    {
        var later = new LaterNeighbours(graph, cores, count, workspace);
        Lists lists = building = new Lists(later, count, workspace);
        workspace.Pool.Touch(later.Pages(0, count));
        int known = Count, entryTicks = Cost.DepthEntry(graph.VertexCount), rowTicks = Cost.DepthRow(graph.VertexCount);
        foreach (var (from, to, entries) in SlicesToGather(count))
        {
            later.BuildTo(to, built?.Later);
            yield return (entries * entryTicks) + (Math.Max(0, to - Math.Max(from, known)) * (long)rowTicks);
        }

        foreach (long entries in lists.Earlier.Transpose(later))
        {
            yield return Cost.Transposing(entries);
        }
    }

    private List<RowSlice> SlicesToGather(int count)
    {
        // Each degree misses the cache, so all threads fetch them first.
        using NativeArray<int> lengths = workspace.Allocate<int>(count);
        workspace.Pool.ForRanges(count, RowGrain, (_, from, to) =>
        {
            for (int depth = from; depth < to; depth++)
            {
                lengths[depth] = depth < Count ? Later(depth).Length : graph.Degree(VertexOf(depth));
            }
        });
        return RowSlice.Cut(count, depth => lengths[depth]);
    }

    private sealed class Lists(LaterNeighbours later, int count, Workspace workspace) : IDisposable
    {
        public LaterNeighbours Later => later;

        public EarlierNeighbours Earlier { get; } = new(count, workspace);

        public NativeArray<ushort> TriangleLimits { get; } = workspace.Allocate<ushort>(count);

        public void Dispose()
        {
            Later.Dispose();
            Earlier.Dispose();
            TriangleLimits.Dispose();
        }
    }
}
