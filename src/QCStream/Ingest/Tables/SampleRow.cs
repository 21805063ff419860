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
        : new(Encoding.UTF8.GetBytes(string.Join(' ', Cells)), Line.Number, Line.Start, Line.End);

    /// <summary>Whether it starts with two fields that are no numbers.</summary>
    public bool MayBeNames => Width > 1 && !IsNumber(0) && !IsNumber(1);

    public string Cell(int column) => column < Cells.Length ? Cells[column] : "";
}
