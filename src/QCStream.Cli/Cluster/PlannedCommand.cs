using System.CommandLine;
using QCStream.Cli.Commands;
using QCStream.Runs.Cluster;
using QCStream.Runs.Options;

namespace QCStream.Cli.Cluster;

/// <summary>
/// A command that works on a plan. The search's options are the plan's; only the machine's can be set.
/// </summary>
internal abstract class PlannedCommand : CliCommand
{
    private readonly Argument<string> folder = new("DIR") { Description = "The --out of qcstream plan." };
    private readonly List<(RunOption Meaning, Option<string> Flag)> machine = [];

    protected PlannedCommand(string name, string description)
        : base(name, description)
    {
        Add(folder);
        foreach (RunOption option in RunOptions.All.Where(option => option.Group == OptionGroups.Machine))
        {
            machine.Add((option, new($"--{option.Name}") { HelpName = option.Placeholder, Description = option.Help }));
            Add(machine[^1].Flag);
        }
    }

    protected ShardedRun Planned(ParseResult parsed) => parsed.GetRequiredValue(folder) is { Length: > 0 } path
        ? new ShardedRun(path)
        : throw new InputException("DIR is empty; name the --out of qcstream plan.");

    protected RunSettings Machine(ParseResult parsed) => machine.Aggregate(
        new RunSettings(),
        (settings, option) => parsed.GetValue(option.Flag) is { } value
            ? option.Meaning.Apply(settings, value)
            : settings);
}
