using System.CommandLine;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;
using QCStream.Ingest;
using QCStream.Runs.Options;
using QCStream.Runs.Results;
using QCStream.Runs.Verification;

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
        var record = ResultFolder.ReadRecord(folder);
        if (chosen.Read == new ReadOptions() && !GraphLoader.IsStored(GraphLoader.ExpandInputs(chosen.Inputs)))
        {
            chosen = WithReadOptionsOf(record, chosen);
        }

        using var workspace = chosen.CreateWorkspace();
        using var graph = GraphLoader.Load(chosen.Inputs, chosen.Read, workspace, context.Observer, context.Signal);
        if (Verifier.FirstFalseClaim(folder, record, graph, workspace, context.Signal) is { } claim)
        {
            context.Out.Flush();
            StandardStreams.WriteError($"{folder}: {claim}");
            return ExitCodes.Failed;
        }

        context.Out.WriteLine(
            $"{Text.Safe(folder)}: verified {Text.Count(record.Communities, "community", "communities")}");
        return ExitCodes.Done;
    }

    private static RunSettings WithReadOptionsOf(RunRecord record, RunSettings chosen)
    {
        foreach (var option in RunOptions.All.Where(option => option.Group == OptionGroups.Read))
        {
            if (record.Options.TryGetValue(option.Name.Replace('-', '_'), out string? value))
            {
                chosen = option.Apply(chosen, value);
            }
        }

        return chosen;
    }
}
