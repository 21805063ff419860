using System.Buffers.Text;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace QCStream.Ingest.Literals;

/// <summary>How a cell meets a condition. A row has the least of its cells' outcomes.</summary>
internal enum Outcome
{
    Fails,
    Incomparable,
    Holds,
}

/// <summary>One <c>COLUMN OP VALUE</c> of <c>--where</c>. The value decides what the cells are compared as.</summary>
internal sealed partial class Condition
{
    /// <summary>The orders of a cell and the value, as the bits of an operator.</summary>
    private const int Less = 1, Equal = 2, Greater = 4;

    /// <summary>Unix seconds reach this in the year 5138, and milliseconds did in 1973.</summary>
    private const long MostSeconds = 100_000_000_000;

    private readonly int accepted;
    private readonly byte[] spelling;
    private readonly Kind kind;
    private readonly Int128 nanos;

    /// <summary>The integers around the number, if 64 bits hold them.</summary>
    private readonly long floor, ceiling;

    /// <summary>The integer cells, from least to most, that are compared with those.</summary>
    private readonly long least = 1, most;

    /// <exception cref="FormatException">Says what is wrong, and the remedy.</exception>
    public Condition(string text, DateTimeOffset now)
    {
        Match parts = Form().Match(text);
        if (!parts.Success)
        {
            throw new FormatException("write COLUMN OP VALUE, such as amount >= 100, with OP one of = != < <= > >=. "
                + "Give each condition by itself, and quote a name or a value that holds such a sign");
        }

        string sign = parts.Groups["sign"].Value, value = parts.Groups["value"].Value;
        (Text, Column, spelling) = (text, parts.Groups["column"].Value, Encoding.UTF8.GetBytes(value));
        accepted = sign == "!=" ? Less | Greater
            : (sign.Contains('<') ? Less : 0) | (sign.Contains('=') ? Equal : 0) | (sign.Contains('>') ? Greater : 0);
        bool isLiteral = parts.Groups["quote"].Success && !Orders;
        CountsFromNow = !isLiteral && TryReadRelative(value, now, out nanos);
        if (CountsFromNow || IsoTime.TryRead(spelling, out nanos))
        {
            var (seconds, rest) = Int128.DivRem(nanos, IsoTime.NanosPerSecond);
            (floor, ceiling) = ((long)seconds - (rest < 0 ? 1 : 0), (long)seconds + (rest > 0 ? 1 : 0));
            (kind, least, most) = (Kind.Time, 1 - MostSeconds, MostSeconds - 1);
            Number = (long)seconds + ((double)rest / IsoTime.NanosPerSecond);
        }
        else if (!isLiteral && !value.Contains(',') && Digits.TryReadReal(spelling, out double number)
            && double.IsFinite(number))
        {
            bool isInteger = Digits.TryReadInteger(spelling, padded: true, out long integer);
            (floor, ceiling) = isInteger ? (integer, integer) : ((long)Math.Floor(number), (long)Math.Ceiling(number));
            (least, most) = isInteger || Math.Abs(number) < long.MaxValue ? (long.MinValue, long.MaxValue) : (1, 0);
            (kind, Number) = (Kind.Number, number);
        }
        else if (Orders)
        {
            throw new FormatException("only numbers and times have an order. Write a number as 1.5, and a time as "
                + "2026-01-31, 2026-01-31T08:00:00Z, now-30d or now-12h");
        }
    }

    private enum Kind
    {
        Text,
        Number,
        Time,
    }

    /// <summary>As the user wrote it.</summary>
    public string Text { get; }

    /// <summary>A name, or a position from 1.</summary>
    public string Column { get; }

    public bool CountsFromNow { get; }

    /// <summary>The value as a number, which for a time is its Unix seconds.</summary>
    public double Number { get; }

    public bool IsText => kind == Kind.Text;

    public bool IsTime => kind == Kind.Time;

    private bool Orders => accepted is not (Equal or (Less | Greater));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Outcome Test(long cell) => cell >= least && cell <= most
        ? Of((cell > floor ? 1 : 0) + (cell >= ceiling ? 1 : 0))
        : TestSpelled(cell);

