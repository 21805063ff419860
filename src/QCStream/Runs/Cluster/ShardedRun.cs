using QCStream.Ingest;
using QCStream.Models;
using QCStream.Runs.Results;
using QCStream.Runtime;

namespace QCStream.Runs.Cluster;

/// <summary>A run in three steps over one shared folder: the cluster commands' one way into the pipeline.</summary>
internal sealed class ShardedRun(string output)
{
    public const int MostShards = PlanStep.MostShards;

    private readonly PlanFolder folder = new(output);

    public string Output => output;

    public string Logs => folder.Logs;

    /// <summary>When a merge last left a result.</summary>
    public DateTime MergedAt => File.GetLastWriteTimeUtc(Path.Combine(output, ResultFolder.Record));

    public static Plan Plan(RunSettings settings, int shards, RunObserver observer, CancellationToken signal) =>
        PlanStep.Run(settings, shards, observer, signal);

    /// <summary>Refuses missing inputs and an unusable folder before any job is queued.</summary>
    public void Prepare(RunSettings? settings)
    {
        if (settings is not null)
        {
            GraphLoader.FilesOf(settings.Inputs, settings.Read);
        }

        using (OutputFolder.Open(output))
        {
            Directory.CreateDirectory(Logs);
        }
    }

    /// <summary>Returns the finds, or null if the shard had been solved before.</summary>
    public IReadOnlyList<Candidate>? Solve(int shard, RunSettings machine, CancellationToken signal) =>
        SolveStep.Run(folder, shard, machine, signal);

    public StoredResult Merge(RunSettings machine, RunObserver observer, CancellationToken signal) =>
        MergeStep.Run(folder, machine, observer, signal);
}
