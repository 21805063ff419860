using System.Text;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>
/// How an edge list begins and is laid out: its titles, its header, and the rows from its first edge on.
/// </summary>
internal sealed record TableShape(LineLayout Layout, int Width, List<SampleRow> Skipped, List<SampleRow> Rows)
{
    /// <summary>Null if the head has no row. Announces what it skips.</summary>
    public static TableShape? Of(TextHead head, ReadContext context)
    {
        var sample = TableSample.Of(head);
        if (sample.Rows.Count == 0)
        {
            return null;
        }

        ReadOptions options = context.Options;
        var (titles, hasHeader) = options.Header == HeaderMode.No
            ? (0, false)
            : new HeaderSearch(sample, options).Find();
        if (options.Header == HeaderMode.Yes && titles == 0)
        {
            // A header behind a comment mark already is the line that is no edge.
            hasHeader |= NamesInComment(head, sample) is not { } commented
                || (ColumnNames.FindEnds(commented) ?? ColumnNames.FindNumberedEnds(commented)) is null;
        }

        List<SampleRow> skipped = sample.Rows[..(titles + (hasHeader ? 1 : 0))], rows = sample.Rows[skipped.Count..];
        string[]? names = hasHeader ? NamesOf(skipped[^1], rows) : NamesInComment(head, sample);
        if (hasHeader && names!.Length < 2)
        {
            names = null;
        }

        TableShape? earlier = names is null && context.HeadedTable?.Width == sample.Width ? context.HeadedTable : null;
        EdgeColumns columns = earlier?.Layout.Columns ?? ColumnNames.Choose(head.Name, names, options);
        var layout = new LineLayout
        {
            Separator = sample.Separator,
            Columns = columns,
            IsNumeric = 2 * rows.Count(row => row.HasNumbers(columns.Source, columns.Target)) > rows.Count,
            Header = hasHeader && names is not null && !TableSample.IsNumber(names[columns.Source])
                ? (Encoding.UTF8.GetBytes(names[columns.Source]), Encoding.UTF8.GetBytes(names[columns.Target]))
                : null,
        };
        foreach (SampleRow title in skipped[..titles])
        {
            context.Notice(
                head.Name, $"skipped line {title.Line.Number}, {Faults.Quote(title.Line.Text)}, as a title.");
        }

        string used = names is null
            ? ""
            : $"the ids are in {Faults.Quote(names[columns.Source])} and {Faults.Quote(names[columns.Target])}";
        if (hasHeader && options.Header == HeaderMode.Auto)
        {
            context.Notice(head.Name,
                $"took line {skipped[^1].Line.Number} for a header; {used}. --header no reads it as an edge.");
        }
        else if (names is not null && options.Columns is null && (columns.Source, columns.Target) != (0, 1))
        {
            context.Notice(head.Name, $"{used}; --columns chooses others.");
        }

        var shape = new TableShape(layout, sample.Width, skipped, rows);
        context.HeadedTable = hasHeader ? shape : context.HeadedTable;
        return shape;
    }

    /// <summary>R leaves the column of row names, 1, 2, 3…, out of the header.</summary>
    private static string[] NamesOf(SampleRow header, List<SampleRow> rows) =>
        rows.Count > 0 && header.Line.Bytes[0] == '"'
        && rows.TrueForAll(row =>
            row.Cells.Length == header.Cells.Length + 1 && row.Line.Bytes[0] == '"' && row.IsNumber(0))
            ? ["", .. header.Cells]
            : header.Cells;

    /// <summary>SNAP and STRING name their columns in the last comment.</summary>
    private static string[]? NamesInComment(TextHead head, TableSample sample) =>
        head.Comments is [.., var last] && last.Numbers() is null
        && sample.Split(Fields.Trim(last.Bytes).TrimStart("#% "u8)) is { Length: >= 2 } names
        && names.Length == sample.Width && ColumnNames.KeyOf(names[0]) != ""
            ? names
            : null;
}
