using System.Text;
using QCStream.Ingest.Literals;
using static QCStream.Ingest.Tables.Amounts;

namespace QCStream.Ingest.Tables;

/// <summary>Where the numbers lie in the head of an adjacency matrix or its triangle, and what labels them.</summary>
/// <param name="Header">The line of column labels, if there is one.</param>
/// <param name="Rows">The rows below it.</param>
/// <param name="FirstCell">1 if a label starts each row, otherwise 0.</param>
/// <param name="IsWhole">Whether no further row follows.</param>
internal sealed record MatrixShape(SampleRow? Header, List<SampleRow> Rows, int FirstCell, bool IsWhole)
{
    private const int MostTitles = 2;

    private bool? hasDiagonal;

    /// <summary>How much longer a row is than the one above: 1 in a lower triangle, and −1 in an upper.</summary>
    public int Step { get; } = Rows is [var first, var second, _, ..] ? second.Cells.Length - first.Cells.Length : 0;

    /// <summary>The number of columns. A lower triangle without a header tells it only at its end.</summary>
    public int Size => Step == 0 ? CellsOf(0)
        : Header is not null ? Math.Max(Longest, Header.Cells.Length - (Header.Cells[0] == "" || HasCorner ? 1 : 0))
        : Longest + (HasDiagonal ? 0 : 1);

    /// <summary>R leaves out the corner above the row labels. A triangle may have only those.</summary>
    public string[]? Labels => Header is not null ? Header.Cells[^(Size + Spare)..^Spare]
        : Step != 0 && FirstCell == 1 && IsWhole && Rows.Count == Size ? [.. Rows.Select(row => row.Cells[0])]
        : null;

    /// <summary>Whether the rows carry the labels of the columns, in any order.</summary>
    public bool HasLabelsOnBothEdges => FirstCell == 1 && Header is not null && Labels!.ToHashSet() is var labels
        && Rows.TrueForAll(row => labels.Contains(row.Cells[0]));

    /// <summary>Whether 0 and 1 fill more columns than an edge list would have, square or not.</summary>
    public bool IsBlockOfBits =>
        Step == 0 && (Header is null) == (FirstCell == 0) && Size >= Rows.Count && HoldsOnlyBits;

    /// <summary>
    /// Whether the numbers are square as far as they show, and have the same labels on both edges, a zero diagonal,
    /// symmetry, or nothing but 0 and 1. A triangle must hold what lists of neighbours would not.
    /// </summary>
    public bool IsTelling
    {
        get
        {
            if (Step != 0)
            {
                return Rows.Count > Several && (!IsWhole || Math.Min(CellsOf(0), CellsOf(Rows.Count - 1)) <= 1)
                    && (HasLabelsOnBothEdges || HoldsOnlyBits || Diagonal.All(value => value == 0)
                        || Rows.Exists(row => row.Cells.Length - row.Cells.Distinct().Count() >= Several)
                        || Values.Any(value => !double.IsInteger(value!.Value))
                        || (FirstCell == 1 && !Rows.Exists(row => row.IsNumber(0))));
            }

            bool IsSymmetric() => Enumerable.Range(0, Rows.Count).All(row =>
                Enumerable.Range(0, row).All(column => ValueAt(row, column) == ValueAt(column, row)));
            return Size >= Several && (IsWhole ? Rows.Count == Size : Rows.Count <= Size) && (HasLabelsOnBothEdges
                || (Rows.Count > Several
                    ? Diagonal.All(value => value == 0) || IsSymmetric() || HoldsOnlyBits
                    : Diagonal.All(value => value == 0) && IsSymmetric()));
        }
    }

    /// <summary>Whether −1 means no edge: it is the only negative value, and no pair has 0.</summary>
    public bool MarksGapsByMinusOne => Between.Contains(-1) && Between.Any(value => value > 0)
        && Between.All(value => value is -1 or > 0);

    /// <summary>The values of the pairs of different vertices.</summary>
    public double[] Between => field ??= [.. Enumerable.Range(0, Rows.Count).SelectMany(row => Enumerable
        .Range(0, CellsOf(row)).Where(cell => FirstColumnOf(row) + cell != VertexOf(row))
        .Select(cell => ValueAt(row, cell)!.Value))];

    /// <summary>1 if a separator ends each row. Where other cells are empty too, the last is a column.</summary>
    private int Spare { get; } = Header?.Cells[^1] is null or ""
        && Rows.TrueForAll(row => Array.IndexOf(row.Cells, "") == row.Cells.Length - 1) ? 1 : 0;

