using System.Text.RegularExpressions;

namespace QCStream.Ingest.Columnar;

/// <summary>The folders named <c>KEY=VALUE</c>, in which Hive's layout keeps some columns of a table.</summary>
internal static partial class HivePartitions
{
    /// <summary>The names of the columns that a path holds.</summary>
    public static IEnumerable<string> Keys(string path) =>
        Folder().Matches(path).Select(match => match.Groups["key"].Value);

    /// <summary>What the innermost folder of that name holds, which is empty for a null; or null without one.</summary>
    public static string? ValueOf(string path, string key) => Folder().Matches(path)
        .Where(match => match.Groups["key"].Value.Equals(key, StringComparison.OrdinalIgnoreCase))
        .Select(match => match.Groups["value"].Value)
        .Select(value => value is "__HIVE_DEFAULT_PARTITION__" or "NULL" ? "" : Uri.UnescapeDataString(value))
        .LastOrDefault();

    /// <summary>The path without such folders.</summary>
    public static string Remove(string path) => Folder().Replace(path, "");

    [GeneratedRegex(@"(?<=^|/)(?<key>[^/=]+)=(?<value>[^/]*)/", RegexOptions.ExplicitCapture)]
    private static partial Regex Folder();
}
