using System.Runtime.CompilerServices;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Partitioning;

/// <summary>
/// The subgraph on the vertices of some regions, in their numbers, so that a region's lists lie together and name
/// mostly its own vertices. Whatever else they name is its halo, which needs no copy. Each list has the later
/// neighbours first, and is otherwise unordered.
/// </summary>
internal sealed class RegionGraph : IDisposable
{
    private const int Block = 256;

    private readonly NativeArray<Row> rows;
    private readonly NativeArray<int> entries;

    /// <summary>A stop leaves it unusable.</summary>
    public RegionGraph(Csr whole, Regions regions, Workspace workspace, CancellationToken stop)
    {
        int count = regions.VertexCount;
        Regions = regions;
        rows = workspace.Allocate<Row>(count);
        var starts = new long[(count / Block) + 2];
        workspace.Pool.ForRanges(count, Block, (_, from, to) =>
        {
            long total = 0;
            for (int v = from; v < to; v++)
            {
                total += whole.Degree(regions.Vertices[v]);
            }

            starts[(from / Block) + 1] = total;
        });
        for (int block = 1; block < starts.Length; block++)
        {
            starts[block] += starts[block - 1];
        }

        entries = workspace.Allocate<int>(starts[^1]);
        var buffers = new int[workspace.Threads][];
        long ends = 0;
        workspace.Pool.ForRanges(count, Block, (worker, from, to) =>
        {
            if (!stop.IsCancellationRequested)
            {
                Interlocked.Add(ref ends, Fill(whole, from, to, starts[from / Block], ref buffers[worker]));
            }
        });
        EdgeCount = ends / 2;
    }

    public Regions Regions { get; }

    public int VertexCount => Regions.VertexCount;

    public long EdgeCount { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Neighbours(int v)
    {
        Row row = rows[v];
        return entries.Slice(row.Start, row.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Later(int v)
    {
        Row row = rows[v];
        return entries.Slice(row.Start, row.Later);
    }

    /// <summary>Asks the cache for the lists of these vertices.</summary>
    public void Prefetch(ReadOnlySpan<int> vertices)
    {
        foreach (int v in vertices)
        {
            entries.Prefetch(rows[v].Start);
        }
    }

    public void Dispose()
    {
        rows.Dispose();
        entries.Dispose();
    }

    /// <summary>Fills the rows of a block, and returns how many entries they keep.</summary>
    private int Fill(Csr whole, int from, int to, long start, ref int[] buffer)
    {
        ReadOnlySpan<int> vertices = Regions.Vertices.Slice(from, to - from), depths = Regions.Depths.Span;
        Span<int> lists = ListBatch.Read(whole, vertices, int.MaxValue, ref buffer);
        ListBatch.Translate(lists, Regions.Numbers);
        Span<int> target = entries.Slice(start, lists.Length);
        int used = 0;
        for (int v = from; v < to; v++)
        {
            Span<int> list = lists[..whole.Degree(vertices[v - from])];
            int own = depths[v], first = used, earlier = 0;
            foreach (int entry in list)
            {
                // Without a branch: a vertex outside the regions counts as v itself, which is neither.
                int u = entry - 1 + ((v + 1) & ((entry - 1) >> 31)), depth = depths[u];
                target[used] = list[earlier] = u;
                used += (depth - own) >>> 31;
                earlier += (own - depth) >>> 31;
            }

            list[..earlier].CopyTo(target[used..]);
            rows[v] = new Row(start + first, used - first, used - first + earlier);
            used += earlier;
            lists = lists[list.Length..];
        }

        return used;
    }

    private readonly record struct Row(long Start, int Later, int Count);
}
