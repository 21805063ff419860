using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using QCStream.Runtime;
using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Proofs.Relaxing;

/// <summary>
/// Bounds a quadratic ½ zᵀMz + bᵀz from below, by completing the square: if M = UᵀU and Uᵀw = b, it equals
/// ½‖Uz + w‖² − ½‖w‖². Cholesky's method and substitution are backward stable whatever the condition of M, so at
/// a z of zeros and ones the error is below n · 2⁻⁵² · (‖w‖ + Σ √Mᵢᵢ zᵢ)². <see cref="Least"/> allows several times
/// that for the z of all ones.
/// </summary>
internal sealed class Certificate(Workspace workspace) : IDisposable
{
    private const int Lanes = 8, Block = 4;
    private const double Rounding = 1e-15;

    private NativeArray<Vector512<double>> upper = new(0), inverse = new(0);

    // A column of U; the z at which the quadratic is least; and the diagonal of M⁻¹.
    private double[] column = [], centre = [], spread = [];
    private int count, stride;

    /// <summary>After <see cref="TryFactor"/>: no z of zeros and ones has a smaller value.</summary>
    public double Least { get; private set; }

    public void Reset(int variables)
    {
        (count, stride) = (variables, Stride(variables));
        if (column.Length < variables)
        {
            int capacity = (int)BitOperations.RoundUpToPowerOf2((uint)variables), width = Stride(capacity);
            Dispose();
            upper = workspace.Allocate<Vector512<double>>(capacity * width);
            inverse = workspace.Allocate<Vector512<double>>(capacity * width);
            (column, centre, spread) = (new double[capacity], new double[Lanes * width], new double[Lanes * width]);
        }
    }

    /// <summary>Row i of M, and then bᵢ. The part left of the diagonal need only be finite.</summary>
    public Span<double> Row(int i) => Row(upper, i);

    /// <summary>Overwrites the rows. Fails unless M is positive definite.</summary>
    public bool TryFactor()
    {
        double roots = 0, squares = 0;
        for (int i = 0; i < count; i++)
        {
            Span<double> row = Row(i);
            roots += Math.Sqrt(row[i]);
            GatherColumn(i);
            for (int at = i / Lanes; at * Lanes <= count; at += Block)
            {
                Eliminate(upper.Span, i, at, 0);
            }

            if (!(row[i] > Rounding))
            {
                return false;
            }

            Scale(upper.Slice(i * stride, stride)[(i / Lanes)..], 1 / Math.Sqrt(row[i]));
            squares += row[count] * row[count];
        }

        roots += Math.Sqrt(squares);
        Least = (-squares / 2) - (Rounding * (count + Lanes) * roots * roots);
        return true;
    }

    /// <summary>Prepares <see cref="LeastWith"/>, by substitution for the columns of U⁻ᵀ.</summary>
    public void Invert()
    {
        Span<Vector512<double>> centres = MemoryMarshal.Cast<double, Vector512<double>>(centre.AsSpan());
        Span<Vector512<double>> spreads = MemoryMarshal.Cast<double, Vector512<double>>(spread.AsSpan());
        centres.Clear();
        spreads.Clear();
        for (int i = 0; i < count; i++)
        {
            Span<Vector512<double>> row = inverse.Slice(i * stride, stride);
            row.Clear();
            Row(inverse, i)[i] = 1;
            GatherColumn(i);
            for (int at = 0; at * Lanes < i; at += Block)
            {
                Eliminate(inverse.Span, i, at, at * Lanes);
            }

            (double scale, double w) = (1 / Row(i)[i], Row(i)[count]);
            for (int at = 0; at * Lanes <= i; at++)
            {
                Vector512<double> entries = row[at] *= scale;
                centres[at] -= entries * w;
                spreads[at] += entries * entries;
            }
        }
    }

    /// <summary>The same bound for those z whose i-th entry has this value, by Cauchy and Schwarz.</summary>
    public double LeastWith(int i, int value) => Least + ((value - centre[i]) * (value - centre[i]) / (2 * spread[i]));

    public void Dispose()
    {
        upper.Dispose();
        inverse.Dispose();
    }

    /// <summary>Has room for a block from the last column on, and is odd to spread rows over the cache.</summary>
    private static int Stride(int variables) => ((variables / Lanes) + Block) | 1;

    private static void Scale(Span<Vector512<double>> row, double factor)
    {
        foreach (ref Vector512<double> entries in row)
        {
            entries *= factor;
        }
    }

    private Span<double> Row(NativeArray<Vector512<double>> matrix, int i) =>
        MemoryMarshal.Cast<Vector512<double>, double>(matrix.Slice(i * stride, stride));

    private void GatherColumn(int i)
    {
        ReadOnlySpan<double> all = MemoryMarshal.Cast<Vector512<double>, double>(upper.Span);
        Span<double> target = column.AsSpan(0, i);
        for (int k = 0, at = i, step = stride * Lanes; k < target.Length; k++, at += step)
        {
            target[k] = all[at];
        }
    }

    /// <summary>Subtracts from a block of row i the rows above it, each times its entry in the column.</summary>
    private void Eliminate(Span<Vector512<double>> matrix, int i, int at, int firstRow)
    {
        Span<Vector512<double>> block = matrix.Slice((i * stride) + at, Block);
        Vector512<double> a = block[0], b = block[1], c = block[2], d = block[3];
        nint from = (firstRow * stride) + at, step = stride;
        foreach (double entry in column.AsSpan(firstRow, i - firstRow))
        {
            var factor = Vector512.Create(entry);
            a -= factor * Unchecked.At(matrix, from);
            b -= factor * Unchecked.At(matrix, from + 1);
            c -= factor * Unchecked.At(matrix, from + 2);
            d -= factor * Unchecked.At(matrix, from + 3);
            from += step;
        }

        block[0] = a;
        block[1] = b;
        block[2] = c;
        block[3] = d;
    }
}
