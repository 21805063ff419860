using System.Text;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Tables;

namespace QCStream.Ingest.Formats;

/// <summary>Where the block of numbers lies in the head of an adjacency matrix, and what labels it.</summary>
/// <param name="Header">The line of column labels, if there is one.</param>
/// <param name="Rows">The rows below it.</param>
/// <param name="FirstCell">1 if a label starts each row, otherwise 0.</param>
internal sealed record MatrixShape(SampleRow? Header, List<SampleRow> Rows, int FirstCell)
{
    /// <summary>A smaller block is as likely a few edges with their attributes.</summary>
    private const int LeastSize = 3;

    /// <summary>A zero diagonal or symmetry in a block of this size is no chance.</summary>
    private const int MinEvidence = 4;

    private const int MostTitles = 2;

    /// <summary>The number of columns.</summary>
    public int Size => Rows[0].Cells.Length - FirstCell - Spare;

    /// <summary>1 if a separator ends each row. Where other cells are empty too, the last is a column.</summary>
    private int Spare { get; } = Header?.Cells[^1] is null or ""
        && Rows.TrueForAll(row => Array.IndexOf(row.Cells, "") == row.Cells.Length - 1) ? 1 : 0;

    /// <summary>R leaves out the corner above the row labels.</summary>
    public string[]? Labels => Header?.Cells[^(Size + Spare)..^Spare];

    /// <summary>Whether the rows carry the labels of the columns, in any order.</summary>
    public bool HasLabelsOnBothEdges => FirstCell == 1 && Labels?.ToHashSet() is { } labels && labels.Count == Size
        && Rows.TrueForAll(row => labels.Contains(row.Cells[0]));

    /// <summary>Whether 0 and 1 fill more columns than an edge list would have, square or not.</summary>
    public bool IsBlockOfBits => (Header is null) == (FirstCell == 0) && Size >= Rows.Count && HoldsOnlyBits;

    private bool HoldsOnlyBits => Rows.Count >= MinEvidence && Values.All(value => value is 0 or 1);

    private bool IsBlock => Rows.Count > 0 && Size > 0
        && Rows.TrueForAll(row => row.Cells.Length == Rows[0].Cells.Length)
        && (Header is null || (Header.Cells.Length >= Size + Spare && Header.Cells.Length <= Rows[0].Cells.Length
            && Labels!.Distinct().Count(label => label != "") == Size))
        && (FirstCell == 0 || Rows.DistinctBy(row => row.Cells[0]).Count() == Rows.Count)
        && Values.All(value => value is not null);

    private IEnumerable<double?> Values => Rows.SelectMany(row => row.Cells.Skip(FirstCell)).Select(ValueOf);

    /// <summary>
    /// Whether the block is square as far as it shows, and has the same labels on both edges, a zero diagonal,
    /// symmetry, or nothing but 0 and 1.
    /// </summary>
    public bool IsTelling(bool isWhole)
    {
        if (Size < LeastSize || (isWhole ? Rows.Count != Size : Rows.Count > Size))
        {
            return false;
        }

        int[] shown = [.. Enumerable.Range(0, Rows.Count)];
        bool hasZeroDiagonal = shown.All(at => ValueAt(at, at) == 0);
        bool isSymmetric =
            shown.All(row => shown.Take(row).All(column => ValueAt(row, column) == ValueAt(column, row)));
        return HasLabelsOnBothEdges
            || (Rows.Count < MinEvidence
                ? hasZeroDiagonal && isSymmetric
                : hasZeroDiagonal || isSymmetric || HoldsOnlyBits);
    }

    /// <summary>Each way in which the head can be a block of numbers, the one with most labels first.</summary>
    public static IEnumerable<MatrixShape> Readings(TableSample sample)
    {
        // A title or the size may stand above. Only a line of labels is nearly as long as the rows.
        bool IsTitle(SampleRow row) => row.Cells.Length < sample.Width - 1 || (row.Width == 1 && !row.IsNumber(0));
        List<SampleRow> block = [.. sample.Rows.SkipWhile((row, index) => index < MostTitles && IsTitle(row))];
        MatrixShape[] shapes = block is [var top, .. var below]
            ? [new(top, below, 1), new(top, below, 0), new(null, block, 1), new(null, block, 0)]
            : [];
        return shapes.Where(shape => shape.IsBlock);
    }

    /// <summary>A number, R's and Python's truth values, or 0 for a cell that is empty or missing.</summary>
    public static double? ValueOf(ReadOnlySpan<byte> cell) => cell is [] or [(byte)'0'] ? 0
        : Digits.TryReadReal(cell, out double value) ? value
        : Ascii.EqualsIgnoreCase(cell, "true"u8) ? 1
        : Ascii.EqualsIgnoreCase(cell, "false"u8) || Digits.IsMissingValue(cell) ? 0
        : null;

    private static double? ValueOf(string cell) => ValueOf(Encoding.UTF8.GetBytes(cell));

    private double? ValueAt(int row, int column) => ValueOf(Rows[row].Cells[FirstCell + column]);
}
