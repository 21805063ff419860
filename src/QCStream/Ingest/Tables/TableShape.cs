using System.Text;
using QCStream.Ingest.Building;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>
/// How an edge list begins and is laid out: its titles, its header, and the rows from its first edge on.
/// </summary>
internal sealed record TableShape(LineLayout Layout, int Width, List<SampleRow> Skipped, List<SampleRow> Rows)
{
    /// <summary>Null where no doubt about weights of 0 can arise.</summary>
    private ZeroWeights? ZeroWeights { get; init; }

    private RowSample? Sample { get; init; }

    private ClosingRow? ClosingRow { get; init; }

    /// <summary>Requires a head with a row. Announces what it skips.</summary>
    /// <param name="isDefined">Whether a format defines the columns, so that their values need not be weighed.</param>
    public static TableShape Of(TextHead head, ReadContext context, TableNotes notes, bool isDefined)
    {
        TableSample sample = head.Table;
        ReadOptions options = context.Options;
        var (titles, hasHeader) = options.Header == HeaderMode.No
            ? (0, false)
            : new HeaderSearch(sample, options).Find();
        if (options.Header == HeaderMode.Yes && titles == 0)
        {
            // A header behind a comment mark already is the line that is no edge.
            hasHeader |= NamesInComment(head, options) is not { } commented || !ColumnNames.NamesEnds(commented);
        }

        List<SampleRow> skipped = sample.Rows[..(titles + (hasHeader ? 1 : 0))], rows = sample.Rows[skipped.Count..];
        string[]? names = !hasHeader ? NamesInComment(head, options)
            : skipped[^1].Cells.Length < 2 || HasCutNames(skipped[^1], sample) ? null
            : HeaderSearch.LacksRowNames(skipped[^1], rows) ? ["", .. skipped[^1].Cells]
            : skipped[^1].Cells;
        long headerLine = hasHeader ? skipped[^1].Line.Number : 0;
        if (hasHeader && rows is [{ IsRule: true } rule, _, ..])
        {
            skipped.Add(rule);
            rows.RemoveAt(0);
        }

        if (options is { Format: GraphFormat.Auto, Columns: null } && !isDefined)
        {
            OtherLayouts.Refuse(head, rows, hasHeader ? skipped[titles] : null);
            if (!hasHeader && OtherLayouts.Doubt(head, rows) is { } doubt)
            {
                context.Notice(head.Name, doubt);
            }
        }

        if (sample.Rival is { } rival && !hasHeader)
        {
            context.Notice(head.Name, $"split the lines at '{(char)sample.Separator}', though '{(char)rival}' fits "
                + $"too; a first line sep={(char)rival} chooses that.");
        }

        foreach (SampleRow title in skipped[..titles])
        {
            context.Notice(head.Name, title.Line.TitleNotice);
        }

        var choice = new ColumnChoice(head.Name, names, isDefined ? [] : CellsOf(rows, names), context, notes);
        void Announce(EdgeColumns ends)
        {
            if (hasHeader && options.Header == HeaderMode.Auto)
            {
                context.Notice(head.Name, $"took line {headerLine} for a header; the ids are in "
                    + $"{choice.Show(ends.Source, ends.Target)}. --header no reads it as an edge"
                    + (names is { Length: > 2 } && options.Columns is null ? ", and --columns chooses others." : "."));
            }
            else
            {
                choice.AnnounceEnds(ends, always: false);
            }
        }

        TableShape? earlier = names is null && notes.Headed?.Width == sample.Width ? notes.Headed : null;
        EdgeColumns columns = earlier?.Layout.Columns ?? choice.Choose(Announce);
        var layout = new LineLayout
        {
            Separator = sample.Separator,
            HasDoubleColons = sample.HasDoubleColons,
            Columns = columns,
            Names = names ?? earlier?.Layout.Names,
            IsNumeric = 2 * rows.Count(row => row.HasNumbers(columns.Source, columns.Target)) > rows.Count,
            Header = hasHeader && names is not null && !TableSample.IsNumber(names[columns.Source])
                ? (Encoding.UTF8.GetBytes(names[columns.Source]), Encoding.UTF8.GetBytes(names[columns.Target]))
                : earlier?.Layout.Header,
            HasVertexRows = hasHeader && StartsWithVertices(rows, columns),
        };
        if (layout.HasVertexRows)
        {
            context.Notice(head.Name, "skipped the rows in which both ids are empty, as they describe vertices.");
        }

        if (skipped.Count == 0 && earlier is null && options.Header == HeaderMode.Auto && !isDefined
            && MayBeHeader(rows[0], columns))
        {
            notes.FirstEdge ??= (rows[0], rows[0].Cell(columns.Source), rows[0].Cell(columns.Target));
        }

        bool hasWeights =
            rows.Exists(row => row.HasAttributes || (columns.Weight >= 0 && row.IsNumber(columns.Weight)));
        var shape = new TableShape(layout, sample.Width, skipped, rows)
        {
            ZeroWeights = hasWeights && choice.MayWeighNothing(columns)
                ? new(layout, choice.Show(columns.Weight))
                : null,
            Sample = notes.SampleOf(columns),
            ClosingRow = options.Format == GraphFormat.Auto && !isDefined
                ? new(sample, layout, rows, head.IsWhole)
                : null,
        };
        notes.Headed = hasHeader ? shape : notes.Headed;
        return shape;
    }

