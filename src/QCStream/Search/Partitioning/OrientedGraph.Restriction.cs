using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Partitioning;

/// <summary>
/// The graph without some vertices, in the same numbers. A list takes the hubs first, so in a heavy core most entries
/// name taken vertices, and the lists without them are several times shorter.
/// </summary>
internal sealed partial class OrientedGraph
{
    /// <param name="whole">Numbered by region. It keeps the regions.</param>
    /// <param name="isKept">
    /// The others keep their numbers, without any edge. The counts remain those of the whole.
    /// </param>
    private OrientedGraph(OrientedGraph whole, Func<int, bool> isKept, Workspace workspace)
    {
        int count = VertexCount = whole.VertexCount;
        (Regions, EdgeCount, Degeneracy) = (whole.Regions, whole.EdgeCount, whole.Degeneracy);
        (later, earlier) = (workspace.Allocate<long>(count), workspace.Allocate<Row>(count));
        using NativeArray<ulong> kept = Sieve.NewSet(count, workspace);
        var starts = new long[(count / Block) + 2];
        workspace.Pool.ForRanges(count, Block, (_, from, to) =>
        {
            long most = Sieve.Slack;
            for (int v = from; v < to; v++)
            {
                kept[v >> 6] |= (isKept(v) ? 1UL : 0) << v;
                most += Bitset.Contains(kept.Span, v) ? whole.Degree(v) : 0;
            }

            starts[(from / Block) + 1] = most;
        });
        for (int block = 1; block < starts.Length; block++)
        {
            starts[block] += starts[block - 1];
        }

        entries = workspace.Allocate<int>(starts[^1] + Padding);
        workspace.Pool.ForRanges(count, Block, (_, from, to) =>
        {
            long next = starts[from / Block];
            Row Keep(int v, ReadOnlySpan<int> list)
            {
                int length = Bitset.Contains(kept.Span, v)
                    ? Sieve.Keep(list, kept.Raw(), entries.Slice(next, list.Length + Sieve.Slack)) : 0;
                return new Row((next += length) - length, length);
            }

            for (int v = from; v < to; v++)
            {
                var (start, length) = Keep(v, whole.Later(v));
                later[v] = (start << LengthBits) | (uint)length;
            }

            for (int v = from; v < to; v++)
            {
                earlier[v] = Keep(v, whole.Earlier(v));
            }
        });
    }

    /// <summary>Null if the numbers are depths, where it would build lists that may never be read.</summary>
    public Restriction? Restrict(Func<int, bool> isKept, Workspace workspace) =>
        Regions is null ? null : new Restriction(new OrientedGraph(this, isKept, workspace));

    /// <summary>Owns a graph's lists, but not its regions.</summary>
    internal sealed class Restriction(OrientedGraph graph) : IDisposable
    {
        public OrientedGraph Graph => graph;

        public void Dispose()
        {
            graph.later.Dispose();
            graph.earlier.Dispose();
            graph.entries.Dispose();
        }
    }
}
