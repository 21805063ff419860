using QCStream.Ingest.Reading;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>The first rows of a text, each in its role: titles, a header, data.</summary>
internal sealed class TableTop
{
    private readonly TextHead head;
    private readonly List<SampleRow> titles = [];
    private readonly Choice<LineRole>? choice;

    public TableTop(TextHead head, ReadOptions options)
    {
        this.head = head;
        List<SampleRow> rows = head.Table.Rows;
        while (options.Header != HeaderMode.No && rows.Count > 0
            && (choice = new HeaderSigns(head.Table, titles.Count, options).Choose()).Best.Value == LineRole.Title)
        {
            titles.Add(rows[titles.Count]);
        }

        // A header behind a comment mark already is the line that is no edge.
        string[]? commented = NamesInComment(options);
        bool isAsked = options.Header == HeaderMode.Yes && titles.Count == 0 && !ColumnNames.NamesEnds(commented ?? []);
        Header = choice?.Best.Value == LineRole.Header || isAsked ? rows.ElementAtOrDefault(titles.Count) : null;
        choice = isAsked ? null : choice;
        Rows = rows[(titles.Count + (Header is null ? 0 : 1))..];
        Names = Header is null ? commented
            : Header.Cells.Length < 2 || HasCutNames(Header) ? null
            : HeaderSigns.LacksRowNames(Header, Rows) ? ["", .. Header.Cells]
            : Header.Cells;
    }

    public SampleRow? Header { get; }

    /// <summary>Those of the columns, if they are known.</summary>
    public string[]? Names { get; }

    public List<SampleRow> Rows { get; }

    public HeadLine? LastSkipped => (Header ?? titles.LastOrDefault())?.Line;

    /// <summary>Tells of the separator and the titles. The reader tells of the header.</summary>
    public void Announce(ReadContext context, TableNotes notes)
    {
        notes.Decisions.Add(head.Separator.Explain("fields"));
        notes.Decisions.AddRange(choice is null ? [] : [choice.Explain("top")]);
        if (Header is null && head.Separator is { Doubt: { } doubt, Rival.Value: var rival }
            && !head.Table.StartsAs(rival))
        {
            context.Notice(head.Name, doubt);
        }

        titles.ForEach(title => context.Notice(head.Name, title.Line.TitleNotice));
    }

    /// <summary>As in <c>Node A  Node B</c>, whose words no longer stand above their columns.</summary>
    private bool HasCutNames(SampleRow header) => head.Table.Separator == Fields.Blanks
        && header.Width > head.Table.Width && header.Cells.Distinct().Count() < header.Cells.Length;

    /// <summary>SNAP, STRING and BioGRID name their columns in the last comment. Other words there are prose.</summary>
    private string[]? NamesInComment(ReadOptions options) =>
        head.Comments is [.., var last] && last.Numbers() is null
        && head.Table.Split(Fields.Trim(last.Bytes).TrimStart("#% "u8)) is { Length: >= 2 } names
        && names.Length == head.Table.Width && ColumnNames.KeyOf(names[0]) != ""
        && (head.Table.Separator != Fields.Blanks || (options.Columns ?? options.Weight) is not null
            || options.Where.Count > 0 || ColumnNames.Pairs(names).Any()
            || names.Any(name => ColumnNames.WeightRank(name) >= 0))
            ? names
            : null;
}