    /// <summary>Reads the edges, and watches for what the head could not show.</summary>
    public CodeRange Read(TextHead head, long firstLine, LineLayout layout, ReadContext context)
    {
        void See(LineChunk chunk)
        {
            ZeroWeights?.See(chunk);
            Sample?.See(chunk, layout.Separator);
        }

        CodeRange range =
            EdgeLines.Read(head.Source, firstLine, layout, context, See, chunk => ClosingRow?.TakeFrom(chunk));
        ClosingRow?.Announce(head.Name, context);
        ZeroWeights?.Announce(head.Name, context);
        return range;
    }

    /// <summary>As in <c>Node A  Node B</c>, whose words no longer stand above their columns.</summary>
    private static bool HasCutNames(SampleRow header, TableSample sample) => sample.Separator == Fields.Blanks
        && header.Width > sample.Width && header.Cells.Distinct().Count() < header.Cells.Length;

    /// <summary>Without the headers of joined files, whose names would pass for values.</summary>
    private static string[][] CellsOf(List<SampleRow> rows, string[]? names) =>
        [.. rows.Select(row => row.Cells).Where(cells => names is null || !cells.SequenceEqual(names))];

    /// <summary>Words, or the positions that pandas writes for columns without names.</summary>
    private static bool MayBeHeader(SampleRow row, EdgeColumns columns) =>
        row.Cells is ["0", "1"] or ["0", "1", "2", ..]
        || !(row.IsNumber(columns.Source) || row.IsNumber(columns.Target));

    /// <summary>A lone row without ends is an error; a block of them at the top is a table of its own.</summary>
    private static bool StartsWithVertices(List<SampleRow> rows, EdgeColumns columns) => rows.Count > 2
        && rows.Take(2).All(row => row.Cells.Length > Math.Max(3, Math.Max(columns.Source, columns.Target))
            && row.Cells[columns.Source] == "" && row.Cells[columns.Target] == "");

    /// <summary>SNAP, STRING and BioGRID name their columns in the last comment. Other words there are prose.</summary>
    private static string[]? NamesInComment(TextHead head, ReadOptions options) =>
        head.Comments is [.., var last] && last.Numbers() is null
        && head.Table.Split(Fields.Trim(last.Bytes).TrimStart("#% "u8)) is { Length: >= 2 } names
        && names.Length == head.Table.Width && ColumnNames.KeyOf(names[0]) != ""
        && (head.Table.Separator != Fields.Blanks || options.Columns is not null || ColumnNames.Pairs(names).Any()
            || names.Any(name => ColumnNames.WeightRank(name) >= 0))
            ? names
            : null;
}
