using QCStream.Runs.Results;

namespace QCStream.Cli.Terminal;

/// <summary>What changed since the previous result, in words.</summary>
internal static class ChangeText
{
    public static string Counts(ChangesRecord changes) =>
        (changes.TouchedVertices is { } touched ? $"{Text.Count(touched, "vertex", "vertices")} touched; " : "")
        + (changes.Counts.Count == 0
            ? "no communities"
            : "communities: " + string.Join(", ", changes.Counts.Select(count => $"{count.Value:N0} {count.Key}")));

    public static string Of(ChangeRecord change) => change switch
    {
        { Rank: null } => $"one of {change.PreviousSize:N0} members {change.Change}",
        { PreviousSize: null } => $"rank {change.Rank:N0} is new, with {change.Size:N0} members",
        _ when change.PreviousSize == change.Size =>
            $"rank {change.Rank:N0} exchanged some of its {change.Size:N0} members",
        _ => $"rank {change.Rank:N0} {change.Change} from {change.PreviousSize:N0} to {change.Size:N0} members",
    };
}
