using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using System.Text;
using QCStream.Runtime;

namespace QCStream.Ingest.Literals;

/// <summary>Reads numbers from text: plain integers by vector instructions, all other spellings carefully.</summary>
internal static class Digits
{
    /// <summary>Those of a 64-bit integer, and the bytes that vectors read for them.</summary>
    public const int MostDigits = 19, LongField = 32;

    private const ulong Eight = 100_000_000;

    private static readonly string[] MissingValues = ["NA", "NaN", "N/A", "#N/A", "<NA>", "NULL", "None", "\\N"];

    /// <summary>What <see cref="IsMissingValue"/> accepts, in the cases in which programs write it.</summary>
    public static IEnumerable<string> MissingSpellings => MissingValues.Concat(["-", "?", ".", "Null"])
        .SelectMany(spelling => new[] { spelling, spelling.ToLowerInvariant(), spelling.ToUpperInvariant() })
        .Distinct();

    /// <summary>From place n on, the mask that keeps the values of the last n of 32 digits.</summary>
    private static ReadOnlySpan<byte> LastBytes =>
    [
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
    ];

    /// <summary>A bit for each of 32 bytes that is no digit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint NonDigits(RawSpan<byte> text, long at) => Vector256.GreaterThan(
        (text.Read<Vector256<byte>>(at) + Vector256.Create((byte)(128 - '0'))).AsSByte(),
        Vector256.Create((sbyte)(9 - 128))).ExtractMostSignificantBits();

    /// <summary>The value of 1 to 8 digits, by three multiplies. Reads 8 bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong ReadShort(RawSpan<byte> text, long at, int length)
    {
        ulong lanes = text.Read<ulong>(at) << (-8 * length);
        lanes = ((lanes & 0x0F0F0F0F0F0F0F0F) * ((10 << 8) + 1)) >> 8;
        lanes = ((lanes & 0x00FF00FF00FF00FF) * ((100 << 16) + 1)) >> 16;
        return ((lanes & 0x0000FFFF0000FFFF) * ((10000UL << 32) + 1)) >> 32;
    }

    /// <summary>The same for words that hold their digits at the high end, and zero bytes below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<uint> ReadShort(Vector<ulong> low, Vector<ulong> high)
    {
        static Vector<ushort> Twos(Vector<ulong> words) =>
            (Vector.AsVectorUInt16(words) & new Vector<ushort>(0x0F0F)) * ((10 << 8) + 1) >> 8;
        static Vector<uint> Fours(Vector<ulong> words) => Vector.AsVectorUInt32(Twos(words)) * ((100 << 16) + 1) >> 16;
        var fours = Vector.AsVectorUInt32(Vector.Narrow(Fours(low), Fours(high)));
        return ((fours & new Vector<uint>(0xFFFF)) * 10_000) + (fours >> 16);
    }

    /// <summary>Of all digits only '0' has bit 4 as its lowest, and in the top byte it is the whole number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<uint> HaveLeadingZero(Vector<ulong> low, Vector<ulong> high)
    {
        static Vector<ulong> Lacks(Vector<ulong> words) =>
            Vector.Equals(words & -words & new Vector<ulong>(0x0010_1010_1010_1010), Vector<ulong>.Zero);
        return ~Vector.Narrow(Lacks(low), Lacks(high));
    }

    /// <summary>The values of the digits before <paramref name="end"/>, behind zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<byte> FieldOf(RawSpan<byte> text, long end, nint length) =>
        text.Read<Vector256<byte>>(end - LongField) & RawSpan.OnStack(LastBytes).Read<Vector256<byte>>(length);

    /// <summary>The values of four such fields, each before a word of 0. Requires AVX-512.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<ulong> ReadFourLong(RawSpan<byte> fields)
    {
        static Vector512<int> Fours(Vector512<byte> digits) => Avx512BW.MultiplyAddAdjacent(
            Avx512BW.MultiplyAddAdjacent(digits, Vector512.Create((short)0x010A).AsSByte()),
            Vector512.Create(0x0001_0064).AsInt16());
        var fours = Avx512BW.PackSignedSaturate(
            Fours(fields.Read<Vector512<byte>>(0)), Fours(fields.Read<Vector512<byte>>(2 * LongField)));
        var eights = Avx512BW.MultiplyAddAdjacent(fours, Vector512.Create(0x0001_2710).AsInt16()).AsUInt32();
        var sixteens = Avx512F.Multiply(eights, Vector512.Create((uint)Eight)) + (eights.AsUInt64() >> 32);

        // Packing has mingled the halves of the fields. An index of 8 takes a 0.
        var high = Avx512F.PermuteVar8x64x2(sixteens, Vector512.Create(0UL, 8, 4, 8, 1, 8, 5, 8), default);
        var low = Avx512F.PermuteVar8x64x2(sixteens, Vector512.Create(2UL, 8, 6, 8, 3, 8, 7, 8), default);
        return (high * (Eight * Eight)) + low;
    }

    /// <summary>The value of the 1 to 19 digits before <paramref name="end"/>. Reads the 32 bytes before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong ReadLong(RawSpan<byte> text, long end, nint length)
    {
        if (!Avx2.IsSupported)
        {
            long start = end - length;
            return length <= 8 ? ReadShort(text, start, (int)length) : ReadShort(text, end - 8, 8) + (Eight * (
                length <= 16 ? ReadShort(text, start, (int)length - 8)
                : ReadShort(text, end - 16, 8) + (Eight * ReadShort(text, start, (int)length - 16))));
        }

        var twos = Avx2.MultiplyAddAdjacent(FieldOf(text, end, length), Vector256.Create((short)0x010A).AsSByte());
        var fours = Avx2.MultiplyAddAdjacent(twos, Vector256.Create(0x0001_0064).AsInt16()).AsUInt32();
        var eights = Avx2.Multiply(fours, Vector256.Create(10_000u)) + (fours.AsUInt64() >> 32);
        var sixteens = Avx2.Multiply(eights.AsUInt32(), Vector256.Create((uint)Eight))
            + Avx2.ShiftRightLogical128BitLane(eights, 8);
        return (sixteens.ToScalar() * (Eight * Eight)) + sixteens.GetUpper().ToScalar();
    }

    /// <summary>
    /// Reads a 64-bit integer only in the spelling that printing gives it. Reads 32 bytes on either side.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryReadPlain(RawSpan<byte> text, long at, int length, out long value)
    {
        int sign = text[at] == '-' ? 1 : 0;
        at += sign;
        length -= sign;
        value = 0;
        if ((uint)(length - 1) >= MostDigits || BitOperations.TrailingZeroCount(NonDigits(text, at)) < length)
        {
            return false;
        }

        if (text[at] == '0')
        {
            return length + sign == 1;
        }

        ulong size = length <= 8 ? ReadShort(text, at, length) : ReadLong(text, at + length, length);
        value = ((long)size ^ -(long)sign) + sign;
        return size - (ulong)sign <= long.MaxValue;
    }

    /// <summary>Reads exactly any spelling of a 64-bit integer, such as <c>-7</c>, <c>1.0</c> or <c>1e3</c>.</summary>
    /// <param name="padded">Whether leading zeros and a plus sign are allowed, which otherwise make an id text.</param>
    public static bool TryReadInteger(ReadOnlySpan<byte> text, bool padded, out long value)
    {
        value = 0;
        bool negative = text.StartsWith((byte)'-');
        text = negative || (padded && text.StartsWith((byte)'+')) ? text[1..] : text;
        if (text.IsEmpty || !IsDigit(text[0]) || (!padded && text.Length > 1 && text[0] == '0' && IsDigit(text[1])))
        {
            return false;
        }

        // The value is size × 10^exponent; zeros are held back until a digit follows them.
        UInt128 size = 0;
        int exponent = 0, zeros = 0, at = 0;
        for (bool fraction = false; at < text.Length && (text[at] | 0x20) != 'e'; at++)
        {
            if (text[at] == '.' && !fraction)
            {
                fraction = true;
                continue;
            }

            if (!IsDigit(text[at]))
            {
                return false;
            }

            exponent -= fraction ? 1 : 0;
            zeros++;
            if (text[at] != '0')
            {
                if (!TryScale(ref size, zeros))
                {
                    return false;
                }

                (size, zeros) = (size + (uint)(text[at] - '0'), 0);
            }
        }

        short power = 0;
        if (at < text.Length
            && !(Utf8Parser.TryParse(text[++at..], out power, out int read) && at + read == text.Length))
        {
            return false;
        }

        exponent += zeros + power;
        bool fits = (exponent >= 0 || size == 0) && TryScale(ref size, exponent)
            && size <= (ulong)long.MaxValue + (negative ? 1UL : 0);
        value = negative ? -(long)size : (long)size;
        return fits;
    }

    /// <summary>
    /// Whether a long id went through floating point: <c>1.23456E+18</c> has lost digits, and so may any number with
    /// a point past 2^53. R's <c>1e+05</c> has lost none.
    /// </summary>
    public static bool IsRounded(ReadOnlySpan<byte> id)
    {
        const double LeastShortened = 1e11, Exact = 1L << 53;
        int point = id.IndexOfAny((byte)'.', (byte)','), exponent = id.IndexOfAny((byte)'e', (byte)'E');
        return point > 0 && IsDigit(id[point - 1]) && TryReadReal(id, out double value) && Math.Abs(value) is var size
            && (size > Exact || (size >= LeastShortened && exponent - 1 <= Math.Log10(size) && exponent > 0));
    }

    /// <summary>Reads a number, which may have a decimal comma.</summary>
    public static bool TryReadReal(ReadOnlySpan<byte> text, out double value)
    {
        if (TryReadShortDecimal(text, out value))
        {
            return true;
        }

        if (Utf8Parser.TryParse(text, out value, out int read) && read == text.Length)
        {
            return !double.IsNaN(value);
        }

        if (text.Length > 64 || text.Count((byte)',') != 1)
        {
            return false;
        }

        Span<byte> pointed = stackalloc byte[text.Length];
        text.Replace(pointed, (byte)',', (byte)'.');
        return TryReadReal(pointed, out value);
    }

    /// <summary>Whether this is how pandas, R, SQL or a spreadsheet writes a missing value.</summary>
    public static bool IsMissingValue(ReadOnlySpan<byte> text)
    {
        if (text.Length is < 2 or > 4 || ((text[0] | 0x20) != 'n' && (text[1] | 0x20) != 'n'))
        {
            return text is [(byte)'-' or (byte)'?' or (byte)'.'];
        }

        foreach (string spelling in MissingValues)
        {
            if (Ascii.EqualsIgnoreCase(text, spelling))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Reads a few digits around a point, several times faster than the general parser. Doubles hold both the digits
    /// and their power of ten exactly, so one division rounds as that parser does.
    /// </summary>
    public static bool TryReadShortDecimal(ReadOnlySpan<byte> text, out double value)
    {
        const int ExactDigits = 15;
        ReadOnlySpan<double> powers = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
        int first = text.StartsWith((byte)'-') ? 1 : 0, point = -1;
        long digits = 0;
        value = 0;
        if (text.Length == first || text.Length - first > ExactDigits)
        {
            return false;
        }

        for (int at = first; at < text.Length; at++)
        {
            if (IsDigit(text[at]))
            {
                digits = (10 * digits) + (text[at] - '0');
            }
            else if (text[at] == '.' && point < 0 && at > first)
            {
                point = at;
            }
            else
            {
                return false;
            }
        }

        value = digits / powers[point < 0 ? 0 : text.Length - 1 - point] * (1 - (2 * first));
        return true;
    }

    private static bool IsDigit(byte character) => (uint)(character - '0') <= 9;

    private static bool TryScale(ref UInt128 size, int power)
    {
        for (; power > 0 && size != 0 && size <= ulong.MaxValue; power--)
        {
            size *= 10;
        }

        return size <= ulong.MaxValue;
    }
}
