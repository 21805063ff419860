using System.CommandLine;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;
using QCStream.Runs.Options;

namespace QCStream.Cli.Commands;

internal sealed class RunCommand : CliCommand
{
    private readonly SettingsOptions settings;

    public RunCommand()
        : base("run", "Find the largest communities of a graph, and write them as Parquet tables with a report.") =>
        settings = new SettingsOptions(this, OptionGroups.All);

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        var result = SavedResult.Run(settings.Bind(parsed), previous: null, context.Observer, context.Signal);
        Summary.Print(result.Stored, settings.Json(parsed), context.Out);
        return ExitCodes.Done;
    }
}
