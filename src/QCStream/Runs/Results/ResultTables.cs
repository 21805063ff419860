using QCStream.Runtime;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Results;

/// <summary>The schemas of the three tables. Each method writes one and returns its checksum.</summary>
internal static class ResultTables
{
    public static string WriteCommunities(ResultDraft draft, bool withLineage, Workspace workspace)
    {
        var rows = draft.Communities;
        List<Column> columns =
        [
            Column.Int32("rank", i => rows[i].Rank),
            Column.Text("community_id", i => rows[i].Id),
            Column.Int32("size", i => rows[i].Size),
            Column.Int64("edges", i => rows[i].Edges),
            Column.Real("density", i => rows[i].Density),
            Column.Int32("min_degree", i => rows[i].MinDegree),
            Column.Int64("boundary_edges", i => rows[i].BoundaryEdges),
            Column.Real("conductance", i => rows[i].Conductance),
            Column.Text("solver", i => rows[i].Solver),
        ];
        if (withLineage)
        {
            columns.Add(Column.Text("lineage_id", i => rows[i].LineageId));
        }

        return ParquetTable.Write(draft.PathOf(ResultFolder.Communities), rows.Count, columns, workspace);
    }

    public static string WriteMembers(ResultDraft draft, Workspace workspace)
    {
        var (rows, ids) = (draft.Communities, draft.Graph.Ids);
        int[] starts = new int[rows.Count];
        int[] owner = new int[rows.Sum(row => row.Size)];
        for (int i = 0, next = 0; i < rows.Count; next += rows[i++].Size)
        {
            starts[i] = next;
            owner.AsSpan(next, rows[i].Size).Fill(i);
        }

        Column[] columns =
        [
            Column.Text("community_id", row => rows[owner[row]].Id),
            ids.AreText
                ? Column.Text("vertex", row => rows[owner[row]].Members[row - starts[owner[row]]])
                : Column.Int64("vertex", row => ids.Integer(draft.Vertices[owner[row]][row - starts[owner[row]]])),
            Column.Int32("inner_degree", row => rows[owner[row]].InnerDegrees[row - starts[owner[row]]]),
        ];
        return ParquetTable.Write(draft.PathOf(ResultFolder.Members), owner.Length, columns, workspace);
    }

    public static string WriteVertices(ResultDraft draft, Workspace workspace, RunObserver observer)
    {
        var (graph, ids, outcome) = (draft.Graph.Csr, draft.Graph.Ids, draft.Outcome);
        Column[] columns =
        [
            ids.AreText ? Column.Text("vertex", ids.Text) : Column.Int64("vertex", ids.Integer),
            Column.Of<int>("degree", (first, values) =>
            {
                var offsets = graph.Offsets.Slice(first, values.Length + 1);
                for (int i = 0; i < values.Length; i++)
                {
                    values[i] = (int)(offsets[i + 1] - offsets[i]);
                }
            }),
            Column.Of<int>("core", (first, values) => draft.Cores.Core.Slice(first, values.Length).CopyTo(values)),
            Column.Optional<int>("partition", (first, values) =>
            {
                Span<int> partitions = outcome.Partitions.Slice(first, values.Length);
                for (int i = 0; i < values.Length; i++)
                {
                    values[i] = partitions[i] == 0 ? null : partitions[i] - 1;
                }

                observer.Progress(Stage.Write, first + values.Length, graph.VertexCount);
            }),
        ];
        return ParquetTable.Write(draft.PathOf(ResultFolder.Vertices), graph.VertexCount, columns, workspace);
    }
}
