using System.Text;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>A line of the head, split into fields.</summary>
internal sealed record SampleRow(HeadLine Line, string[] Cells)
{
    /// <summary>The number of fields, without the empty ones that a spreadsheet pads a row with.</summary>
    public int Width { get; } = Array.FindLastIndex(Cells, cell => cell != "") + 1;

    public bool IsNumber(int column) => column < Cells.Length && TableSample.IsNumber(Cells[column]);

    public bool HasNumbers(int first, int second) => IsNumber(first) && IsNumber(second);

    /// <summary>Whether the dictionary that networkx appends follows the cells.</summary>
    public bool HasAttributes => TableSample.StartOfAttributes(Line.Bytes) > 0;

    /// <summary>The line with blanks for its separators.</summary>
    public HeadLine Spaced() => HasAttributes || !HasNumbers(0, 1)
        ? Line
        : new(Encoding.UTF8.GetBytes(string.Join(' ', Cells)), Line.Number, Line.Start, Line.End);

    /// <summary>Whether it only underlines a header, as Markdown and the clients of databases do.</summary>
    public bool IsRule => Line.Text.Contains("--", StringComparison.Ordinal)
        && Line.Text.All("-+|:,; \t".Contains);

    public string Cell(int column) => column < Cells.Length ? Cells[column] : "";
}

/// <summary>The head of an edge list, split by the separator that explains it best.</summary>
internal sealed class TableSample
{
    /// <summary>The rarer a character is within a name, the sooner it is taken for the separator.</summary>
    private static readonly byte[] Separators =
        [Fields.ControlA, (byte)'\t', (byte)';', (byte)',', (byte)'|', Fields.Blanks];

    private TableSample(IEnumerable<HeadLine> lines, byte separator, bool hasDoubleColons = false)
    {
        (Separator, HasDoubleColons) = (separator, hasDoubleColons);
        Rows = [.. Records([.. lines]).Select(line => new SampleRow(line, Split(line.Bytes)))
            .Where(row => row.Width > 0)];

        // Later rows say more than a title, so they win a tie.
        Width = Rows.Count == 0
            ? 0
            : Rows.AsEnumerable().Reverse().CountBy(row => row.Cells.Length).MaxBy(count => count.Value).Key;
    }

    public byte Separator { get; }

    /// <summary>See <see cref="Fields.ReplaceDoubleColons"/>.</summary>
    public bool HasDoubleColons { get; }

    public List<SampleRow> Rows { get; }

    /// <summary>The most common number of fields.</summary>
    public int Width { get; }

    /// <summary>Whether most rows start with a piece of something in brackets, such as <c>(0,</c>.</summary>
    public bool CutsBrackets => 2 * Rows.Count(row => IsPiece(row.Cell(0)) || IsPiece(row.Cell(1))) > Rows.Count;

    private int NumericRows => Rows.Count(row => row.HasNumbers(0, 1));

    public static bool IsNumber(string text) => text.Length is > 0 and <= 64
        && (char.IsAsciiDigit(text[^1]) || text[^1] == '.') && Digits.TryReadReal(Encoding.UTF8.GetBytes(text), out _);

    public static bool IsDigits(string text) => text.Length > 0 && text.All(char.IsAsciiDigit);

    public static TableSample Of(TextHead head)
    {
        // Excel reads and some exporters write a first line that names the separator.
        if (head.Lines
            is [{ Bytes: [(byte)'s', (byte)'e', (byte)'p', (byte)'=', < 0x80 and not (byte)'"' and byte named] }, ..])
        {
            return new TableSample(head.Lines.Skip(1), named);
        }

        TableSample[] samples =
        [
            .. Separators.Where(separator =>
                separator == Fields.Blanks || head.Lines.Exists(line => line.Bytes.Contains(separator)))
                .Select(separator => new TableSample(head.Lines, separator)),
        ];
        samples = Array.FindAll(samples, sample => sample.Separator == Fields.Blanks || !sample.CutsBrackets);
        if (ByDoubleColons(head, samples) is { } colons)
        {
            return colons;
        }

        TableSample numeric = samples.MaxBy(sample => sample.NumericRows)!;
        if (2 * numeric.NumericRows > numeric.Rows.Count)
        {
            // A missing id between two tabs must not let the next column move up.
            return numeric.Separator == Fields.Blanks && samples[0].IsTabbedWithGaps() ? samples[0] : numeric;
        }

        return Array.Find(samples, sample =>
            sample.Rows.Take(10).Any(row => sample.IsRegular(row) && ColumnNames.FindEnds(row.Cells) is not null))
            ?? samples.Where(sample => sample.Separator != Fields.Blanks && sample.IsSplit())
                .MaxBy(sample => sample.Rows.Count(sample.IsRegular))
            ?? samples[^1];
    }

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
        && line[brace + 1] is (byte)'\'' or (byte)'"' or (byte)'}' && Separators.Contains(line[brace - 1])
            ? brace - 1
            : -1;

    /// <summary>Names such as <c>std::map</c> hold them too, so between words no other separator may fit.</summary>
    private static TableSample? ByDoubleColons(TextHead head, TableSample[] others)
    {
        if (head.Lines is not [.., var last] || last.Bytes.AsSpan().IndexOf("::"u8) <= 0)
        {
            return null;
        }

        var colons = new TableSample(head.Lines, Fields.ControlA, hasDoubleColons: true);
        bool isAlone = others is [var blanks] && (blanks.Width == 1 || colons.Width == 2);
        return colons.Rows.TrueForAll(colons.IsRegular) && (isAlone || 2 * colons.NumericRows > colons.Rows.Count)
            ? colons
            : null;
    }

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

    private bool IsRegular(SampleRow row) => Width >= 2 && row.Cells.Length == Width;

    /// <summary>Whether the separator splits most lines; titles and bad lines may lack it.</summary>
    private bool IsSplit() => Width >= 2 && 2 * Rows.Count(row => row.Cells.Length >= 2) >= Rows.Count;

    private bool IsTabbedWithGaps() => Separator == '\t' && 2 * NumericRows >= Rows.Count
        && Rows.TrueForAll(row => row.Cells.Length == Width);
}
