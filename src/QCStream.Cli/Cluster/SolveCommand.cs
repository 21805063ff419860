using System.CommandLine;
using QCStream.Cli.Commands;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;

namespace QCStream.Cli.Cluster;

internal sealed class SolveCommand : PlannedCommand
{
    private static readonly string[] IndexVariables = ["SLURM_ARRAY_TASK_ID", "JOB_COMPLETION_INDEX"];

    private readonly Option<string> shard = new("--shard")
    {
        Description = $"Which shard, from 0. Default: {string.Join(" or ", IndexVariables)}.",
        HelpName = "I",
    };

    public SolveCommand()
        : base("solve", "Cluster step 2: search one shard. Repeating it is harmless.") => Add(shard);

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        int index = IndexOf(parsed);
        var found = Planned(parsed).Solve(index, Machine(parsed), context.Signal);
        context.Out.WriteLine($"Shard {index}: " + found switch
        {
            null => "already solved",
            [] => "nothing beyond the seeds",
            _ => $"{Text.Count(found.Count, "candidate", "candidates")}, up to size {found.Max(set => set.Size)}",
        });
        return ExitCodes.Done;
    }

    private int IndexOf(ParseResult parsed)
    {
        var (source, text) = IndexVariables.Select(name => (Name: name, Text: Environment.GetEnvironmentVariable(name)))
            .Prepend((Name: shard.Name, Text: parsed.GetValue(shard)))
            .FirstOrDefault(given => !string.IsNullOrEmpty(given.Text));
        return int.TryParse(text, out int index) ? index : throw new InputException(text is null
            ? $"give --shard, or run where {string.Join(" or ", IndexVariables)} is set."
            : $"{source} must be a shard's number, from 0, not '{text}'.");
    }
}
