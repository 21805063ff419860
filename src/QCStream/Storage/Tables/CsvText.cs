using System.Buffers;

namespace QCStream.Storage.Tables;

/// <summary>The user's text as a cell of a CSV file that a spreadsheet may open.</summary>
internal static class CsvText
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t");

    /// <summary>Puts a <c>'</c> before what a spreadsheet would run as a formula.</summary>
    public static string Guarded(string text) => IsFormula(text) ? $"'{text}" : text;

    public static string Quoted(string text) => text.AsSpan().ContainsAny(NeedQuotes)
        ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
        : text;

    /// <summary>A negative integer is a number to a spreadsheet, and stays one.</summary>
    private static bool IsFormula(ReadOnlySpan<char> text) => text is ['\t' or '\r' or '\n', ..]
        || (text.TrimStart() is ['=' or '+' or '-' or '@', ..]
            && (text is not ['-', _, ..] || text[1..].ContainsAnyExceptInRange('0', '9')));
}
