using System.Globalization;
using System.Numerics;

namespace QCStream.Runs.Options;

/// <summary>
/// The values of options as users type them. A parser throws a <see cref="FormatException"/> that says what it wants.
/// </summary>
internal static class OptionText
{
    /// <summary>In the order of <see cref="CommunityModel"/>.</summary>
    public static readonly string[] Models = ["edge", "degree", "plex"];

    private const string Units = "KMGT";

    /// <summary>A whole number; <c>1e6</c> counts.</summary>
    public static T Whole<T>(string text)
        where T : IBinaryInteger<T>, IMinMaxValue<T> =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
        && decimal.IsInteger(value) && value >= decimal.CreateChecked(T.MinValue)
        && value <= decimal.CreateChecked(T.MaxValue)
            ? T.CreateChecked(value)
            : throw new FormatException($"a whole number up to {T.MaxValue}");

    public static decimal Share(string text) => Number(text, "a number from 0 to 1, such as 0.9");

    public static TimeSpan Seconds(string text) => TimeSpan.FromTicks((long)Math.Ceiling(
        Math.Clamp(Number(text, "a number of seconds, such as 30"), 0, int.MaxValue) * TimeSpan.TicksPerSecond));

    public static bool Switch(string text) => text.ToLowerInvariant() switch
    {
        "true" or "yes" or "1" => true,
        "false" or "no" or "0" => false,
        _ => throw new FormatException("true or false"),
    };

    public static string Name(string text) =>
        text.Length > 0 && !text.Contains('\0') ? text : throw new FormatException("a name");

    public static CommunityModel Model(string text) =>
        Array.IndexOf(Models, text.ToLowerInvariant()) is >= 0 and var index
            ? (CommunityModel)index
            : throw new FormatException($"one of {string.Join(", ", Models)}");

    /// <summary>Bytes, or a number with K, M, G or T (powers of 1024), which B or iB may follow.</summary>
    public static long Size(string text)
    {
        const string Wanted = "a size, such as 512M or 8G";
        string digits = text.Trim().ToUpperInvariant();
        digits = digits.EndsWith("IB", StringComparison.Ordinal) ? digits[..^2]
            : digits.EndsWith('B') ? digits[..^1]
            : digits;
        int power = digits.Length == 0 ? 0 : Units.IndexOf(digits[^1]) + 1;
        decimal count = Number(power > 0 ? digits[..^1] : digits, Wanted);
        return count >= 0 && count < 1L << (60 - (10 * power))
            ? (long)(count * (1L << (10 * power)))
            : throw new FormatException(Wanted);
    }

    public static string Size(long bytes)
    {
        int power = bytes == 0 ? 0 : Math.Min(Units.Length, (int)long.TrailingZeroCount(bytes) / 10);
        return Show(bytes >> (10 * power)) + (power == 0 ? "" : Units[power - 1]);
    }

    public static Dictionary<string, double> WithParameter(IReadOnlyDictionary<string, double> others, string text) =>
        text.Split('=', StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, var number]
        && double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? new Dictionary<string, double>(others) { [name] = value }
            : throw new FormatException("NAME=NUMBER");

    /// <summary>One spelling for each value, so that equal options compare equal as text.</summary>
    public static string? Show(decimal? value) =>
        value?.ToString("0.############################", CultureInfo.InvariantCulture);

    public static string? Show(double? value) => value?.ToString(CultureInfo.InvariantCulture);

    public static string? Show(long? value) => value?.ToString(CultureInfo.InvariantCulture);

    private static decimal Number(string text, string wanted) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
            ? value
            : throw new FormatException(wanted);
}
