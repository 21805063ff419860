using System.Buffers;

namespace QCStream.Runs.Cluster;

/// <summary>Writes words so that a POSIX shell reads them back as they are.</summary>
internal static class Shell
{
    private static readonly SearchValues<char> Plain =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@%");

    public static string Quote(string word) => word.Length > 0 && !word.AsSpan().ContainsAnyExcept(Plain)
        ? word
        : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    public static string Line(params IEnumerable<string> words) => string.Join(' ', words.Select(Quote));
}
