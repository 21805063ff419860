using QCStream.Ingest.Tables;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Formats;

/// <summary>A vertex and its neighbours on each line, as networkx's <c>write_adjlist</c> gives them.</summary>
internal sealed class AdjacencyListFormat : ITextFormat
{
    public GraphFormat Kind => GraphFormat.AdjacencyList;

    /// <summary>Lists with colons, brackets or attributes are left to the edge list, which names them.</summary>
    public bool Recognises(TextHead head)
    {
        List<SampleRow> rows = head.Table.Rows;
        return rows.Count > 0 && (IsNamed(head) || rows.Exists(row => row.Width > 2))
            && !rows.Exists(row => row.HasAttributes || row.Cells.Any(IsDressed))
            && (IsNamed(head) || (OtherLayouts.AreNeighbourLists([.. rows.Select(row => row.Cells[..row.Width])])
                && !rows.Exists(row => row.Cells[..row.Width].Contains(""))
                && new HeaderSearch(head.Table, new ReadOptions()).Find() is (0, false)));

        static bool IsDressed(string cell) => cell is [.., ':' or ',' or ';'] or ['[' or '{', ..] or "->"
            || (cell.Length > 0 && cell.All(sign => char.IsAsciiDigit(sign) || sign is ':' or ' ' or ',' or ';' or '|')
                && !cell.All(char.IsAsciiDigit));
    }

    public void Read(TextHead head, ReadContext context)
    {
        if (context.Options.Format == GraphFormat.Auto && !IsNamed(head))
        {
            context.Notice(head.Name, "read each line as a vertex and its neighbours; --format edges reads only the "
                + "first two fields.");
        }

        NeighbourLines.Read(head, context, head.Table.Separator, firstNeighbour: 1);
    }

    private static bool IsNamed(TextHead head) => head.HasEnding(".adjlist");
}
