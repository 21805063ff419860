namespace QCStream.Ingest.Literals;

/// <summary>
/// Reads the dates and times of ISO 8601, with or without their hyphens and colons, and as databases write them: with
/// a blank before the time or the zone. The framework's parsers take other forms too, and are far slower.
/// </summary>
internal static class IsoTime
{
    public const long NanosPerSecond = 1_000_000_000, SecondsPerDay = 86_400;

    private const int EpochDay = 719_162;

    /// <summary>A time without a zone is UTC, and a date or a month stands for its start.</summary>
    /// <param name="nanos">Since 1970 began.</param>
    public static bool TryRead(ReadOnlySpan<byte> text, out Int128 nanos)
    {
        nanos = 0;
        int year = Number(ref text, 4);
        bool hasHyphens = Skip(ref text, '-');
        int month = Number(ref text, 2);
        int day = hasHyphens && text.IsEmpty ? 1 : Skip(ref text, '-') == hasHyphens ? Number(ref text, 2) : -1;

        // Eight digits alone are a number.
        if (year < 1 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month)
            || (text.IsEmpty && !hasHyphens))
        {
            return false;
        }

        long seconds = (new DateOnly(year, month, day).DayNumber - EpochDay) * SecondsPerDay, fraction = 0;
        if (Skip(ref text, 'T') || Skip(ref text, ' ') || Skip(ref text, 't'))
        {
            if (!TryClock(ref text, out int time, out fraction) || !TryZone(ref text, out int offset))
            {
                return false;
            }

            seconds += time - offset;
        }

        nanos = Math.BigMul(seconds, NanosPerSecond) + fraction;
        return text.IsEmpty;
    }

    private static bool TryClock(ref ReadOnlySpan<byte> text, out int seconds, out long nanos)
    {
        int hour = Number(ref text, 2), minute = NextPart(ref text), rest = text.Length, second = NextPart(ref text);
        nanos = 0;
        if (text.Length < rest && text is [(byte)'.' or (byte)',', >= (byte)'0' and <= (byte)'9', ..])
        {
            text = text[1..];
            for (long unit = NanosPerSecond / 10; StartsWithDigit(text); unit /= 10, text = text[1..])
            {
                nanos += unit * (text[0] - '0');
            }
        }

        // 24:00 ends a day, and second 60 is a leap second.
        seconds = (3600 * hour) + (60 * minute) + second;
        return hour >= 0 && minute is >= 0 and < 60 && second is >= 0 and <= 60 && seconds <= SecondsPerDay;
    }

    private static bool TryZone(ref ReadOnlySpan<byte> text, out int offset)
    {
        Skip(ref text, ' ');
        int sign = Skip(ref text, '+') ? 1 : Skip(ref text, '-') ? -1 : 0;
        if (sign == 0)
        {
            text = text is [(byte)'Z' or (byte)'z'] or [(byte)'U', (byte)'T', (byte)'C'] ? [] : text;
            offset = 0;
            return true;
        }

        int hours = Number(ref text, 2), minutes = NextPart(ref text);
        offset = sign * ((3600 * hours) + (60 * minutes));
        return hours is >= 0 and < 24 && minutes is >= 0 and < 60;
    }

    /// <summary>Minutes or seconds, which are 0 where they are left out.</summary>
    private static int NextPart(ref ReadOnlySpan<byte> text) =>
        Skip(ref text, ':') || StartsWithDigit(text) ? Number(ref text, 2) : 0;

    private static bool StartsWithDigit(ReadOnlySpan<byte> text) => text is [>= (byte)'0' and <= (byte)'9', ..];

    private static bool Skip(ref ReadOnlySpan<byte> text, char sign)
    {
        bool isThere = !text.IsEmpty && text[0] == sign;
        text = isThere ? text[1..] : text;
        return isThere;
    }

    /// <summary>−1 if there are fewer digits.</summary>
    private static int Number(ref ReadOnlySpan<byte> text, int digits)
    {
        int number = 0;
        for (; digits > 0 && StartsWithDigit(text); digits--, text = text[1..])
        {
            number = (10 * number) + text[0] - '0';
        }

        return digits == 0 ? number : -1;
    }
}
