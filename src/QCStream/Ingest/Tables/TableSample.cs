using System.Text;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>The head of an edge list, split by one separator.</summary>
internal sealed class TableSample
{
    public TableSample(IEnumerable<HeadLine> lines, byte separator, bool hasDoubleColons = false)
    {
        (Separator, HasDoubleColons) = (separator, hasDoubleColons);
        List<SampleRow> all = [.. Records([.. lines.Where(line => !ClosingLines.IsRemark(line.Bytes))])
            .Select(line => new SampleRow(line, Split(line.Bytes))).Where(row => row.Width > 0)];

        // A rule counts above the table or below its first words; further down it is a row like any other.
        int rule = all.Take(HeaderSigns.MostTitles).TakeWhile(row => !row.HasNumbers(0, 1)).ToList()
            .FindIndex(row => ClosingLines.IsRule(row.Line.Bytes));
        HasRules = rule >= 0;
        Rows = HasRules ? all.FindAll(row => !ClosingLines.IsRule(row.Line.Bytes)) : all;
        Underlined = Rows.SkipLast(1).Take(HasRules ? HeaderSigns.MostTitles : 0)
            .FirstOrDefault(row => ClosingLines.IsRule(all[all.IndexOf(row) + 1].Line.Bytes));

        // Later rows say more than a title, so they win a tie.
        Width = Rows.Count == 0
            ? 0
            : Rows.AsEnumerable().Reverse().CountBy(row => row.Cells.Length).MaxBy(count => count.Value).Key;
    }

    public byte Separator { get; }

    /// <summary>Whether lines of dashes frame the table or underline its header. They are no rows.</summary>
    public bool HasRules { get; }

    public SampleRow? Underlined { get; }

    /// <summary>See <see cref="Fields.ReplaceDoubleColons"/>.</summary>
    public bool HasDoubleColons { get; }

    public List<SampleRow> Rows { get; }

    /// <summary>The most common number of fields.</summary>
    public int Width { get; }

    /// <summary>Whether most rows start with a piece of something in brackets, such as <c>(0,</c>.</summary>
    public bool CutsBrackets => Rows.Most(row => IsPiece(row.Cell(0)) || IsPiece(row.Cell(1)));

    public static bool IsNumber(string text) => text.Length is > 0 and <= 64
        && (char.IsAsciiDigit(text[^1]) || text[^1] == '.') && Digits.TryReadReal(Encoding.UTF8.GetBytes(text), out _);

    public static bool IsDigits(string text) => text.Length > 0 && text.All(char.IsAsciiDigit);

    public bool IsRegular(SampleRow row) => Width >= 2 && row.Cells.Length == Width;

    public bool SplitsAs(TableSample other) => Rows.Count == other.Rows.Count
        && Rows.Zip(other.Rows).All(pair => pair.First.Cells.SequenceEqual(pair.Second.Cells));

    /// <summary>Whether most rows start with the same two fields in both.</summary>
    public bool StartsAs(TableSample other) =>
        Rows.Zip(other.Rows).ToArray().Most(pair => pair.First.Cells.Take(2).SequenceEqual(pair.Second.Cells.Take(2)));

    public string[] Split(ReadOnlySpan<byte> line)
    {
        byte[] text = [.. StartOfAttributes(line) is > 0 and int attributes ? line[..attributes] : line];
        if (HasDoubleColons)
        {
            Fields.ReplaceDoubleColons(text);
        }

        var fields = new Fields();
        fields.Split(text, Separator);
        return fields.ToStrings();
    }

    /// <summary>The place of the separator before the dictionary that networkx appends, or less than 1.</summary>
    public static int StartOfAttributes(ReadOnlySpan<byte> line) =>
        line.EndsWith((byte)'}') && line.IndexOf((byte)'{') is > 1 and int brace
        && line[brace + 1] is (byte)'\'' or (byte)'"' or (byte)'}'
        && SeparatorSigns.Separators.Contains(line[brace - 1])
            ? brace - 1
            : -1;

    private static bool IsPiece(string cell) => cell.AsSpan().ContainsAny("([{") && !cell.AsSpan().ContainsAny(")]}");

    /// <summary>Joins the lines that a quoted field spans, whose pieces would pass for rows of other lengths.</summary>
    private IEnumerable<HeadLine> Records(HeadLine[] lines)
    {
        static bool HasOddQuotes(HeadLine line) => line.Bytes.AsSpan().Count((byte)'"') % 2 == 1;
        var fields = new Fields();
        for (int at = 0; at < lines.Length; at++)
        {
            HeadLine record = lines[at];
            if (at > 0 && Separator != Fields.Blanks && HasOddQuotes(record)
                && Array.FindIndex(lines, at + 1, HasOddQuotes) is > 0 and int last)
            {
                byte[] text = [.. lines[at..(last + 1)].SelectMany(line => line.Bytes.Prepend((byte)'\n')).Skip(1)];
                if (fields.Split(text, Separator) == text.Length)
                {
                    (record, at) = (new HeadLine(text, record.Number, record.Start, lines[last].End), last);
                }
            }

            yield return record;
        }
    }
}
