using System.Text;
using QCStream.Ingest.Tables;
using QCStream.Ingest.Text;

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
    private const int Telling = 4;

    /// <summary>The number of columns.</summary>
    public int Size => Rows[0].Cells.Length - FirstCell;

    /// <summary>R leaves out the corner above the row labels.</summary>
    public string[]? Labels => Header?.Cells[^Size..];

    /// <summary>Whether the rows carry the labels of the columns, in any order.</summary>
    public bool HasLabelsOnBothEdges => FirstCell == 1 && Labels?.ToHashSet() is { } labels && labels.Count == Size
        && Rows.TrueForAll(row => labels.Contains(row.Cells[0]));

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
        bool isSymmetric = shown.All(row => shown.Take(row).All(column => ValueAt(row, column) == ValueAt(column, row)));
        return HasLabelsOnBothEdges
            || (Rows.Count < Telling ? hasZeroDiagonal && isSymmetric : hasZeroDiagonal || isSymmetric || HoldsOnlyBits);
    }

    /// <summary>Whether 0 and 1 fill more columns than an edge list would have.</summary>
    public bool HoldsOnlyBits => Math.Min(Size, Rows.Count) >= Telling
        && Rows.TrueForAll(row => row.Cells.Skip(FirstCell).All(cell => ValueOf(cell) is 0 or 1));

    /// <summary>Each way in which the head can be a block of numbers, the one with most labels first.</summary>
    public static IEnumerable<MatrixShape> Readings(TableSample sample)
    {
        foreach (int top in (int[])[1, 0])
        {
            List<SampleRow> rows = [.. sample.Rows.Skip(top)];
            if (rows.Count == 0 || rows.Exists(row => row.Cells.Length != rows[0].Cells.Length))
            {
                continue;
            }

            foreach (int left in (int[])[1, 0])
            {
                var shape = new MatrixShape(top == 1 ? sample.Rows[0] : null, rows, left);
                if (shape.Size > 0 && (shape.Header is null || shape.Header.Cells.Length - shape.Size is 0 || shape.Header.Cells.Length - shape.Size == left)
                    && shape.Labels?.Distinct().Count(label => label != "") is var labels && (labels ?? shape.Size) == shape.Size
                    && (left == 0 || rows.DistinctBy(row => row.Cells[0]).Count() == rows.Count)
                    && rows.TrueForAll(row => row.Cells.Skip(left).All(cell => ValueOf(cell) is not null)))
                {
                    yield return shape;
                }
            }
        }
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
