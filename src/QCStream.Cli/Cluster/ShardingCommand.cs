using System.CommandLine;
using QCStream.Cli.Commands;
using QCStream.Runs.Cluster;
using QCStream.Runs.Options;

namespace QCStream.Cli.Cluster;

/// <summary>A command that takes the options of a run, and a number of shards.</summary>
internal abstract class ShardingCommand : CliCommand
{
    private readonly Option<int> shards = new("--shards")
    {
        Description = "How many shards to deal the search to.",
        HelpName = "N",
        Required = true,
    };

    protected ShardingCommand(string name, string description)
        : base(name, description)
    {
        Add(shards);
        Settings = new SettingsOptions(this, OptionGroups.All);
    }

    protected SettingsOptions Settings { get; }

    protected int Shards(ParseResult parsed) =>
        parsed.GetValue(shards) is var count && count is >= 1 and <= ShardedRun.MostShards
            ? count
            : throw new InputException($"--shards must be from 1 to {ShardedRun.MostShards}, not {count}.");
}
