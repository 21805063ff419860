using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Partitioning;

/// <summary>
/// The subgraph on the vertices of some regions, in their numbers, so that a region's lists lie together and name
/// mostly its own vertices. Whatever else they name is its halo, which needs no copy. The lists are unordered. Later
/// neighbours, which are read far more often, lie apart from earlier ones.
/// </summary>
internal sealed class RegionGraph : IDisposable
{
    private const int Block = 256;

    /// <summary>A core of order 2^20 would have 2^39 edges.</summary>
    private const int LengthBits = 20, LengthMask = (1 << LengthBits) - 1;

    // Start << LengthBits | length, so that the rows that are read most take the least cache.
    private readonly NativeArray<long> later;
    private readonly NativeArray<Row> earlier;
    private readonly NativeArray<int> entries;

    /// <summary>It owns the regions. A stop leaves it unusable.</summary>
    public RegionGraph(Csr whole, Regions regions, Workspace workspace, CancellationToken stop)
    {
        int count = regions.VertexCount;
        Regions = regions;
        (later, earlier) = (workspace.Allocate<long>(count), workspace.Allocate<Row>(count));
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
                long start = starts[from / Block];
                int length = checked((int)(starts[(from / Block) + 1] - start));
                int[] buffer = buffers[worker]?.Length >= length ? buffers[worker] : new int[length + (length / 2)];
                Interlocked.Add(ref ends, Fill(whole, from, to, start, (buffers[worker] = buffer).AsSpan(0, length)));
            }
        });
        EdgeCount = ends / 2;
    }

    /// <summary>Reads what <see cref="Write"/> stored.</summary>
    public RegionGraph(BinaryReader reader, Workspace workspace)
    {
        (Regions, EdgeCount) = (new Regions(reader, workspace), reader.ReadInt64());
        (later, earlier, entries) =
            (reader.ReadLarge<long>(workspace), reader.ReadLarge<Row>(workspace), reader.ReadLarge<int>(workspace));
    }

    public Regions Regions { get; }

    public int VertexCount => Regions.VertexCount;

    public long EdgeCount { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Later(int v) => entries.Slice(later[v] >> LengthBits, (int)later[v] & LengthMask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Earlier(int v) => entries.Slice(earlier[v].Start, earlier[v].Length);

    public int Degree(int v) => Later(v).Length + Earlier(v).Length;

    /// <summary>Asks the cache where the later neighbours of these vertices are.</summary>
    public void PrefetchRows(ReadOnlySpan<int> vertices)
    {
        foreach (int v in vertices)
        {
            later.Prefetch(v);
        }
    }

    /// <summary>Asks the cache for both ends of the later neighbours of these vertices.</summary>
    public void PrefetchLater(ReadOnlySpan<int> vertices)
    {
        foreach (int v in vertices)
        {
            long start = later[v] >> LengthBits;
            entries.Prefetch(start);
            entries.Prefetch(start + (later[v] & LengthMask));
        }
    }

    public void Write(BinaryWriter writer)
    {
        Regions.Write(writer);
        writer.Write(EdgeCount);
        writer.WriteLarge(later);
        writer.WriteLarge(earlier);
        writer.WriteLarge(entries);
    }

    public void Dispose()
    {
        Regions.Dispose();
        later.Dispose();
        earlier.Dispose();
        entries.Dispose();
    }

    /// <summary>Fills the rows of a block, and returns how many entries they keep.</summary>
    private int Fill(Csr whole, int from, int to, long start, Span<int> lists)
    {
        ReadOnlySpan<int> vertices = Regions.Vertices.Slice(from, to - from), depths = Regions.Depths.Span;
        ListBatch.Read(whole, vertices, lists);
        ListBatch.Translate(lists, Regions.Numbers);
        foreach (int entry in lists)
        {
            Regions.Depths.Prefetch(entry - 1);
        }

        Span<int> target = entries.Slice(start, lists.Length);
        int used = 0, moved = 0;
        for (int v = from, next = 0; v < to; v++)
        {
            int own = depths[v], degree = whole.Degree(vertices[v - from]), first = used, firstMoved = moved;
            foreach (int entry in lists.Slice(next, degree))
            {
                // Without a branch: a vertex outside the regions counts as v itself, which is neither.
                int u = entry - 1 + ((v + 1) & ((entry - 1) >> 31)), depth = depths[u];
                target[used] = lists[moved] = u;
                used += (depth - own) >>> 31;
                moved += (own - depth) >>> 31;
            }

            later[v] = ((start + first) << LengthBits) | (uint)(used - first);
            earlier[v] = new Row(firstMoved, moved - firstMoved);
            next += degree;
        }

        lists[..moved].CopyTo(target[used..]);
        foreach (ref Row row in earlier.Slice(from, to - from))
        {
            row = row with { Start = start + used + row.Start };
        }

        return used + moved;
    }

    [StructLayout(LayoutKind.Sequential, Pack = sizeof(int))]
    private readonly record struct Row(long Start, int Length);
}
