using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;
using QCStream.Runs.Lineage;
using QCStream.Runs.Results;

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
        List<Change> changes = ChangeTable.Compare(Read(older), Read(newer));
        context.Out.Write(parsed.GetValue(json) ? ToJson(changes) : ToTable(changes));
        return ExitCodes.Done;

        IReadOnlyList<CommunityRow> Read(Argument<string> argument)
        {
            string folder = parsed.GetRequiredValue(argument);
            RunRecord record = ResultFolder.ReadRecord(folder);
            if (record.Status != RunRecord.Complete)
            {
                context.Observer.Notice($"{folder} was interrupted, so it may lack communities that are in its graph");
            }

            return ChangeTable.ReadChecked(folder, record);
        }
    }

    private static string ToTable(List<Change> changes)
    {
        var table = new StringWriter();
        Row("Change", "Before", "Size", "After", "Size", "Jaccard");
        foreach (Change change in changes)
        {
            Row(change.Name, change.Previous?.Id, $"{change.Previous?.Members.Count}",
                change.Current?.Id, $"{change.Current?.Members.Count}", $"{change.Jaccard:F2}");
        }

        table.WriteLine();
        table.WriteLine(string.Join(", ", Counts(changes).Select(kind => $"{kind.Count} {kind.Name}")));
        return table.ToString();

        void Row(string kind, string? before, string beforeSize, string? after, string afterSize, string jaccard) =>
            table.WriteLine(
                Text.Safe($"{kind,-8} {before,-16} {beforeSize,6}  {after,-16} {afterSize,6}  {jaccard,7}").TrimEnd());
    }

    private static string ToJson(List<Change> changes) => new JsonObject
    {
        ["counts"] =
            new JsonObject(Counts(changes).Select(kind => KeyValuePair.Create(kind.Name, (JsonNode?)kind.Count))),
        ["changes"] = new JsonArray([.. changes.Select(change => new JsonObject
        {
            ["lineage_id"] = (change.Ends ? change.Previous : change.Current)!.LineageId,
            ["change"] = change.Name,
            ["previous_community_id"] = change.Previous?.Id,
            ["community_id"] = change.Current?.Id,
            ["jaccard"] = change.Jaccard,
            ["joined"] = Only(change.Current, change.Previous),
            ["left"] = Only(change.Previous, change.Current),
        })]),
    }.ToJsonString(new JsonSerializerOptions { WriteIndented = true }) + "\n";

    private static JsonArray Only(TrackedCommunity? these, TrackedCommunity? without) =>
        new([.. (these?.Members ?? []).Except(without?.Members ?? []).Select(member => (JsonNode)member)]);

    private static IEnumerable<(string Name, int Count)> Counts(List<Change> changes) =>
        Enum.GetValues<ChangeKind>()
            .Select(kind => (Change.NameOf(kind), changes.Count(change => change.Kind == kind)));
}
