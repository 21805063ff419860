using System.CommandLine;
using QCStream.Cli.Commands;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;

namespace QCStream.Cli.Cluster;

internal sealed class MergeCommand : PlannedCommand
{
    private readonly Switch resume = new("--resume", "Continue an interrupted or killed merge.");
    private readonly Switch json = new("--json", "Print run.json instead of the summary.");

    public MergeCommand()
        : base("merge", "Cluster step 3: join the shards' finds, finish the search, and write the result as run does.")
    {
        Add(resume);
        Add(json);
    }

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        var machine = Machine(parsed) with { Resume = parsed.GetValue(resume) };
        var result = Planned(parsed).Merge(machine, context.Observer, context.Signal);
        Summary.Print(result, parsed.GetValue(json), context.Out);
        return ExitCodes.Done;
    }
}
