using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;
using QCStream.Ingest.Literals;

namespace QCStream.Ingest.Tables;

internal enum CellKind
{
    /// <summary>Nothing, a missing value, or signs such as <c>-></c>.</summary>
    Blank,
    Integer,
    Fraction,
    Time,
    Text,
}

/// <summary>As much of a field as the signs need.</summary>
/// <param name="Key">The value of an integer, and a hash of anything else.</param>
/// <param name="Figures">How many of its bytes are digits.</param>
internal readonly partial record struct Cell(CellKind Kind, long Key, int Length, int Figures)
{
    public static Cell Of(string text) => Of(Encoding.UTF8.GetBytes(text));

    public static Cell Of(ReadOnlySpan<byte> text)
    {
        if (Digits.TryReadInteger(text, padded: true, out long integer))
        {
            return new Cell(CellKind.Integer, integer, text.Length, text.Length);
        }

        int figures = 0, letters = 0;
        foreach (char sign in text)
        {
            figures += char.IsAsciiDigit(sign) ? 1 : 0;
            letters += char.IsAsciiLetter(sign) || !char.IsAscii(sign) ? 1 : 0;
        }

        CellKind kind = figures + letters == 0 || Digits.IsMissingValue(text) ? CellKind.Blank
            : figures == 0 || figures == text.Length ? CellKind.Text
            : Digits.TryReadReal(text, out _) ? CellKind.Fraction
            : char.IsAsciiDigit((char)text[0]) && DateOrTime().IsMatch(Encoding.Latin1.GetString(text)) ? CellKind.Time
            : CellKind.Text;
        return new Cell(kind, (long)XxHash3.HashToUInt64(text), text.Length, figures);
    }

    [GeneratedRegex(@"\A(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.](\d\d){1,2}|\d\d?:\d\d(:\d\d(\.\d+)?)?)(\z|[ T])")]
    private static partial Regex DateOrTime();
}
