using QCStream.Graphs;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Storage;
using static QCStream.Runs.Verification.FalseClaimException;

namespace QCStream.Runs.Verification;

/// <summary>
/// Rechecks a result against its graph, trusting none of the search's code. It cannot recheck the proofs behind the
/// bounds, only that neither the result nor a quick look at the graph contradicts them.
/// </summary>
internal static class Verifier
{
    /// <summary>One sentence, or null if every claim holds.</summary>
    /// <param name="notChecked">Hears of each claim that was too costly to recheck, in one sentence.</param>
    public static string? FirstFalseClaim(
        string folder, RunRecord record, StoredGraph graph, Workspace workspace, Action<string>? notChecked = null,
        CancellationToken cancel = default)
    {
        try
        {
            CheckGraph(record.Graph, graph);
            CheckFiles(folder, record);
            var definition = new Definition(record);
            using var list = ResultFolder.Load(folder, [ListFiles.Found], null, workspace, cancel);
            Unless(list.HasTextIds == graph.Ids.AreText, ResultFolder.Members, "its ids are not of the graph's type");
            using var communities = new ListCheck(graph, list, definition, workspace);
            communities.Run(cancel);
            CheckRecord(record, list, definition);
            CheckBounds(record, list);
            int covered = communities.Covered;
            UnlessEqual(record.CoveredVertices ?? covered, covered, ResultFolder.Record, "covered_vertices");
            FamilyCheck.Run(folder, record, graph, list, communities, workspace, cancel);

            using Cores cores = Cores.Of(graph.Csr, workspace, Stash.None, cancel);
            if (!CoreCheck.Certifies(cores, graph.Csr, workspace.Pool, cancel))
            {
                throw new InvalidOperationException("The peel's core numbers fail their own certificate.");
            }

            UnlessEqual(record.Graph.Degeneracy, cores.Degeneracy, ResultFolder.Record, "degeneracy");
            if (record.Checksums.ContainsKey(ResultFolder.Vertices))
            {
                string path = Path.Combine(folder, ResultFolder.Vertices);
                int partitioned = VertexCheck.Run(path, graph, cores, workspace.Pool, cancel);
                UnlessEqual(record.Funnel.KernelVertices, partitioned, ResultFolder.Record, "kernel_vertices");
            }

            string gap = RemainderCheck.Run(record, graph, cores, communities, workspace.Pool, cancel);
            notChecked?.Invoke(gap);
            return null;
        }
        catch (Exception error) when (error is FalseClaimException or InputException)
        {
            return error.Message;
        }
    }

    private static void CheckGraph(GraphRecord claimed, StoredGraph graph)
    {
        if (claimed.Mismatch(graph) is { } mismatch)
        {
            throw new FalseClaimException($"{mismatch}.");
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
            else if (record.OptimalRanks is not null || !ResultFolder.IsUsers(folder, name))
            {
                Unless(!File.Exists(path), name, "run.json has no checksum for it; it is of another run");
            }
        }
    }

    private static void CheckBounds(RunRecord record, CommunityTable list)
    {
        Unless(list.HasBounds == record.OptimalRanks.HasValue, ResultFolder.Record,
            $"optimal_ranks and the column upper_bound of {ResultFolder.Communities} do not come together");
        if (record.OptimalRanks is not { } claimed)
        {
            return;
        }

        int optimal = 0;
        for (int index = 0, above = record.UpperBound; index < list.Count; index++)
        {
            var (size, bound) = (list.Size(index), list.FiguresOf(index).UpperBound);
            if (bound < size || bound > above)
            {
                throw new FalseClaimException($"rank {index + 1}: its upper_bound {bound} is " + (bound < size
                    ? $"below its size {size}."
                    : $"above the {above} of {(index == 0 ? ResultFolder.Record : "the rank before it")}."));
            }

            (above, optimal) = (bound, optimal + (bound == size ? 1 : 0));
        }

        UnlessEqual(claimed, optimal, ResultFolder.Record, "optimal_ranks");
    }

    private static void CheckRecord(RunRecord record, CommunityTable rows, Definition definition)
    {
        const string Where = ResultFolder.Record;
        UnlessEqual(record.Communities, rows.Count, Where, "the number of communities");
        Unless(rows.Count <= definition.Top, Where, "there are more communities than the option top allows");
        UnlessEqual(
            record.Status, record.StoppedBy == "signal" ? RunRecord.Interrupted : RunRecord.Complete, Where, "status");
        Unless(record.Searched is null or (>= 0 and <= 1), Where, "searched is not a share from 0 to 1");
        Unless(!(record.Searched < 1 && record.StoppedBy is "proof" or "stall"), Where,
            "searched is below 1, although no limit, target or signal stopped the run");
        Unless(record.Best is null == (rows.Count == 0), Where, "best does not match the table of communities");
        if (record.Best is not { } best)
        {
            return;
        }

        string[] first = rows[0].Members;
        string? stranger = best.Members.Except(first).FirstOrDefault();
        Unless(stranger is null, Where, $"best lists member {stranger}, who is not in rank 1");
        Unless(best.Members.Order(StringComparer.Ordinal).SequenceEqual(first.Order(StringComparer.Ordinal)),
            Where, "best does not list each member of rank 1 once");
        UnlessEqual(best.Size, first.Length, Where, "the size of best");
        Unless(record.UpperBound >= best.Size, Where,
            $"upper_bound is {record.UpperBound}, but rank 1 has {best.Size} members");
        UnlessEqual(best.Optimal, best.Size == record.UpperBound, Where, "optimal");
    }
}
