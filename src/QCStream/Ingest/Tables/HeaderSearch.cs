using System.Text;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Messages;

namespace QCStream.Ingest.Tables;

/// <summary>Weighs the evidence that the first rows are no edges. Without any, they are edges.</summary>
internal sealed class HeaderSearch(TableSample sample, ReadOptions options)
{
    public const int MostTitles = 10;

    /// <summary>Below fewer rows, a line is unlike the others by chance.</summary>
    private const int MinEvidence = 8;

    private readonly List<SampleRow> rows = sample.Rows;
    private readonly string[] asked =
        [.. ReadOptionText.ColumnsOf(options)?.Where(name => !name.All(char.IsAsciiDigit)) ?? []];

    /// <summary>The number of titles, and whether a header follows them.</summary>
    public (int Titles, bool HasHeader) Find()
    {
        for (int row = 0; row < Math.Min(MostTitles, rows.Count) && !rows[row].HasNumbers(0, 1); row++)
        {
            if (NamesColumns(rows[row]) && rows[..row].All(title => IsTitle(title) || !Recurs(title))
                && (row == 0 || !Recurs(rows[row])))
            {
                return (row, true);
            }
        }

        if (rows is [{ Width: >= 2 } top, { IsRule: true }, _, ..] && !top.HasNumbers(0, 1) && !Recurs(top))
        {
            return (0, true);
        }

        if (!rows[0].IsNumber(0) && LacksRowNames(rows[0], rows[1..]) && !Recurs(rows[0]))
        {
            return (0, true);
        }

        int titles = 0;
        while (titles < Math.Min(MostTitles, rows.Count - 1) && IsTitle(rows[titles]))
        {
            titles++;
        }

        return (titles, IsHeader(rows[titles], rows[(titles + 1)..]));
    }

    /// <summary>
    /// Whether a header is one field short because R leaves the column of row names out of it, and not because it
    /// fails to name a weight.
    /// </summary>
    public static bool LacksRowNames(SampleRow header, List<SampleRow> below)
    {
        if (header.Width < 2 || below.Count == 0
            || !below.TrueForAll(row => row.Cells.Length == header.Cells.Length + 1))
        {
            return false;
        }

        string[][] cells = [.. below.Select(row => row.Cells)];
        ColumnProfile first = new(cells, 0), second = new(cells, 1), third = new(cells, 2);
        bool isQuoted =
            header.Line.Bytes[0] == '"' && below.TrueForAll(row => row.Line.Bytes[0] == '"' && row.IsNumber(0));
        return isQuoted || (first.Distinct == below.Count
            && (new ColumnPair(second, third).Overlap > new ColumnPair(first, second).Overlap
                || (first.IsCounter && !second.IsUnique && second.Kind == third.Kind && below.Count >= MinEvidence)
                || (first.Rises && second.Kind != CellKind.Integer)));
    }

    private bool NamesColumns(SampleRow row) => asked.Length > 0
        ? asked.All(name => row.Cells.Contains(name, StringComparer.OrdinalIgnoreCase))
        : ColumnNames.FindEnds(row.Cells) is not null
            || (row.Cells.Length >= sample.Width - 1 && row.Cells.Length <= sample.Width && !Recurs(row)
                && ColumnNames.Pairs(row.Cells).Any(pair => pair.Naming == Naming.Directed));

    private bool Recurs(SampleRow row) => row.Cells.Take(2).Any(cell => cell != ""
        && rows.Exists(other =>
            other != row && other.Line.Text != row.Line.Text && (other.Cell(0) == cell || other.Cell(1) == cell)));

    /// <summary>Words that do not look like the rows below, and that no edge mentions.</summary>
    private bool IsTitle(SampleRow row)
    {
        List<SampleRow> below = rows[(rows.IndexOf(row) + 1)..];
        if (!row.Cells[0].Any(char.IsLetter) && row.Cells[0].Any(char.IsDigit) || Recurs(row))
        {
            return false;
        }

        bool standsApart = below[0].Line.Number > row.Line.Number + 1
            && (below.Count == 1 || below[1].Line.Number == below[0].Line.Number + 1
                || below[0].Width < sample.Width);
        bool aboveNumbers =
            below.Count(other => !other.HasNumbers(0, 1)) < Math.Min(MostTitles, (below.Count / 2) + 1);
        bool isRegular = below.Skip(below.Count / 2).All(other => other.Cells.Length == sample.Width);
        return row.Width == 1 ? standsApart || aboveNumbers || row.Cells[0].Contains(' ')
            : row.Cells.Length == sample.Width ? standsApart && aboveNumbers && !below[0].HasNumbers(0, 1)
            : isRegular && !row.IsNumber(1) && (aboveNumbers || (standsApart && row.Cells.Length > sample.Width));
    }

