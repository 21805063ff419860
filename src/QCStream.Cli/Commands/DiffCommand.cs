using System.CommandLine;
using System.Text;
using System.Text.Json;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;
using QCStream.Runs.Options;

namespace QCStream.Cli.Commands;

/// <summary>Prints each change as it comes and the counts last, so that no list is too long for it.</summary>
internal sealed class DiffCommand : CliCommand
{
    private const int FlushAt = 1 << 16;

    private static readonly string[] Names = Array.ConvertAll(Enum.GetNames<ChangeKind>(), n => n.ToLowerInvariant());

    private readonly Argument<string> older = new("OLD_DIR") { Description = "The earlier result." };
    private readonly Argument<string> newer = new("NEW_DIR") { Description = "The later result." };
    private readonly Switch json = new("--json", "Print JSON, with the members who joined and left.");
    private readonly SettingsOptions machine;

    public DiffCommand()
        : base("diff", "Say what happened to each community between two results.")
    {
        Add(older);
        Add(newer);
        Add(json);
        machine = new SettingsOptions(this, OptionGroups.Machine, withJson: false, withInputs: false);
    }

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        ResourceLimits limits = machine.Bind(parsed).Limits;
        SavedResult earlier = Open(older, "a community that it did not reach counts as born");
        SavedResult later = Open(newer, "communities that it did not reach are left out, not said to have died");
        int[] counts = new int[Names.Length];
        var changes = later.Compare(earlier, limits, context.Signal).Select(change =>
        {
            counts[(int)change.Kind]++;
            return change;
        });
        if (parsed.GetValue(json))
        {
            WriteJson(changes, counts, context.OpenOut());
        }
        else
        {
            WriteTable(changes, counts, context.Out);
        }

        return ExitCodes.Done;

        SavedResult Open(Argument<string> argument, string ifPartial)
        {
            var result = SavedResult.Open(parsed.GetRequiredValue(argument));
            if (result.Searched < 1)
            {
                context.Observer.Notice($"the list of {result.Folder} is partial, so {ifPartial}");
            }
            else if (result.StoppedBy == StopReason.Signal)
            {
                context.Observer.Notice(
                    $"{result.Folder} was interrupted, so it may lack communities that are in its graph");
            }

            return result;
        }
    }

    private static void WriteTable(IEnumerable<CommunityChange> changes, int[] counts, TextWriter output)
    {
        var text = new StringBuilder("Change   Before             Size  After              Size  Jaccard\n");
        foreach (CommunityChange change in changes)
        {
            var (before, after) = (change.Previous, change.Current);
            text.Append(null, $"{Names[(int)change.Kind],-8} {before?.Id,-16} {before?.Size,6}  ")
                .Append(null, $"{after?.Id,-16} {after?.Size,6}  {change.Jaccard,7:F2}");
            while (text[^1] == ' ')
            {
                text.Length--;
            }

            if (text.Append('\n').Length >= FlushAt)
            {
                output.Write(text);
                text.Clear();
            }
        }

        output.WriteLine($"{text}\n{string.Join(", ", Names.Zip(counts, (name, count) => $"{count} {name}"))}");
    }

    private static void WriteJson(IEnumerable<CommunityChange> changes, int[] counts, Stream output)
    {
        using var json = new Utf8JsonWriter(output, new() { Indented = true, NewLine = "\n" });
        json.WriteStartObject();
        json.WriteStartArray("changes");
        foreach (CommunityChange change in changes)
        {
            var (kind, before, after) = (change.Kind, change.Previous, change.Current);
            json.WriteStartObject();
            json.WriteString("lineage_id", (kind is ChangeKind.Died or ChangeKind.Merged ? before : after)!.LineageId);
            json.WriteString("change", Names[(int)kind]);
            json.WriteString("previous_community_id", before?.Id);
            json.WriteString("community_id", after?.Id);
            json.WritePropertyName("jaccard");
            if (change.Jaccard is { } jaccard)
            {
                json.WriteNumberValue(jaccard);
            }
            else
            {
                json.WriteNullValue();
            }

            WriteOnly(json, "joined", kind == ChangeKind.Same ? null : after, before);
            WriteOnly(json, "left", kind == ChangeKind.Same ? null : before, after);
            json.WriteEndObject();
            if (json.BytesPending >= FlushAt)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
        json.WriteStartObject("counts");
        foreach (var (name, count) in Names.Zip(counts))
        {
            json.WriteNumber(name, count);
        }

        json.WriteEndObject();
        json.WriteEndObject();
        json.Flush();
        output.Write("\n"u8);
    }

    private static void WriteOnly(Utf8JsonWriter json, string name, Community? these, Community? without)
    {
        json.WriteStartArray(name);
        foreach (string member in these?.Members.Except(without?.Members ?? []) ?? [])
        {
            json.WriteStringValue(member);
        }

        json.WriteEndArray();
    }
}
