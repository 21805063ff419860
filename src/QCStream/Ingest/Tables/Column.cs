using static QCStream.Ingest.Tables.Amounts;

namespace QCStream.Ingest.Tables;

/// <summary>What some rows of a table, in their order, show about one of its columns.</summary>
internal sealed class Column
{
    public Column(int index, Cell[] cells)
    {
        (Index, Cells) = (index, cells);
        Cell[] filled = Array.FindAll(cells, cell => cell.Kind != CellKind.Blank);
        Keys = Array.ConvertAll(filled, cell => cell.Key);
        int integers = 0, fractions = 0, times = 0, changes = 0, falls = 0, increments = 0;
        for (int row = 0; row < filled.Length; row++)
        {
            var (kind, key, length, figures) = filled[row];
            long before = Keys[Math.Max(0, row - 1)];
            integers += kind == CellKind.Integer ? 1 : 0;
            fractions += kind == CellKind.Fraction ? 1 : 0;
            times += kind == CellKind.Time ? 1 : 0;
            changes += key != before ? 1 : 0;
            falls += key < before ? 1 : 0;
            increments += key - before == 1 ? 1 : 0;
            Length += length / (double)Filled;
            Figures += figures / (double)length / Filled;
        }

        Kind = Filled == 0 ? CellKind.Blank
            : NearlyAll(integers, Filled) ? CellKind.Integer
            : NearlyAll(integers + fractions, Filled) ? CellKind.Fraction
            : NearlyAll(times, Filled) ? CellKind.Time
            : CellKind.Text;
        Array.Sort(Keys);
        Distinct = Filled == 0 ? 0 : 1 + Enumerable.Range(1, Filled - 1).Count(row => Keys[row] != Keys[row - 1]);
        Rises = Kind == CellKind.Integer && falls == 0;
        IsGrouped = changes + 1 == Distinct;
        IsCounter = IsUnique && Rises && Few(changes - increments, Filled);
    }

    /// <summary>Its place in the table.</summary>
    public int Index { get; }

    public Cell[] Cells { get; }

    /// <summary>Those of the filled cells, ascending.</summary>
    public long[] Keys { get; }

    /// <summary>That of nearly all filled cells, or else text.</summary>
    public CellKind Kind { get; }

    public int Filled => Keys.Length;

    public int Distinct { get; }

    /// <summary>The mean length of a cell.</summary>
    public double Length { get; }

    /// <summary>The length of all its cells, if they are enough to show that they are codes of one length.</summary>
    public int? FixedLength => Distinct >= Enough && Figures > 0
        && Array.TrueForAll(Cells, cell => cell.Length == Cells[0].Length) ? Cells[0].Length : null;

    /// <summary>The mean share of digits in a cell.</summary>
    public double Figures { get; }

    /// <summary>Whether it holds integers that never fall.</summary>
    public bool Rises { get; }

    /// <summary>Whether no value returns once it was left, as in the column by which a table is sorted.</summary>
    public bool IsGrouped { get; }

    /// <summary>Whether it counts up, though a filter may have left a few gaps.</summary>
    public bool IsCounter { get; }

    public bool MayHoldIds => Kind is CellKind.Integer or CellKind.Text;

    public bool IsMostlyEmpty => Most(Cells.Length - Filled, Cells.Length);

    public bool IsUnique => Filled > Several && Distinct == Filled;

    public bool IsConstant => Filled > 1 && Distinct == 1;

    public bool HasFewValues => Filled > 0 && Few(Distinct, Filled);

    /// <summary>Likewise, or as near to it as a short table can show.</summary>
    public bool IsCategory => HasFewValues || (Distinct <= Several && Distinct < Filled);

    public static Column Of(IEnumerable<string[]> rows, int index) =>
        new(index, [.. rows.Select(row => index < row.Length ? Cell.Of(row[index]) : default)]);

    public static Column Of(IEnumerable<string> cells) => new(0, [.. cells.Select(Cell.Of)]);

    /// <summary>The columns of a table, up to <see cref="ColumnNames.MostColumns"/>.</summary>
    public static Column[] All(IReadOnlyList<string[]> rows, int width) =>
        [.. Enumerable.Range(0, Math.Clamp(width, 2, ColumnNames.MostColumns)).Select(index => Of(rows, index))];
}
