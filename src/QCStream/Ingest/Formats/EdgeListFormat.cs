using QCStream.Ingest.Building;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Streams;
using QCStream.Ingest.Tables;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Formats;

/// <summary>One edge a line, as SNAP, Network Repository, KONECT, data frames and spreadsheets write it.</summary>
internal sealed class EdgeListFormat(TableNotes notes) : ITextFormat
{
    public GraphFormat Kind => GraphFormat.EdgeList;

    public bool HasSides => true;

    public void Read(TextHead head, ReadContext context)
    {
        if (head.Table.Rows.Count == 0)
        {
            EdgeLines.Read(head.Source, 1, new LineLayout { IsNumeric = true }, context);
            return;
        }

        var sizes = new SizeHints(head, context);
        var shape = new TableShape(head, context, notes, isDefined: sizes.IsKonect);
        LineLayout layout = shape.Layout;
        if (sizes.IsBipartite)
        {
            layout = layout with { Indices = new IndexRange(0, int.MaxValue, int.MaxValue, AreSides: true) };
        }

        // Only the rest of the file can tell a size line from an edge, so such a line is read last.
        bool mayHaveSizes = shape.Top.LastSkipped is null && context.Options.Header == HeaderMode.Auto
            && !sizes.IsKonect;
        HeadLine first = head.Table.Rows[0].Line, spaced = head.Table.Rows[0].Spaced();
        HeadLine[] counts = mayHaveSizes ? CountsOf(shape.Top.Rows) : [];
        bool isHeld = mayHaveSizes && SizeHints.Declared(spaced.Numbers()) is not null;
        long firstLine = isHeld ? head.SkipThrough(first)
            : counts is [.., var count] ? head.SkipThrough(count)
            : shape.Top.LastSkipped is { } last ? head.SkipThrough(last)
            : head.SkipTo(first);
        context.Builder.IsUndirected = sizes.IsUndirected || context.Options.Bipartite;
        CodeRange range = shape.Read(firstLine, layout);
        if (mayHaveSizes && context.Options is { Format: GraphFormat.Auto, Columns: null })
        {
            MetisFormat.RefuseIfMissed(head, isHeld ? range : range with { Edges = range.Edges - 1 });
        }

        if (counts.Length > 0)
        {
            sizes.TakeCounts(counts, range);
            return;
        }

        if (isHeld)
        {
            if (sizes.TakeSizeLine(spaced, range, shape.Top.Rows.Skip(1).All(row => row.Width == 2)))
            {
                return;
            }

            using var line = new ByteSource(new MemoryStream(first.Bytes), head.Name, "");
            range += EdgeLines.Read(line, first.Number, layout, context);
        }

        sizes.TakeComments(range);
    }

    /// <summary>One or two lines of one number each above the edges.</summary>
    private static HeadLine[] CountsOf(List<SampleRow> rows) =>
        rows.TakeWhile(row => row.Line.Numbers() is [_]).Select(row => row.Line).ToArray() is { Length: <= 2 } lines
        && lines.Length < rows.Count ? lines : [];
}
