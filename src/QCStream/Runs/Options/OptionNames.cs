using System.Text.RegularExpressions;

namespace QCStream.Runs.Options;

/// <summary>
/// Messages are written once, in the command's flags. This puts them into the words of another audience, the keys of
/// a job or the library's properties, and leaves the user's own text as it is: whatever stands in quotes, and the
/// paths and names that the user gave.
/// </summary>
internal sealed partial class OptionNames(RunSettings given, Func<RunOption, string> nameOf)
{
    public static OptionNames Keys(RunSettings given) =>
        new(given, option => option.Name == "out" ? "Output" : option.Key);

    /// <param name="output">What the caller knows <c>--out</c> as.</param>
    public static OptionNames Properties(RunSettings given, string output = "RunSettings.Output") =>
        new(given, option => option.Name == "out" ? output : option.Property);

    /// <summary>Does the work, and rewords the errors that may name a flag.</summary>
    public T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (Reworded(error) is { } reworded)
        {
            throw reworded;
        }
    }

    public string Reword(string message)
    {
        List<(int Start, int End)> theirs = [.. UsersText(message)];
        return Flag().Replace(message, flag =>
            RunOptions.Find(flag.Value[2..]) is { } option
            && !theirs.Exists(text => text.Start <= flag.Index && flag.Index < text.End)
                ? nameOf(option)
                : flag.Value);
    }

    [GeneratedRegex(@"(?<![^\s(])--[a-z]+(-[a-z]+)*")]
    private static partial Regex Flag();

    // Quoted text may itself hold quotes, so only the last one surely ends it.
    [GeneratedRegex(@"(?<!\w)'.*'(?!\w)", RegexOptions.Singleline)]
    private static partial Regex Quoted();

    private Exception? Reworded(Exception error) => Reword(error.Message) is var message && message == error.Message
        ? null
        : error switch
        {
            InputException => new InputException(message, error.InnerException),
            InsufficientMemoryException => new InsufficientMemoryException(message, error.InnerException),
            _ when error.GetType() == typeof(IOException) => new IOException(message, error.HResult),
            _ => null,
        };

    private IEnumerable<(int Start, int End)> UsersText(string message)
    {
        if (Quoted().Match(message) is { Success: true } quoted)
        {
            yield return (quoted.Index, quoted.Index + quoted.Length);
        }

        // The place of a fault in a folder or an archive goes on past the input's name.
        if (given.Inputs.Concat(given.Read.Remove ?? [])
            .Any(input => message.StartsWith(input, StringComparison.Ordinal)))
        {
            yield return (0, message.IndexOf(": ", StringComparison.Ordinal));
        }

        string?[] texts =
        [
            .. given.Inputs, given.Output, given.Previous, given.Limits.WorkDirectory, given.Read.Encoding,
            given.Search.Solver, .. given.Search.Parameters.Keys, .. given.Read.Remove ?? [],
        ];
        foreach (string text in texts.OfType<string>().Where(text => text.Contains("--", StringComparison.Ordinal)))
        {
            for (int at = -1; (at = message.IndexOf(text, at + 1, StringComparison.Ordinal)) >= 0;)
            {
                yield return (at, at + text.Length);
            }
        }
    }
}
