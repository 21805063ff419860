using System.Text.RegularExpressions;

namespace QCStream.Ingest.Columnar;

/// <summary>The folders named <c>KEY=VALUE</c>, in which Hive's layout keeps some columns of a table.</summary>
internal static partial class HivePartitions
{
    /// <summary>The names of the columns that a path holds.</summary>
    public static IEnumerable<string> Keys(string path) =>
        Folder().Matches(path).Select(match => match.Groups["key"].Value);

    /// <summary>The path without such folders.</summary>
    public static string Remove(string path) => Folder().Replace(path, "");

    [GeneratedRegex(@"(?<=^|/)(?<key>[^/=]+)=[^/]*/", RegexOptions.ExplicitCapture)]
    private static partial Regex Folder();
}
