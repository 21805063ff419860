using System.Globalization;
using QCStream.Graphs;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Export;

/// <summary>Writes edges as rows of <c>source</c>, <c>target</c> and <c>community_id</c>.</summary>
internal static class EdgeTables
{
    public static void WriteParquet(SelectedGraph graph, FileStream file, Workspace workspace)
    {
        using var table = ParquetTable.In(file);
        graph.ForEachBatch((edges, count) => table.Append(count,
        [
            ResultTables.VertexColumn("source", graph.Ids, row => edges[row].Source),
            ResultTables.VertexColumn("target", graph.Ids, row => edges[row].Target),
            HexId.ColumnOf("community_id",
                row => edges[row].Community < 0 ? null : graph.FiguresOf(edges[row].Community).Id, nullable: true),
        ], workspace));
        table.End();
    }

    public static void WriteCsv(SelectedGraph graph, Stream file)
    {
        using var text = new StreamWriter(file, bufferSize: 1 << 16, leaveOpen: true);
        text.Write("source,target,community_id\n");
        graph.ForEachBatch((edges, count) =>
        {
            foreach (var (source, target, community) in edges.Slice(0, count))
            {
                WriteCell(text, graph.Ids, source);
                WriteCell(text, graph.Ids, target);
                text.Write(community < 0 ? "" : HexId.Text(graph.FiguresOf(community).Id));
                text.Write('\n');
            }
        });
    }

    private static void WriteCell(StreamWriter text, VertexIds ids, int vertex)
    {
        Span<char> digits = stackalloc char[MemberIds.MostDigits];
        var culture = CultureInfo.InvariantCulture;
        text.Write(!ids.AreText && ids.Integer(vertex).TryFormat(digits, out int length, "", culture)
            ? digits[..length]
            : CsvText.Quoted(CsvText.Guarded(ids.Text(vertex))));
        text.Write(',');
    }
}
