using QCStream.Graphs;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage;
using QCStream.Storage.Tables;
using static QCStream.Runs.Verification.FalseClaimException;

namespace QCStream.Runs.Verification;

/// <summary>
/// Rechecks a result against its graph, with none of the search's code. It cannot recheck the proof behind the
/// upper bound, only that the result does not contradict it.
/// </summary>
internal static class Verifier
{
    /// <summary>One sentence, or null if every claim holds.</summary>
    public static string? FirstFalseClaim(
        string folder, RunRecord record, StoredGraph graph, Workspace workspace, CancellationToken cancel = default)
    {
        try
        {
            CheckGraph(record.Graph, graph);
            CheckFiles(folder, record);
            var definition = new Definition(record);
            var rows = ResultFolder.ReadCommunities(folder);
            using (var communities = new CommunityCheck(graph, definition, workspace))
            {
                communities.Run(rows, cancel);
            }

            CheckRecord(record, rows, definition);
            using var cores = PlainCores.Of(graph.Csr, workspace, cancel);
            int degeneracy = 0;
            foreach (int core in cores.Span)
            {
                degeneracy = Math.Max(degeneracy, core);
            }

            UnlessEqual(record.Graph.Degeneracy, degeneracy, ResultFolder.Record, "degeneracy");
            if (record.Checksums.ContainsKey(ResultFolder.Vertices))
            {
                CheckVertices(Path.Combine(folder, ResultFolder.Vertices), graph, cores, record.Funnel, cancel);
            }

            return null;
        }
        catch (Exception error) when (error is FalseClaimException or InputException)
        {
            return error.Message;
        }
    }

    private static void CheckGraph(GraphRecord claimed, StoredGraph graph)
    {
        if (claimed.Fingerprint != graph.Fingerprint)
        {
            throw new FalseClaimException(
                $"the result is of another graph ({claimed.Vertices} vertices, {claimed.Edges} edges; "
                + $"the input has {graph.Csr.VertexCount} and {graph.Csr.EdgeCount}, and another fingerprint).");
        }

        // Self-loops and duplicates belong to one file, not to the graph.
        UnlessEqual(claimed.Vertices, graph.Csr.VertexCount, ResultFolder.Record, "the number of vertices");
        UnlessEqual(claimed.Edges, graph.Csr.EdgeCount, ResultFolder.Record, "the number of edges");
        UnlessEqual(claimed.IdType, GraphRecord.IdTypeOf(graph), ResultFolder.Record, "id_type");
    }

    private static void CheckFiles(string folder, RunRecord record)
    {
        foreach (string name in ResultFolder.Files.Where(name => name.EndsWith(".parquet", StringComparison.Ordinal)))
        {
            string path = Path.Combine(folder, name);
            if (record.Checksums.TryGetValue(name, out string? checksum))
            {
                Unless(File.Exists(path), name, "the table is missing");
                Unless(Checksum.Of(path) == checksum, name,
                    "its checksum is not the one in run.json; it was changed or is of another run");
            }
            else
            {
                Unless(!File.Exists(path), name, "run.json has no checksum for it; it is of another run");
            }
        }
    }

    private static void CheckRecord(RunRecord record, IReadOnlyList<CommunityRow> rows, Definition definition)
    {
        const string Where = ResultFolder.Record;
        UnlessEqual(record.Communities, rows.Count, Where, "the number of communities");
        Unless(rows.Count <= definition.Top, Where, "there are more communities than the option top allows");
        UnlessEqual(
            record.Status, record.StoppedBy == "signal" ? RunRecord.Interrupted : RunRecord.Complete, Where, "status");
        Unless(record.Best is null == (rows.Count == 0), Where, "best does not match the table of communities");
        if (record.Best is not { } best)
        {
            return;
        }

        string? stranger = best.Members.Except(rows[0].Members).FirstOrDefault();
        Unless(stranger is null, Where, $"best lists member {stranger}, who is not in rank 1");
        Unless(best.Members.Order(StringComparer.Ordinal).SequenceEqual(rows[0].Members.Order(StringComparer.Ordinal)),
            Where, "best does not list each member of rank 1 once");
        UnlessEqual(best.Size, rows[0].Size, Where, "the size of best");
        Unless(record.UpperBound >= best.Size, Where,
            $"upper_bound is {record.UpperBound}, but rank 1 has {best.Size} members");
        UnlessEqual(best.Optimal, best.Size == record.UpperBound, Where, "optimal");
    }

    private static void CheckVertices(
        string path, StoredGraph graph, NativeArray<int> cores, FunnelRecord funnel, CancellationToken cancel)
    {
        const string Where = ResultFolder.Vertices;
        using var table = new ParquetTableReader(path);
        Unless(table.HoldsIntegers("vertex") != graph.Ids.AreText, Where, "its ids are not of the graph's type");
        int v = 0, kept = 0;
        for (int group = 0; group < table.RowGroups; group++)
        {
            cancel.ThrowIfCancellationRequested();
            string?[]? names = graph.Ids.AreText ? table.Text("vertex", group) : null;
            long[]? numbers = graph.Ids.AreText ? null : table.Int64("vertex", group);
            int[] degrees = table.Int32("degree", group), levels = table.Int32("core", group);
            Unless(degrees.Length <= graph.Csr.VertexCount - v, Where, "it has more rows than the graph has vertices");
            for (int i = 0; i < degrees.Length; i++, v++)
            {
                if ((names is null ? numbers![i] != graph.Ids.Integer(v) : names[i] != graph.Ids.Text(v))
                    || degrees[i] != graph.Csr.Degree(v) || levels[i] != cores[v])
                {
                    UnlessEqual(names is null ? $"{numbers![i]}" : names[i], graph.Ids.Text(v), Where,
                        $"the vertex of row {v + 1}");
                    UnlessEqual(degrees[i], graph.Csr.Degree(v), Where, $"degree of vertex {graph.Ids.Text(v)}");
                    UnlessEqual(levels[i], cores[v], Where, $"core of vertex {graph.Ids.Text(v)}");
                }
            }

            kept += table.OptionalInt32("partition", group).Count(partition => partition is not null);
        }

        UnlessEqual(v, graph.Csr.VertexCount, Where, "the number of vertices");
        UnlessEqual(funnel.KernelVertices, kept, ResultFolder.Record, "kernel_vertices");
    }
}
