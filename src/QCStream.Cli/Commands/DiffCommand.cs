using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;

namespace QCStream.Cli.Commands;

internal sealed class DiffCommand : CliCommand
{
    private readonly Argument<string> older = new("OLD_DIR") { Description = "The earlier result." };
    private readonly Argument<string> newer = new("NEW_DIR") { Description = "The later result." };

    private readonly Switch json = new("--json", "Print JSON, with the members who joined and left.");

    public DiffCommand()
        : base("diff", "Say what happened to each community between two results.")
    {
        Add(older);
        Add(newer);
        Add(json);
    }

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        SavedResult earlier = Open(older);
        List<CommunityChange> changes = [.. Open(newer).ChangesSince(earlier)];
        context.Out.Write(parsed.GetValue(json) ? ToJson(changes) : ToTable(changes));
        return ExitCodes.Done;

        SavedResult Open(Argument<string> argument)
        {
            var result = SavedResult.Open(parsed.GetRequiredValue(argument));
            if (result.StoppedBy == StopReason.Signal)
            {
                context.Observer.Notice(
                    $"{result.Folder} was interrupted, so it may lack communities that are in its graph");
            }

            return result;
        }
    }

    private static string NameOf(ChangeKind kind) => kind.ToString().ToLowerInvariant();

    private static string ToTable(List<CommunityChange> changes)
    {
        var table = new StringWriter();
        Row("Change", "Before", "Size", "After", "Size", "Jaccard");
        foreach (CommunityChange change in changes)
        {
            Row(NameOf(change.Kind), change.Previous?.Id, $"{change.Previous?.Size}",
                change.Current?.Id, $"{change.Current?.Size}", $"{change.Jaccard:F2}");
        }

        table.WriteLine();
        table.WriteLine(string.Join(", ", Counts(changes).Select(kind => $"{kind.Count} {kind.Name}")));
        return table.ToString();

        void Row(string kind, string? before, string beforeSize, string? after, string afterSize, string jaccard) =>
            table.WriteLine(
                Text.Safe($"{kind,-8} {before,-16} {beforeSize,6}  {after,-16} {afterSize,6}  {jaccard,7}").TrimEnd());
    }

    private static string ToJson(List<CommunityChange> changes) => new JsonObject
    {
        ["counts"] =
            new JsonObject(Counts(changes).Select(kind => KeyValuePair.Create(kind.Name, (JsonNode?)kind.Count))),
        ["changes"] = new JsonArray([.. changes.Select(change => new JsonObject
        {
            ["lineage_id"] =
                (change.Kind is ChangeKind.Died or ChangeKind.Merged ? change.Previous : change.Current)!.LineageId,
            ["change"] = NameOf(change.Kind),
            ["previous_community_id"] = change.Previous?.Id,
            ["community_id"] = change.Current?.Id,
            ["jaccard"] = change.Jaccard,
            ["joined"] = Only(change.Current, change.Previous),
            ["left"] = Only(change.Previous, change.Current),
        })]),
    }.ToJsonString(new JsonSerializerOptions { WriteIndented = true }) + "\n";

    private static JsonArray Only(Community? these, Community? without) =>
        new([.. (these?.Members ?? []).Except(without?.Members ?? []).Select(member => (JsonNode)member)]);

    private static IEnumerable<(string Name, int Count)> Counts(List<CommunityChange> changes) =>
        Enum.GetValues<ChangeKind>()
            .Select(kind => (NameOf(kind), changes.Count(change => change.Kind == kind)));
}
