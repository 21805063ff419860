using System.Globalization;
using System.Text;

namespace QCStream.Cli.Terminal;

/// <summary>Text on its way to a terminal.</summary>
internal static class Text
{
    /// <summary>Spells out whatever could move the cursor, change colours or reorder the line.</summary>
    public static string Safe(string text)
    {
        var safe = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            if (char.IsControl(c))
            {
                safe.Append(CultureInfo.InvariantCulture, $"\\x{(int)c:x2}");
            }
            else if (c is '\u061c' or '\u200e' or '\u200f' or (>= '\u2028' and <= '\u202e')
                or (>= '\u2066' and <= '\u2069'))
            {
                safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}");
            }
            else
            {
                safe.Append(c);
            }
        }

        return safe.ToString();
    }

    public static string Count(long count, string one, string many) => $"{count:N0} {(count == 1 ? one : many)}";

    /// <summary>Rounded down, so that 100% means all.</summary>
    public static string Percent(double share) =>
        share is > 0 and < 0.001 ? "under 0.1%" : $"{Math.Floor((share * 1000) + 1e-9) / 10:0.#}%";

    public static string Duration(double seconds) => seconds switch
    {
        < 100 => $"{Math.Ceiling(seconds)} s",
        < 100 * 60 => $"{seconds / 60:0} min",
        _ => $"{seconds / 3600:0.#} h",
    };

    /// <summary>Three digits and a metric prefix, such as <c>12.5 M</c>.</summary>
    public static string Metric(double value)
    {
        int power = 0;
        for (; value >= 999.5 && power < 5; value /= 1000)
        {
            power++;
        }

        return power == 0 ? $"{value:0} " : $"{value:G3} {"kMGTP"[power - 1]}";
    }
}
