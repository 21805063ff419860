using System.CommandLine;
using System.Text.Json.Nodes;
using QCStream.Cli.Commands;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;
using QCStream.Runs;
using QCStream.Runs.Cluster;
using QCStream.Runs.Results;

namespace QCStream.Cli.Cluster;

internal sealed class SubmitCommand : ShardingCommand
{
    private readonly Option<string[]> sbatch = new("--sbatch")
    {
        Description = "One option for sbatch, such as --sbatch=--partition=long, or for one step, such as "
            + "--sbatch=solve:--mem=2G. May be repeated.",
        HelpName = "[STEP:]OPTION",
    };

    private readonly Switch wait = new("--wait", "Wait for the merge, and print the result.");

    private readonly Switch dryRun =
        new("--dry-run", "Submit nothing; print a shell script that would, with the jobs' scripts in it.");

    public SubmitCommand()
        : base("submit", "Run plan, solve and merge as Slurm jobs, over a folder that all nodes share.")
    {
        Add(sbatch);
        Add(wait);
        Add(dryRun);
    }

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        RunSettings settings = ForNodes(Settings.Bind(parsed));
        string[] options = parsed.GetValue(sbatch) ?? [];
        var chain = new SlurmChain(settings, Shards(parsed), options, ThisProgram());
        if (parsed.GetValue(dryRun))
        {
            context.Out.Write(chain.ToScript());
            return ExitCodes.Done;
        }

        // An input may be the output of a job that the plan waits for.
        chain.Folder.Prepare(chain.WaitsForUsersJobs ? null : settings);
        DateTime before = chain.Folder.MergedAt;
        List<SlurmId> ids = SlurmClient.Submit(chain.Jobs, context.Observer.Notice, context.Signal);
        var named = chain.Jobs.Zip(ids, (job, id) => KeyValuePair.Create(job.Name, (JsonNode?)id.Id)).ToList();
        bool json = Settings.Json(parsed);
        if (!json)
        {
            named.ForEach(job => context.Out.WriteLine($"{job.Key} {job.Value}"));
        }
        else if (parsed.GetValue(wait))
        {
            named.ForEach(job => context.Observer.Notice($"{job.Key} is job {job.Value}"));
        }
        else
        {
            context.Out.WriteLine(new JsonObject(named).ToJsonString());
        }

        return parsed.GetValue(wait) ? Await(chain.Folder, ids, before, json, context) : ExitCodes.Done;
    }

    private static int Await(ShardedRun folder, List<SlurmId> ids, DateTime before, bool json, CommandContext context)
    {
        string? state;
        try
        {
            state = SlurmClient.WaitFor(ids[^1], context.Observer.Notice, context.Signal);
        }
        catch (OperationCanceledException)
        {
            context.Observer.Notice(
                $"the jobs go on; to end them, run scancel {string.Join(' ', ids.Select(job => job.Id))}");
            return ExitCodes.Done;
        }

        // Where Slurm has forgotten the job, only a new run.json tells that it finished.
        if (state is "COMPLETED" || (state is null && folder.MergedAt != before))
        {
            var result = StoredResult.Open(folder.Output);
            Summary.Print(result, json, context.Out);
            return result.IsComplete ? ExitCodes.Done : ExitCodes.Failed;
        }

        string how = state switch
        {
            null => "without a result",
            "CANCELLED" => "as CANCELLED, as it does when the plan fails",
            _ => $"as {state}",
        };
        StandardStreams.WriteError($"the merge job {ids[^1].Id} ended {how}; the logs in {folder.Logs} say why.");
        return ExitCodes.Failed;
    }

    private static RunSettings ForNodes(RunSettings settings) =>
        settings.Inputs.Concat(settings.Read.Remove).Contains("-")
        ? throw new InputException("a Slurm job cannot read this standard input; save it to a file that the nodes see.")
        : settings with
        {
            Inputs = [.. settings.Inputs.Select(Path.GetFullPath)],
            Previous = settings.Previous is { } previous ? Path.GetFullPath(previous) : null,
            Read = settings.Read with { Remove = [.. settings.Read.Remove.Select(Path.GetFullPath)] },
            Output = Path.GetFullPath(settings.OutputFolder),
            Limits = settings.Limits with
            {
                WorkDirectory = settings.Limits.WorkDirectory is { } scratch ? Path.GetFullPath(scratch) : null,
            },
        };

    private static string[] ThisProgram() => Path.GetFileNameWithoutExtension(Environment.ProcessPath) is "dotnet"
        ? [Environment.ProcessPath!, Path.Combine(AppContext.BaseDirectory, "qcstream.dll")]
        : [Environment.ProcessPath!];
}
