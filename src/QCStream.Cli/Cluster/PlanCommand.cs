using System.CommandLine;
using System.Text.Json;
using QCStream.Cli.Commands;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;
using QCStream.Runs.Cluster;

namespace QCStream.Cli.Cluster;

internal sealed class PlanCommand()
    : ShardingCommand("plan", "Cluster step 1: read the graph, cut it into regions, and deal them to shards.")
{
    public override int Execute(ParseResult parsed, CommandContext context)
    {
        RunSettings settings = Settings.Bind(parsed);
        Plan plan = ShardedRun.Plan(settings, Shards(parsed), context.Observer, context.Signal);
        string output = Text.Safe(Shell.Quote(settings.OutputFolder));
        string items = Text.Count(plan.Shards.Sum(shard => (long)shard.Items), "region", "regions");
        string shards = Text.Count(plan.Shards.Count, "shard", "shards");
        context.Out.WriteLine(Settings.Json(parsed) ? JsonSerializer.Serialize(plan, PlanJson.Default.Plan) : $"""
            Plan     {items} in {shards} of at most {Text.Metric(plan.Shards.Max(shard => shard.Bytes))}B
            Balance  the fullest shard has {plan.Imbalance:F2} times the mean estimated work
            Next     qcstream solve {output} --shard I, for each I from 0 to {plan.Shards.Count - 1}
            Then     qcstream merge {output}
            """);
        return ExitCodes.Done;
    }
}
