using System.Buffers.Binary;
using System.Globalization;
using System.IO.Hashing;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using QCStream.Ingest.Literals;
using QCStream.Runtime;

namespace QCStream.Ingest.Columnar;

/// <summary>The values of one column as ids, weights or the cells of a condition, whatever their type.</summary>
internal sealed class CellReader(ParquetFile file, ParquetField field, Workspace workspace) : IDisposable
{
    private readonly ColumnReader column = new(file, field, workspace);
    private readonly (ValueKind Kind, int Width) type = (field.Kind, field.Width);
    private readonly Int128 unit = (Int128)BigInteger.Pow(10, field.Scale);
    private readonly byte[] spelling = new byte[64];

    /// <summary>Whether an id was a floating-point number so large that its type skips integers there.</summary>
    public bool SawRounded { get; private set; }

    public void Seek(int group, long row) => column.Seek(group, row);

    /// <summary>True for a 64-bit integer. Anything else is text, which is empty for a null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool NextId(out long integer, out ReadOnlySpan<byte> text)
    {
        if (!column.TryNext(out integer, out text) || type.Kind == ValueKind.Text)
        {
            return false;
        }

        if (type.Kind <= ValueKind.Signed)
        {
            integer = type.Width == sizeof(int) ? (int)integer : integer;
            return true;
        }

        return Convert(ref integer, ref text);
    }

    /// <summary>For a sample: a long text is cut, and a hash keeps it apart from others.</summary>
    public string NextText()
    {
        const int Kept = 100;
        ReadOnlySpan<byte> cell = NextId(out long integer, out ReadOnlySpan<byte> text) ? Spell(integer) : text;
        return cell.Length <= Kept
            ? LegacyText.Decode(cell)
            : $"{Encoding.UTF8.GetString(cell[..Kept])}…{XxHash3.HashToUInt64(cell):x}";
    }

    /// <summary>NaN for what is no number.</summary>
    public double NextWeight()
    {
        if (type.Kind is ValueKind.Real or ValueKind.Decimal)
        {
            return !column.TryNext(out long word, out ReadOnlySpan<byte> bytes) ? double.NaN
                : type.Kind == ValueKind.Real ? RealOf(word, bytes)
                : (double)UnitsOf(word, bytes) / (double)unit;
        }

        return NextId(out long integer, out ReadOnlySpan<byte> text) ? integer
            : Digits.TryReadReal(text, out double weight) ? weight
            : double.NaN;
    }

    /// <summary>A weight to add to others: the 0.1 of 32 bits is the double 0.1, not a little more.</summary>
    public double AsWritten(double weight) => type switch
    {
        (ValueKind.Real, 2 or 4) when !double.IsInteger(weight) && double.IsFinite(weight) => double.Parse(
            type.Width == 2 ? Spell((Half)weight) : Spell((float)weight), CultureInfo.InvariantCulture),
        _ => weight,
    };

    /// <summary>Requires a column that is no list or the like.</summary>
    public Outcome NextOutcome(Condition condition)
    {
        const int EpochInJulianDays = 2_440_588;
        ParquetField cells = column.Field;
        if (type.Kind > ValueKind.Time)
        {
            return (type.Kind == ValueKind.Real || cells.Scale > 0) && !condition.IsText
                    ? condition.Test(NextWeight(), AsStored(condition.Number))
                : NextId(out long integer, out ReadOnlySpan<byte> text) ? condition.Test(integer)
                : condition.Test(text);
        }

        if (!column.TryNext(out long word, out ReadOnlySpan<byte> bytes))
        {
            return Outcome.Fails;
        }

        return cells.IsBoolean ? condition.Test(word != 0)
            : condition.TestTime(cells.IsWord
                ? Math.BigMul(type.Width == sizeof(int) ? (int)word : word, cells.NanosPerUnit)
                : BinaryPrimitives.ReadInt64LittleEndian(bytes) + Math.BigMul(
                    BinaryPrimitives.ReadInt32LittleEndian(bytes[sizeof(long)..]) - (long)EpochInJulianDays,
                    IsoTime.SecondsPerDay * IsoTime.NanosPerSecond));
    }

    /// <summary>A weight as this column would hold it: in 32 bits, 0.9 is a little less than 0.9.</summary>
    public double AsStored(double weight) => type switch
    {
        (ValueKind.Real, 2) => (double)(Half)weight,
        (ValueKind.Real, 4) => (float)weight,
        _ => weight,
    };

    /// <summary>The text lasts until the next value.</summary>
    public ReadOnlySpan<byte> Spell<T>(T value)
        where T : IUtf8SpanFormattable
    {
        value.TryFormat(spelling, out int length, default, CultureInfo.InvariantCulture);
        return spelling.AsSpan(0, length);
    }

    public void Dispose() => column.Dispose();

    private bool Convert(ref long word, ref ReadOnlySpan<byte> bytes)
    {
        if (type.Kind == ValueKind.Uuid)
        {
            bytes = Spell(new Guid(bytes, bigEndian: true));
            return false;
        }

        if (type.Kind == ValueKind.Real)
        {
            double real = RealOf(word, bytes), size = Math.Abs(real);
            SawRounded |= double.IsInteger(real) && AsStored(size + 1) - size != 1;
            word = long.CreateSaturating(real);
            bool isInteger = word == real && word != long.MaxValue;
            bytes = isInteger ? default : type.Width == sizeof(float) ? Spell((float)real) : Spell(real);
            return isInteger;
        }

        Int128 units = type.Kind == ValueKind.Decimal ? UnitsOf(word, bytes)
            : type.Width == sizeof(int) ? (uint)word
            : (ulong)word;
        var (whole, fraction) = unit == 1 ? (units, 0) : Int128.DivRem(units, unit);
        word = (long)whole;
        bytes = fraction != 0 ? SpellDecimal(units) : word != whole ? Spell(whole) : default;
        return bytes.IsEmpty;
    }

    private byte[] SpellDecimal(Int128 units)
    {
        int scale = column.Field.Scale;
        string digits = BigInteger.Abs(units).ToString(CultureInfo.InvariantCulture).PadLeft(scale + 1, '0');
        return Encoding.ASCII.GetBytes($"{(units < 0 ? "-" : "")}{digits[..^scale]}.{digits[^scale..]}");
    }

    private double RealOf(long word, ReadOnlySpan<byte> bytes) => type.Width switch
    {
        sizeof(double) => BitConverter.Int64BitsToDouble(word),
        sizeof(float) => BitConverter.Int32BitsToSingle((int)word),
        _ => (double)BinaryPrimitives.ReadHalfLittleEndian(bytes),
    };

    /// <summary>A decimal without its point.</summary>
    private Int128 UnitsOf(long word, ReadOnlySpan<byte> bytes) =>
        column.Field.IsWord ? (type.Width == sizeof(int) ? (int)word : word)
        : TryRead(bytes, out Int128 units) ? units
        : throw new NotSupportedException("decimals of more than 38 digits");

    private static bool TryRead<T>(ReadOnlySpan<byte> bytes, out T value)
        where T : IBinaryInteger<T> => T.TryReadBigEndian(bytes, isUnsigned: false, out value);
}