    private int Longest => Step < 0 ? CellsOf(0) : CellsOf(Rows.Count - 1);

    private bool HasCorner => FirstCell == 1 && Rows[0].Cells[0] != Header!.Cells[0]
        && Rows[0].Cells[0] == Header.Cell(1) && Header.Cells.Length > Rows.Count;

    /// <summary>Whether a triangle has one: as its labels tell, or else if its cells are all alike.</summary>
    private bool HasDiagonal => hasDiagonal ??= Header is not null && (IsWhole || Step < 0) ? Size == Longest
        : FirstCell == 1 ? Math.Min(CellsOf(0), CellsOf(Rows.Count - 1)) > 0
        : Diagonal.Distinct().Count() == 1;

    private bool HoldsOnlyBits => Rows.Count > Several && Values.All(value => value is 0 or 1);

    private bool IsBlock => Rows.Count > 0 && Math.Abs(Step) <= 1
        && Rows.Index().All(row => row.Item.Cells.Length == FieldsOf(row.Index) && CellsOf(row.Index) >= 0) && Size > 0
        && (Header is null || (Header.Cells.Length - Size - Spare is int corner && corner >= 0 && corner <= FirstCell
            && Labels!.Distinct().Count(label => label != "") == Size
            && (Step == 0 || !IsWhole || Size - Longest <= 1)))
        && (Header?.IsNumber(0) != true || (Step == 0 && Header.Cells.Length < Rows[0].Cells.Length)
            || Column.Of(Labels!) is { Rises: true } numbers && numbers.Filled == Size)
        && (FirstCell == 0 || Rows.DistinctBy(row => row.Cells[0]).Count() == Rows.Count)
        && Values.All(value => value is not null);

    private IEnumerable<double?> Values => Rows.SelectMany(row => row.Cells.Skip(FirstCell)).Select(ValueOf);

    /// <summary>Of a triangle, the cells on its long side.</summary>
    private IEnumerable<double?> Diagonal => Enumerable.Range(0, Rows.Count).Where(row => CellsOf(row) > 0)
        .Select(row => ValueAt(row, Step == 0 ? row : Step < 0 ? 0 : CellsOf(row) - 1));

    /// <summary>Each way in which the head can be a block of numbers, the one with most labels first.</summary>
    public static IEnumerable<MatrixShape> Readings(TextHead head)
    {
        // A title or the size may stand above. Only a line of labels is nearly as long as the rows.
        List<SampleRow> rows = head.Table.Rows;
        int longest = rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        bool IsTitle(SampleRow row) => row.Cells.Length < longest - 1 || (row.Width == 1 && !row.IsNumber(0));
        return Enumerable.Range(0, Math.Min(rows.Count, MostTitles + 1))
            .TakeWhile(titles => titles == 0 || IsTitle(rows[titles - 1])).Select(titles => rows[titles..])
            .SelectMany(block => new MatrixShape[]
            {
                new(block[0], block[1..], 1, head.IsWhole), new(block[0], block[1..], 0, head.IsWhole),
                new(null, block, 1, head.IsWhole), new(null, block, 0, head.IsWhole),
            }).Where(shape => shape.IsBlock);
    }

    /// <summary>A number, R's and Python's truth values, or 0 for a cell that is empty, missing or infinite.</summary>
    public static double? ValueOf(ReadOnlySpan<byte> cell) => cell is [] or [(byte)'0'] ? 0
        : Digits.TryReadReal(cell, out double value) ? (double.IsInfinity(value) ? 0 : value)
        : Ascii.EqualsIgnoreCase(cell, "true"u8) ? 1
        : Ascii.EqualsIgnoreCase(cell, "false"u8) || Digits.IsMissingValue(cell)
            || Ascii.EqualsIgnoreCase(cell.TrimStart("+-"u8), "inf"u8) || cell.SequenceEqual("∞"u8) ? 0
        : null;

    public int FieldsOf(long row) => (int)(Rows[0].Cells.Length + (Step * row));

    public int CellsOf(long row) => FieldsOf(row) - FirstCell - Spare;

    /// <summary>A lower triangle without its diagonal may leave out its first row, which has no cell.</summary>
    public long VertexOf(long row) => Step > 0 && !HasDiagonal ? CellsOf(row) : row;

    public int FirstColumnOf(long row) => Step < 0 ? (int)row + (HasDiagonal ? 0 : 1) : 0;

    private static double? ValueOf(string cell) => ValueOf(Encoding.UTF8.GetBytes(cell));

    private double? ValueAt(int row, int cell) => ValueOf(Rows[row].Cells[FirstCell + cell]);
}
