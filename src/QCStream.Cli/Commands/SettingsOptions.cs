using System.CommandLine;
using QCStream.Runs.Options;

namespace QCStream.Cli.Commands;

/// <summary>Gives a command its <c>INPUT...</c> and the chosen groups of the options of a run.</summary>
internal sealed class SettingsOptions
{
    private readonly Argument<string[]> inputs = new("INPUT")
    {
        Description = "Graph files, a folder of part files, or - for standard input. Several make one graph.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<bool> json = new("--json") { Description = "Print JSON instead of the summary." };
    private readonly List<(RunOption Meaning, Option Flag)> options = [];
    private readonly Command command;

    /// <param name="choose">May reword an option, or drop it by returning null.</param>
    public SettingsOptions(
        Command command, OptionGroups groups, bool withJson = true, Func<RunOption, RunOption?>? choose = null,
        bool withInputs = true)
    {
        this.command = command;
        if (withInputs)
        {
            command.Arguments.Add(inputs);
        }

        var offered = RunOptions.All.Where(option => (option.Group & groups) != 0);
        foreach (var meaning in choose is null ? offered : offered.Select(choose).OfType<RunOption>())
        {
            // A switch takes no value, or it would swallow an input named "true".
            Option flag = meaning.Placeholder is null
                ? new Option<bool>($"--{meaning.Name}") { Arity = ArgumentArity.Zero }
                : new Option<string[]>($"--{meaning.Name}") { Arity = ArgumentArity.OneOrMore };
            flag.HelpName = meaning.Placeholder;
            flag.Description = meaning.Help;
            options.Add((meaning, flag));
            command.Options.Add(flag);
        }

        if (withJson)
        {
            json.Arity = ArgumentArity.Zero;
            command.Options.Add(json);
        }
    }

    public bool Json(ParseResult parsed) => parsed.GetResult(json) is { Implicit: false };

    /// <summary>The validated settings. Of an option that is given twice, the last value counts.</summary>
    public RunSettings Bind(ParseResult parsed)
    {
        var tokens = parsed.GetResult(inputs)?.Tokens;
        var settings = new RunSettings { Inputs = [.. tokens?.Select(token => token.Value) ?? []] };
        if (settings.Inputs.FirstOrDefault(input => input is ['-', _, ..] && !Path.Exists(input)) is { } unknown)
        {
            throw new InputException(
                $"{unknown} is not an option of {command.Name}; see qcstream {command.Name} --help.");
        }

        foreach (var (meaning, flag) in options)
        {
            if (parsed.GetResult(flag) is { Implicit: false } given)
            {
                if (given.Tokens.Count < given.IdentifierTokenCount && meaning.Placeholder is not null)
                {
                    throw new InputException($"--{meaning.Name} needs a value: {meaning.Placeholder}.");
                }

                settings = meaning.Placeholder is null
                    ? meaning.Apply(settings, "true")
                    : given.Tokens.Aggregate(settings, (sofar, token) => meaning.Apply(sofar, token.Value));
            }
        }

        if (tokens is not null)
        {
            settings.Validate();
        }

        return settings;
    }
}
