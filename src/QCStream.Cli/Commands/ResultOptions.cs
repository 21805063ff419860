using System.CommandLine;
using QCStream.Runs.Options;

namespace QCStream.Cli.Commands;

/// <summary>Gives a command a result and the <c>INPUT...</c> of its graph.</summary>
internal sealed class ResultOptions
{
    private readonly SettingsOptions settings;
    private readonly Option<string> result = new("--result")
    {
        Description =
            "The folder that a run wrote. The input is read with that run's options, unless others are given.",
        HelpName = "DIR",
        Required = true,
    };

    public ResultOptions(Command command)
    {
        command.Add(result);
        settings = new SettingsOptions(command, OptionGroups.Read | OptionGroups.Machine, withJson: false);
    }

    public (RunSettings Settings, SavedResult Result) Bind(ParseResult parsed)
    {
        var chosen = settings.Bind(parsed);
        var saved = SavedResult.Open(parsed.GetRequiredValue(result));
        ReadOptions read = ReadingOptions.ToRepeat(chosen, saved.ReadOptions, saved.Stored.Record.Inputs);
        return (chosen with { Read = read }, saved);
    }
}