    private bool IsHeader(SampleRow row, List<SampleRow> below)
    {
        if (row.Width < 2 || below.Count == 0)
        {
            return false;
        }

        bool IsNumeric(int column) => 10 * below.Count(other => other.IsNumber(column)) >= 9 * below.Count
            || (below.Exists(other => other.IsNumber(column))
                && below.All(other => other.IsNumber(column) || !IsWord(other.Cell(column))));
        bool Heads(int column) => IsWord(row.Cell(column)) && IsNumeric(column);

        // An index column without a name, as pandas writes it.
        if (row.Width > 2 && row.Cells[0] == "")
        {
            return below.TrueForAll(other => other.Cell(0) != "")
                && (row.Cells is [_, "0", "1", ..] || !row.IsNumber(1));
        }

        // The positions that pandas writes for columns without names.
        if (row.Cells.Index().All(cell => cell.Item == $"{cell.Index}") && row.Cells.Length == sample.Width)
        {
            return below.Count >= MinEvidence && !below.Exists(other => other.IsNumber(0) || other.IsNumber(1));
        }

        if (row.Cells is [var label, "0", "1", ..] && IsWord(label) && below.TrueForAll(other => other.IsNumber(0)))
        {
            return true;
        }

        if (row.IsNumber(0) || row.IsNumber(1) || Recurs(row))
        {
            return false;
        }

        return Enumerable.Range(0, row.Cells.Length).Any(Heads) || row.Cells.Take(2).All(ColumnNames.IsKindOfVertex)
            || (ColumnNames.StemOf(row.Cells[0], row.Cells[1]) is { } stem
                && NamesPair(row, new(0, 1, Naming.Paired, stem), below))
            || ColumnNames.Pairs(row.Cells).Any(pair => pair.Naming != Naming.Plain && NamesPair(row, pair, below))
            || (below.Count >= MinEvidence
                && (IsQuotedAlone(row, below) || HeadsCodes(row, below) || HeadsCategories(row, below)));
    }

    /// <summary>Ids such as <c>user1</c> and <c>user2</c>, or <c>a</c> and <c>b</c>, have their like below.</summary>
    private static bool NamesPair(SampleRow row, NamedPair pair, List<SampleRow> below)
    {
        string name = ColumnNames.KeyOf(row.Cells[pair.Source]);
        bool IsLike(string key) => pair.Stem.Length > 1 ? key.Contains(pair.Stem, StringComparison.Ordinal)
            : name.Length <= 2 && key.Count(char.IsLetter) <= name.Count(char.IsLetter);
        return (name.Length > 2 || below.Count >= MinEvidence) && !below.Exists(other =>
            IsLike(ColumnNames.KeyOf(other.Cell(pair.Source))) || IsLike(ColumnNames.KeyOf(other.Cell(pair.Target))));
    }

    /// <summary>Whether words without digits stand above a column in which every value has some.</summary>
    private static bool HeadsCodes(SampleRow row, List<SampleRow> below) => !row.Line.Text.Any(char.IsAsciiDigit)
        && row.Cells.Index().Any(cell =>
            IsWord(cell.Item) && below.TrueForAll(other => other.Cell(cell.Index).Any(char.IsAsciiDigit)));

    private static bool IsQuotedAlone(SampleRow row, List<SampleRow> below) =>
        row.Line.Bytes.Count(sign => sign == '"') == 2 * row.Cells.Length
        && row.Cells.All(cell => cell.All(char.IsLetterOrDigit)) && !below.Exists(other => other.Line.Bytes[0] == '"');

    /// <summary>Whether a word heads a column of a few repeated values, and is not one of them.</summary>
    private static bool HeadsCategories(SampleRow row, List<SampleRow> below)
    {
        string[][] cells = [.. below.Select(other => other.Cells)];
        ColumnProfile[] columns =
            [.. Enumerable.Range(0, Math.Min(row.Width, ColumnNames.MostColumns))
                .Select(at => new ColumnProfile(cells, at))];
        bool IsCategory(ColumnProfile column) => MinEvidence * column.Distinct <= column.Filled && column.Filled > 0
            && !column.Counts.ContainsValue(1)
            && (column.Index > 1 || new ColumnPair(columns[1 - column.Index], columns[2]).SharesWell);
        return columns.Length > 2 && columns.All(column => !column.Counts.ContainsKey(row.Cells[column.Index]))
            && columns.Any(column => IsWord(row.Cells[column.Index]) && IsCategory(column));
    }

    private static bool IsWord(string cell) =>
        cell != "" && !TableSample.IsNumber(cell) && !Digits.IsMissingValue(Encoding.UTF8.GetBytes(cell));
}
