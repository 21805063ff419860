using System.CommandLine;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;
using QCStream.Runs.Options;

namespace QCStream.Cli.Commands;

internal sealed class VerifyCommand : CliCommand
{
    private readonly SettingsOptions settings;
    private readonly Option<string> result = new("--result")
    {
        Description =
            "The folder that a run wrote. The input is read with that run's options, unless others are given.",
        HelpName = "DIR",
        Required = true,
    };

    public VerifyCommand()
        : base("verify",
            "Recheck the members and figures of a result against its graph. Exit 1 names the first false claim.")
    {
        Options.Add(result);
        settings = new SettingsOptions(this, OptionGroups.Read | OptionGroups.Machine, withJson: false);
    }

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        var chosen = settings.Bind(parsed);
        string folder = parsed.GetRequiredValue(result);
        var saved = SavedResult.Open(folder);
        if (chosen.Read == new ReadOptions() && !Graph.IsStored(chosen.Inputs))
        {
            chosen = chosen with { Read = saved.ReadOptions };
        }

        using var graph = Graph.Read(chosen, context.Observer, context.Signal);
        if (graph.Verify(saved, context.Observer.Notice, context.Signal) is { } claim)
        {
            context.Out.Flush();
            StandardStreams.WriteError($"{folder}: {claim}");
            return ExitCodes.Failed;
        }

        context.Out.WriteLine(
            $"{Text.Safe(folder)}: verified {Text.Count(saved.CommunityCount, "community", "communities")}");
        return ExitCodes.Done;
    }
}
