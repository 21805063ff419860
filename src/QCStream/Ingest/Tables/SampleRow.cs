using System.Text;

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
        : LineOf(string.Join(' ', Cells));

    /// <summary>The row of a table that has no other columns.</summary>
    public SampleRow Only(int first, int second) =>
        new(LineOf($"{Cell(first)}\t{Cell(second)}"), [Cell(first), Cell(second)]);

    /// <summary>Whether it only underlines a header, as Markdown and the clients of databases do.</summary>
    public bool IsRule => Line.Text.Contains("--", StringComparison.Ordinal)
        && Line.Text.All("-+|:,; \t".Contains);

    public string Cell(int column) => column < Cells.Length ? Cells[column] : "";

    private HeadLine LineOf(string text) => new(Encoding.UTF8.GetBytes(text), Line.Number, Line.Start, Line.End);
}
