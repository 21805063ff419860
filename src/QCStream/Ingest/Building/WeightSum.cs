using System.Globalization;
using System.Numerics;
using QCStream.Ingest.Ids;
using QCStream.Runtime;

namespace QCStream.Ingest.Building;

/// <summary>
/// Compares a sum of weights with a threshold as the decimals that were written would, so that ten times 0.1 is 1 and
/// no order of the rows changes the answer. Floating point decides all but the sums within its rounding error.
/// </summary>
internal static class WeightSum
{
    /// <summary>Twice the relative error of reading or adding one double.</summary>
    private const double Rounding = 1.0 / (1L << 52);

    /// <param name="rows">Their values are the bits of the weights.</param>
    public static bool Reaches(RawSpan<SortItem> rows, double least)
    {
        double sum = -least, size = Math.Abs(least), infinite = 0;
        bool areIntegers = double.IsInteger(least);
        for (long row = 0; row < rows.Length; row++)
        {
            double weight = BitConverter.UInt64BitsToDouble(rows[row].Value);
            (sum, size) = (sum + weight, size + Math.Abs(weight));
            infinite += double.IsFinite(weight) ? 0 : weight;
            areIntegers &= double.IsInteger(weight);
        }

        bool isSure = rows.Length == 1 || (areIntegers && size * Rounding < 1)
            || Math.Abs(sum) > ((rows.Length + 2) * Rounding * size) + (rows.Length * double.Epsilon);
        return infinite != 0 ? infinite > 0 : isSure ? sum >= 0 : ReachesExactly(rows, least);
    }

    private static bool ReachesExactly(RawSpan<SortItem> rows, double least)
    {
        var (first, unit) = DecimalOf(-least);
        BigInteger sum = first;
        for (long row = 0; row < rows.Length; row++)
        {
            var (digits, exponent) = DecimalOf(BitConverter.UInt64BitsToDouble(rows[row].Value));
            if (exponent < unit)
            {
                (sum, unit) = (sum * BigInteger.Pow(10, unit - exponent), exponent);
            }

            sum += digits * BigInteger.Pow(10, exponent - unit);
        }

        return sum >= 0;
    }

    /// <summary>The shortest decimal that gives this double, as digits times a power of ten.</summary>
    private static (long Digits, int Exponent) DecimalOf(double value)
    {
        Span<char> text = stackalloc char[32];
        Math.Abs(value).TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        int end = text.IndexOf('E') is >= 0 and int mark ? mark : length, point = text.IndexOf('.');
        long digits = 0;
        foreach (char digit in text[..end])
        {
            digits = digit == '.' ? digits : (10 * digits) + digit - '0';
        }

        int exponent = end < length ? int.Parse(text[(end + 1)..length], CultureInfo.InvariantCulture) : 0;
        return (value < 0 ? -digits : digits, exponent - (point < 0 ? 0 : end - point - 1));
    }
}
