using QCStream.Models;
using QCStream.Runs.Options;
using QCStream.Runtime;
using QCStream.Search.Queries.Every;
using QCStream.Search.Queries.Largest;
using QCStream.Storage;

namespace QCStream.Runs.Cluster;

/// <summary>Solves one shard from its own file: the graph is never opened. A signal leaves no result.</summary>
internal static class SolveStep
{
    /// <summary>Returns the finds, or null if the shard had been solved before.</summary>
    public static IReadOnlyList<Candidate>? Run(
        PlanFolder folder, int shard, RunSettings machine, CancellationToken signal)
    {
        using var activity = Telemetry.Source.StartActivity("shard")?.SetTag("qcstream.shard", shard);
        Plan plan = folder.ReadPlan();
        if (shard < 0 || shard >= plan.Shards.Count)
        {
            throw new InputException(
                $"{folder.Output}: there is no shard {shard}; --shard must be from 0 to {plan.Shards.Count - 1}.");
        }

        RunSettings settings = plan.SettingsOn(machine);
        settings.Validate();
        if (folder.ReadFound(plan, shard) == ShardState.Solved)
        {
            return null;
        }

        if (!Posix.MayWrite(folder.Root))
        {
            throw new InputException($"{folder.Root}: the folder is not writable; change its permissions.");
        }

        using Workspace workspace = settings.Limits.CreateWorkspace();
        List<Candidate> found;
        using (new StageClock().Enter(Stage.Solve))
        {
            long allItems = plan.Shards.Sum(other => (long)other.Items);
            using BinaryReader? regions = plan.HasRegions ? folder.OpenWork(plan, shard) : null;
            found = regions is null
                ? Search(folder.ReadWork(plan, shard), allItems, settings.Search, workspace, signal)
                : RegionShard.Solve(regions, settings.Search, workspace, signal);
        }

        signal.ThrowIfCancellationRequested();

        // A slow task of an earlier plan must not replace the result of today's.
        if (folder.ReadPlan().Id != plan.Id)
        {
            throw new InputException($"{folder.Output}: the plan was replaced meanwhile; solve shard {shard} again.");
        }

        folder.WriteFound(plan, shard, found);
        return found;
    }

    /// <summary>One pass over the items, or under a time limit as many as fit, each with other seeds.</summary>
    /// <param name="allItems">How many items share the run's step limit.</param>
    private static List<Candidate> Search(
        IEnumerable<WorkItem> items,
        long allItems,
        SearchOptions options,
        Workspace workspace,
        CancellationToken signal)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(signal);
        stop.CancelAfter(options.TimeLimit ?? Timeout.InfiniteTimeSpan);
        var stage = new SolveStage(options, workspace);
        long stepsEach = Math.Max(1, options.MaxSteps / Math.Max(1, allItems) ?? long.MaxValue);
        int target = Math.Max(options.MinSize, options.Target ?? int.MaxValue);
        List<Candidate> found = [];
        Dictionary<int, int> largestWith = [];
        for (int pass = 0; ; pass++)
        {
            Harvest harvest = stage.Run(
                items.Select(item => pass == 0 ? item : item with { Seed = Rng.Derive(item.Seed, pass) })
                    .Select(item => (Func<WorkItem>)(() => item)),
                stepsEach, target, stop.Token);
            Telemetry.Steps.Add(harvest.Steps);

            // Later passes mostly repeat earlier ones; a find is news if it is the largest for one of its members.
            List<Candidate> news =
                [.. harvest.Found.Where(find => find.Members.Any(v => largestWith.GetValueOrDefault(v) < find.Size))];
            foreach (var (v, size) in news.SelectMany(find => find.Members, (find, v) => (v, find.Size)))
            {
                largestWith[v] = Math.Max(largestWith.GetValueOrDefault(v), size);
            }

            found.AddRange(news);
            if (options is not { TimeLimit: not null, MaxSteps: null } || stop.IsCancellationRequested
                || harvest.Steps == 0 || news.Exists(find => find.Size >= target))
            {
                // Workers finish in any order, and the file must not show it.
                found.Sort((a, b) => a.Members.AsSpan().SequenceCompareTo(b.Members) is not 0 and var order
                    ? order
                    : string.CompareOrdinal(a.Solver, b.Solver));
                return found;
            }
        }
    }
}
