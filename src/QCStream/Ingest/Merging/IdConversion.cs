using QCStream.Graphs;
using QCStream.Ingest.Building;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Literals;
using QCStream.Runtime;

namespace QCStream.Ingest.Merging;

/// <summary>Turns integer ids into text, or back. The two have different orders, so the graph is built anew.</summary>
internal static class IdConversion
{
    private const int VerticesPerItem = 1 << 12;

    /// <summary>Whether a text id would be an integer in a graph of integers.</summary>
    public static bool IsInteger(StoredIds ids, int vertex) =>
        Digits.TryReadInteger(ids.Label(vertex), padded: false, out _);

    /// <summary>To the other type. Text that is no integer is left out with its edges; null if that is all.</summary>
    public static StoredGraph? Convert(
        StoredGraph graph, GraphOutput output, Workspace workspace, CancellationToken cancel)
    {
        StoredIds ids = graph.Ids;
        using var builder = new GraphBuilder(workspace, cancel) { Dropped = (graph.SelfLoops, graph.Duplicates) };
        bool TryInteger(int vertex, out long id)
        {
            id = ids.AreText ? 0 : ids.Integer(vertex);
            return !ids.AreText || Digits.TryReadInteger(ids.Label(vertex), padded: false, out id);
        }

        workspace.Pool.ForRanges(ids.Count, VerticesPerItem, (worker, from, to) =>
        {
            cancel.ThrowIfCancellationRequested();
            EdgeSink sink = builder.SinkOf(worker);
            for (int vertex = from; vertex < to; vertex++)
            {
                if (!TryInteger(vertex, out long u))
                {
                    continue;
                }

                if (graph.Csr.Degree(vertex) == 0)
                {
                    sink.AddVertex(u);
                }

                foreach (int neighbour in graph.Csr.Neighbours(vertex))
                {
                    if (neighbour > vertex && TryInteger(neighbour, out long v))
                    {
                        sink.Add(u, v);
                    }
                }
            }
        });
        builder.TakeRange();
        var rules = new IdRules(ids.AreText ? IdType.Integers : IdType.Text, _ => { });
        return builder.IsEmpty ? null : builder.Build(rules, output);
    }
}
