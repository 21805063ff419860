using System.Text;
using System.Text.RegularExpressions;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>
/// Takes off the row with which a spreadsheet, a pivot table or a database's client sums a table up. It needs two of
/// three signs: a word for a total, ids that are unlike those above, and a number that adds up or counts the rows.
/// </summary>
/// <param name="rows">The first rows below the header.</param>
/// <param name="areAll">Whether no others follow.</param>
internal sealed partial class ClosingRow(TableSample sample, LineLayout layout, List<SampleRow> rows, bool areAll)
{
    /// <summary>Fewer rows say nothing of what is like them.</summary>
    private const int MinEvidence = 3;

    private static readonly string[] Words =
    [
        "total", "totals", "sum", "all", "totale", "totaal", "summe", "gesamt", "gesamtergebnis", "итого",
        "合计", "总计", "合計",
    ];

    private SampleRow? skipped;

    /// <summary>Blanks the row out, before the chunk is parsed.</summary>
    public void TakeFrom(LineChunk chunk)
    {
        int line = chunk.IsLast ? chunk.Lines - 1 : -1;
        while (line >= 0 && !Fields.Trim(chunk.Line(line)).ContainsAnyExcept(layout.Separator))
        {
            line--;
        }

        if (line >= 0 && !Fields.IsComment(Fields.Trim(chunk.Line(line))))
        {
            byte[] text = [.. chunk.Line(line)];
            var row = new SampleRow(new HeadLine(text, chunk.NumberOf(line), 0, 0), sample.Split(text));
            if (row.Width > 0 && Matches(row))
            {
                skipped = row;
                chunk.From(line)[..text.Length].Fill((byte)' ');
            }
        }
    }

    public void Announce(string file, ReadContext context)
    {
        if (skipped?.Line is { } line)
        {
            context.Notice(file, $"skipped the last line, {Faults.Quote(line.Text)}, as a total; --format edges reads "
                + "it as an edge.");
        }
    }

    [GeneratedRegex(@"\A\(\d+ [\p{L} ]+\)\z")]
    private static partial Regex CountOfRows();

    private static bool IsLabel(string cell) => cell.Any(char.IsLetter) && !TableSample.IsNumber(cell)
        && !Digits.IsMissingValue(Encoding.UTF8.GetBytes(cell));

    private static bool IsTotal(string cell) => cell.Split(' ') is { Length: <= 3 } words
        && words.Any(word => Words.Contains(ColumnNames.KeyOf(word)));

    private static double NumberIn(string cell) =>
        Digits.TryReadReal(Encoding.UTF8.GetBytes(cell), out double number) ? number : 0;

    private bool Matches(SampleRow row)
    {
        var (source, target, _) = layout.Columns;
        List<SampleRow> above = rows.FindAll(other => other.Line.Number < row.Line.Number);
        string[] ids = [row.Cell(source), row.Cell(target)], labels = Array.FindAll(ids, IsLabel);
        string first = Array.Find(row.Cells, cell => cell != "")!;
        bool isCount = CountOfRows().IsMatch(row.Line.Text);

        // A cut line stays an error, an odd quote ends a field of several lines, and a total is no vertex.
        if (above.Count < MinEvidence || (!IsLabel(first) && !isCount && ids.Any(id => id != ""))
            || row.Line.Bytes.Count(sign => sign == '"') % 2 == 1
            || above.Exists(other => labels.Contains(other.Cell(source)) || labels.Contains(other.Cell(target))))
        {
            return false;
        }

        bool IsUnlike(int column) => !(IsLabel(row.Cell(column)) || row.IsNumber(column))
            || above.TrueForAll(other => other.IsNumber(column) != row.IsNumber(column));
        bool isNamed = IsTotal(first);
        bool isUnlike = ids[0] == ids[1] || IsUnlike(source) || IsUnlike(target);
        return (isNamed && isUnlike) || ((isNamed || isUnlike) && (isCount || SumsUp(row, above)));
    }

    private bool SumsUp(SampleRow row, List<SampleRow> above)
    {
        // Beyond the first rows, the sum is estimated from them.
        const double Rounding = 1.001, Estimate = 4;
        long count = areAll ? above.Count : row.Line.Number - above[0].Line.Number;
        double factor = areAll ? Rounding : Estimate;
        bool AddsUp(int column) => NumberIn(row.Cell(column)) is > 0 and double stated
            && above.Average(other => NumberIn(other.Cell(column))) * count is var sum
            && stated <= sum * factor && sum <= stated * factor
            && above.TrueForAll(other => NumberIn(other.Cell(column)) < stated);
        return Enumerable.Range(0, Math.Min(row.Width, ColumnNames.MostColumns))
            .Any(column => column != layout.Columns.Source && column != layout.Columns.Target && AddsUp(column));
    }
}
