using System.CommandLine;
using System.Globalization;
using QCStream.Cli.Commands;
using QCStream.Cli.Hosting;

namespace QCStream.Cli.Show;

internal sealed class ShowCommand : CliCommand
{
    private readonly Argument<string> folder = new("DIR") { Description = "The folder that a run wrote." };

    private readonly Option<string[]> ranks = new("--rank")
    {
        Description = "Only the community of this rank; 1 is the largest. May be repeated.",
        HelpName = "N",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string[]> vertices = new("--vertex")
    {
        Description = "Only the communities that hold this id. If it is repeated, they must hold them all.",
        HelpName = "V",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> format = new("--format")
    {
        Description = "A table, CSV, or SNAP's form with one community a line. Default: table.",
        HelpName = string.Join('|', MemberList.Formats),
    };

    public ShowCommand()
        : base("show", "Print the communities of a result with all their members.")
    {
        Add(folder);
        Add(ranks);
        Add(vertices);
        Add(format);
    }

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        using var output = new PipedOutput();
        var list = MemberList.Create(parsed.GetValue(format) ?? MemberList.Formats[0], output);
        var result = SavedResult.Open(parsed.GetRequiredValue(folder));
        HashSet<int> wanted = [.. (parsed.GetValue(ranks) ?? []).Select(text => RankOf(text, result))];
        string[] held = parsed.GetValue(vertices) ?? [];
        int last = wanted.Count == 0 ? int.MaxValue : wanted.Max(), shown = 0;
        foreach (Community community in result.ReadCommunities())
        {
            if ((wanted.Count == 0 || wanted.Contains(community.Rank))
                && Array.TrueForAll(held, community.Members.Contains))
            {
                list.Write(community);
                shown++;
            }

            if (community.Rank >= last || output.IsClosed || context.Signal.IsCancellationRequested)
            {
                break;
            }
        }

        list.Finish();
        if (shown == 0 && held.Length > 0 && !output.IsClosed && !context.Signal.IsCancellationRequested)
        {
            context.Observer.Notice($"no {(wanted.Count == 0 ? "listed" : "selected")} community holds "
                + $"'{string.Join("' and '", held)}'; qcstream around searches the graph for one.");
        }

        return ExitCodes.Done;
    }

    private static int RankOf(string text, SavedResult result) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int rank)
        && rank >= 1 && rank <= result.CommunityCount ? rank
        : throw new InputException(result.CommunityCount == 0
            ? $"--rank {text}: {result.Folder} has no communities."
            : $"--rank must be from 1 to {result.CommunityCount}, the communities of {result.Folder}, not '{text}'.");
}