    /// <summary>Requires a condition that is not about text. NaN is an empty cell.</summary>
    /// <param name="number"><see cref="Number"/>, in the precision of the cell.</param>
    public Outcome Test(double cell, double number) => double.IsNaN(cell) ? Outcome.Fails
        : IsTime && Math.Abs(cell) >= MostSeconds ? Outcome.Incomparable
        : Of(cell.CompareTo(number) + 1);

    /// <summary>A boolean is 1 or 0, and true or false in any case.</summary>
    public Outcome Test(bool cell) => kind == Kind.Number ? Test(cell ? 1L : 0L)
        : Ascii.EqualsIgnoreCase(spelling, "true"u8) ? Of(cell ? 1 : 0)
        : Ascii.EqualsIgnoreCase(spelling, "false"u8) ? Of(cell ? 0 : 1)
        : Outcome.Incomparable;

    /// <param name="cell">Nanoseconds since 1970 began.</param>
    public Outcome TestTime(Int128 cell) =>
        IsTime ? Of((cell > nanos ? 1 : 0) + (cell >= nanos ? 1 : 0)) : Outcome.Incomparable;

    public Outcome Test(ReadOnlySpan<byte> cell)
    {
        if (cell.IsEmpty)
        {
            return Outcome.Fails;
        }

        if (IsText)
        {
            bool isSame = cell.SequenceEqual(spelling) || (cell.Length < spelling.Length && !Utf8.IsValid(cell)
                && LegacyText.ToUtf8(cell).AsSpan().SequenceEqual(spelling));
            return Of(isSame ? 1 : 0);
        }

        return IsTime && IsoTime.TryRead(cell, out Int128 time) ? TestTime(time)
            : Digits.TryReadShortDecimal(cell, out double plain) ? Test(plain, Number)
            : Utf8Parser.TryParse(cell, out long integer, out int read) && read == cell.Length
                && integer >= least && integer <= most ? Test(integer)
            : Digits.TryReadReal(cell, out double real) ? TestReal(cell, real)
            : IsTime || Orders ? Outcome.Incomparable
            : Of(0);
    }

    private static bool TryReadRelative(string value, DateTimeOffset now, out Int128 nanos)
    {
        GroupCollection parts = Relative().Match(value).Groups;
        long count = parts["count"].Success ? long.Parse(parts["count"].Value, CultureInfo.InvariantCulture) : 0;
        long seconds = count * (parts["unit"].Value is "d" or "D" ? IsoTime.SecondsPerDay : 3600);
        nanos = Math.BigMul((now - DateTimeOffset.UnixEpoch).Ticks, TimeSpan.NanosecondsPerTick)
            + Math.BigMul(parts["sign"].Value == "-" ? -seconds : seconds, IsoTime.NanosPerSecond);
        return parts[0].Success;
    }

    [GeneratedRegex("""
        ^\p{Zs}*("(?<column>[^"\n]+)"|'(?<column>[^'\n]+)'|(?<column>[^\s<>=!]([^\n<>=]*[^\s<>=!])?))
        \p{Zs}*(?<sign><=|>=|!=|<>|==|[<>=])\p{Zs}*
        ((?<quote>")(?<value>[^"\n]+)"|(?<quote>')(?<value>[^'\n]+)'|(?<value>[^\s<>="']([^\n<>=]*[^\s<>=])?))
        \p{Zs}*\z
        """, RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Form();

    [GeneratedRegex(
        @"^now(\s*(?<sign>[-+])\s*(?<count>[0-9]{1,9})\s*(?<unit>[dh]))?$",
        RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Relative();

    /// <param name="order">0 for a cell below the value, 1 for an equal one and 2 for one above.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Outcome Of(int order) => (Outcome)(((accepted >> order) & 1) * (int)Outcome.Holds);

    private Outcome TestSpelled(long cell)
    {
        Span<byte> digits = stackalloc byte[Digits.MostDigits + 1];
        Utf8Formatter.TryFormat(cell, digits, out int length);
        return Test(digits[..length]);
    }

    /// <summary>Long numbers that are one double may yet differ, as ids of 20 digits do.</summary>
    private Outcome TestReal(ReadOnlySpan<byte> cell, double real) =>
        real == Number && Math.Abs(real) >= 1L << 53 && !IsTime
        && decimal.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal exact)
        && decimal.TryParse(spelling, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
            ? Of(Math.Sign(exact - value) + 1)
            : Test(real, Number);
}
