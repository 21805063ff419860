using System.Runtime.CompilerServices;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Peeling;

/// <summary>
/// The end of the degeneracy order, numbered by depth: 0 was peeled last. It finds the neighbours of a vertex that
/// were peeled after it, of which there are at most its core number.
/// </summary>
internal sealed class OrderTail(Csr graph, Cores cores, Workspace workspace) : IDisposable
{
    private const int Chunk = 512;

    private readonly int last = graph.VertexCount - 1;

    // It stays in cache, and spares most lookups of a position, which do not.
    private readonly NativeArray<ulong> members = workspace.Allocate<ulong>((graph.VertexCount + 63L) >> 6);

    /// <summary>The depths below this are in the tail.</summary>
    public int Count { get; private set; }

    public int VertexAt(int depth) => cores.Order[last - depth];

    public int DepthOf(int vertex) => last - cores.Position[vertex];

    public void ExtendTo(int count)
    {
        for (Span<ulong> bits = members.Span; Count < count; Count++)
        {
            Bitset.Add(bits, VertexAt(Count));
        }
    }

    /// <summary>
    /// Writes the depths of the later neighbours of a depth in the tail, and returns their number. The last place of
    /// <paramref name="row"/> is scratch; a list that would need it is cut.
    /// </summary>
    [SkipLocalsInit]
    public int GatherLater(int depth, Span<int> row)
    {
        if (depth + 8 < Count)
        {
            graph.Offsets.Prefetch(VertexAt(depth + 8));
            long ahead = graph.Offsets[VertexAt(depth + 3)];
            for (int line = 0; line < 64; line += 16)
            {
                graph.Entries.Prefetch(ahead + line);
            }
        }

        ReadOnlySpan<int> position = cores.Position.Span, rest = graph.Neighbours(VertexAt(depth));
        ReadOnlySpan<ulong> inTail = members.Span;
        Span<int> buffer = stackalloc int[Chunk];
        int count = 0, room = row.Length - 1;
        for (int take; (take = Math.Min(Chunk, rest.Length)) > 0; rest = rest[take..])
        {
            int kept = 0;
            foreach (int u in rest[..take])
            {
                buffer[kept] = u;
                kept += (int)(inTail[u >> 6] >> u) & 1;
            }

            // A loop of its own, so that the cache misses overlap.
            Span<int> near = buffer[..kept];
            foreach (ref int other in near)
            {
                other = last - position[other];
            }

            foreach (int other in near)
            {
                row[Math.Min(count, room)] = other;
                count += (other - depth) >>> 31;
            }
        }

        return Math.Min(count, room);
    }

    public void Dispose() => members.Dispose();
}
