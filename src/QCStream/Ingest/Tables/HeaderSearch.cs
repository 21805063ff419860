using System.Text;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>Weighs the evidence that the first rows are no edges. Without any, they are edges.</summary>
internal sealed class HeaderSearch(TableSample sample, ReadOptions options)
{
    private const int MostTitles = 10;

    private readonly List<SampleRow> rows = sample.Rows;
    private readonly string[] asked =
        [.. ReadOptionText.ColumnsOf(options)?.Where(name => !name.All(char.IsAsciiDigit)) ?? []];

    /// <summary>The number of titles, and whether a header follows them.</summary>
    public (int Titles, bool HasHeader) Find()
    {
        for (int row = 0; row < Math.Min(MostTitles, rows.Count) && !rows[row].HasNumbers(0, 1); row++)
        {
            if (NamesColumns(rows[row].Cells) && rows[..row].All(title => IsTitle(title) || !Recurs(title))
                && (row == 0 || !Recurs(rows[row])))
            {
                return (row, true);
            }
        }

        int titles = 0;
        while (titles < Math.Min(MostTitles, rows.Count - 1) && IsTitle(rows[titles]))
        {
            titles++;
        }

        return (titles, IsHeader(rows[titles], rows[(titles + 1)..]));
    }

    private bool NamesColumns(string[] cells) => asked.Length > 0
        ? asked.All(name => cells.Contains(name, StringComparer.OrdinalIgnoreCase))
        : ColumnNames.FindEnds(cells) is not null;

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

        if (row.IsNumber(0) || row.IsNumber(1) || Recurs(row))
        {
            return false;
        }

        return Enumerable.Range(0, row.Cells.Length).Any(Heads) || row.Cells.Take(2).All(ColumnNames.IsKindOfVertex)
            || (ColumnNames.StemOf(row.Cells[0], row.Cells[1]) is { } stem
            && !below.Exists(other => other.Cells.Take(2)
                .Any(cell => ColumnNames.KeyOf(cell).StartsWith(stem, StringComparison.Ordinal))));
    }

    private static bool IsWord(string cell) =>
        cell != "" && !TableSample.IsNumber(cell) && !Digits.IsMissingValue(Encoding.UTF8.GetBytes(cell));
}
