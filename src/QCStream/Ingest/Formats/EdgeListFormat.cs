using QCStream.Ingest.Building;
using QCStream.Ingest.Containers;
using QCStream.Ingest.Tables;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Formats;

/// <summary>One edge a line, as SNAP, Network Repository, KONECT, data frames and spreadsheets write it.</summary>
internal sealed class EdgeListFormat : ITextFormat
{
    public GraphFormat Kind => GraphFormat.EdgeList;

    public bool Recognises(TextHead head) => true;

    public void Read(TextHead head, ReadContext context)
    {
        if (TableShape.Of(head, context) is not { } shape)
        {
            EdgeLines.Read(head.Source, 1, new LineLayout { IsNumeric = true }, context);
            return;
        }

        if (context.Options is { Format: GraphFormat.Auto, Columns: null } && shape.Skipped.Count == 0)
        {
            RefuseOtherTables(head, shape.Rows);
        }

        var sizes = new SizeHints(head, context);
        LineLayout layout = shape.Layout;
        if (sizes.IsBipartite)
        {
            layout = layout with { Indices = new IndexRange(0, int.MaxValue, int.MaxValue, AreSides: true) };
        }

        // Only the rest of the file can tell a size line from an edge, so such a line is read last.
        HeadLine? held = shape.Skipped.Count == 0 && context.Options.Header == HeaderMode.Auto && !sizes.IsKonect
            && SizeHints.Declared(shape.Rows[0].Line.Numbers()) is not null ? shape.Rows[0].Line : null;
        long firstLine = held is not null ? head.SkipThrough(held)
            : shape.Skipped is [.., var last] ? head.SkipThrough(last.Line)
            : head.SkipTo(shape.Rows[0].Line);
        CodeRange range = EdgeLines.Read(head.Source, firstLine, layout, context);
        if (held is not null)
        {
            if (sizes.TakeSizeLine(held, range, shape.Rows.Skip(1).All(row => row.Width == 2)))
            {
                return;
            }

            using var line = new ByteSource(new MemoryStream(held.Bytes), head.Name, "");
            range += EdgeLines.Read(line, held.Number, layout, context);
        }

        sizes.TakeComments(range);
    }

    /// <summary>Tables whose first two columns would pass for edges, but are none.</summary>
    private static void RefuseOtherTables(TextHead head, List<SampleRow> rows)
    {
        bool AreIntegers(SampleRow row) =>
            row.Cells.Take(row.Width).All(cell => cell.Length > 0 && cell.All(char.IsAsciiDigit));
        bool IsBit(string cell) =>
            Digits.TryReadInteger(System.Text.Encoding.UTF8.GetBytes(cell), false, out long bit) && bit is 0 or 1;
        string? look = rows.Count >= 4 && rows.TrueForAll(row => row.Width >= rows.Count && row.Cells.All(IsBit))
                ? "an adjacency matrix"
            : rows.TrueForAll(AreIntegers) && rows.Select(row => row.Width).Distinct().Count() > 3
                ? "adjacency lists, since its lines differ in length"
            : rows.TrueForAll(row => row.Width > 2 && row.Cells[1] is "->" or "--" or "<->" or "pp" or "pd")
                ? "edges with a relation between their ends (--columns 1,3 reads those)"
            : null;
        if (look is not null)
        {
            throw Faults.In(head.Name, $"this looks like {look}. Write one edge a line, or pass --format edges if the "
                + "first two columns are the edges.");
        }
    }
}
