using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using QCStream.Ingest.Literals;

namespace QCStream.Ingest.Tables;

/// <summary>What most values of a column are.</summary>
internal enum CellKind
{
    /// <summary>Nothing, missing values, or signs such as <c>-></c>.</summary>
    Blank,
    Integer,
    Fraction,
    Time,
    Text,
}

/// <summary>What the first rows of a table show about one of its columns.</summary>
internal sealed partial class ColumnProfile
{
    /// <summary>Fewer values rise, or differ, by chance.</summary>
    private const int MinEvidence = 4;

    public ColumnProfile(IReadOnlyList<string[]> rows, int index)
    {
        Index = index;
        Cells = new string[rows.Count];
        List<long> integers = [];
        int fractions = 0, times = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            string cell = index < rows[row].Length ? rows[row][index] : "";
            byte[] bytes = Encoding.UTF8.GetBytes(cell);
            if (Digits.TryReadInteger(bytes, padded: true, out long integer))
            {
                integers.Add(integer);
                cell = integer.ToString(CultureInfo.InvariantCulture);
            }
            else if (Digits.IsMissingValue(bytes)
                || cell.All(sign => char.IsAscii(sign) && !char.IsLetterOrDigit(sign)))
            {
                Cells[row] = "";
                continue;
            }
            else if (TableSample.IsNumber(cell))
            {
                fractions += TableSample.IsDigits(cell) ? 0 : 1;
            }
            else
            {
                times += char.IsAsciiDigit(cell[0]) && DateOrTime().IsMatch(cell) ? 1 : 0;
            }

            Cells[row] = cell;
            Counts[cell] = Counts.GetValueOrDefault(cell) + 1;
            Filled++;
        }

        bool AreMost(int count) => 10 * count >= 9 * Filled;
        Kind = Filled == 0 ? CellKind.Blank
            : AreMost(integers.Count) ? CellKind.Integer
            : AreMost(integers.Count + fractions) ? CellKind.Fraction
            : AreMost(times) ? CellKind.Time
            : CellKind.Text;
        Integers = Kind == CellKind.Integer ? [.. integers] : [];
    }

    public int Index { get; }

    public CellKind Kind { get; }

    /// <summary>By row; "" where a value is missing.</summary>
    public string[] Cells { get; }

    /// <summary>How often each value occurs.</summary>
    public Dictionary<string, int> Counts { get; } = [];

    public int Filled { get; }

    /// <summary>In the order of the rows; empty in a column of another kind.</summary>
    public long[] Integers { get; }

    public int Distinct => Counts.Count;

    public bool MayHoldIds => Kind is CellKind.Integer or CellKind.Text;

    public bool IsMostlyEmpty => 2 * Filled < Cells.Length;

    public bool IsUnique => Filled >= MinEvidence && Distinct == Filled;

    public bool IsConstant => Filled > 1 && Distinct == 1;

    /// <summary>As a relation has, but also the first rows of the column by which a file is sorted.</summary>
    public bool HasFewValues => MinEvidence * Distinct <= Filled;

    /// <summary>Whether it never falls.</summary>
    public bool Rises => Integers.Length >= MinEvidence && Steps.All(step => step >= 0);

    /// <summary>Whether it counts up, though a filter may have left a few gaps.</summary>
    public bool IsCounter =>
        IsUnique && Integers.Length > 0 && MinEvidence * Steps.Count(step => step != 1) < Integers.Length;

    private IEnumerable<Int128> Steps => Integers.Skip(1).Select((value, before) => (Int128)value - Integers[before]);

    [GeneratedRegex(@"\A(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.](\d\d){1,2}|\d\d?:\d\d(:\d\d(\.\d+)?)?)(\z|[ T])")]
    private static partial Regex DateOrTime();
}
