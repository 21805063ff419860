using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Runs.Checkpoints;
using QCStream.Runs.Nights;
using QCStream.Runs.Options;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;
using QCStream.Search.Queries.Lists;
using QCStream.Search.Queries.Papers;

namespace QCStream.Runs.Cluster;

/// <summary>
/// Ingests and peels, and deals the regions to shards. The same graph and options give the same plan, so planning
/// again keeps the shards that are solved.
/// </summary>
internal static class PlanStep
{
    public const int MostShards = 100_000;

    public static Plan Run(RunSettings settings, int shards, RunObserver observer, CancellationToken cancel)
    {
        using var activity = Telemetry.Source.StartActivity("plan");
        string stamp = InputStamp.Of(GraphLoader.FilesOf(settings.Inputs, settings.Read));
        using var output = OutputFolder.Open(settings.OutputFolder);
        var folder = new PlanFolder(settings.OutputFolder);
        if (settings.Previous is { } previous)
        {
            // The merge continues it, perhaps from another folder, and should not be the first to find it unusable.
            Continuation.Open(settings, RunObserver.Silent)?.RequireIntact();
            settings = settings with { Previous = Path.GetFullPath(previous) };
        }

        bool keepsNow = settings.Resume && ReadingOptions.FollowsClock(settings.Read) && File.Exists(folder.Manifest);
        settings = ReadingOptions.WithNow(settings, DateTimeOffset.UtcNow, keepsNow ? folder.ReadPlan().Pairs : null);
        if (settings.Resume && Finished(folder, settings, stamp, shards) is { } finished)
        {
            observer.Notice("keeping the plan, which has this input and these options"
                + (keepsNow ? ", and its time for now in --where" : ""));
            return finished;
        }

        using Workspace workspace = settings.Limits.CreateWorkspace(spillTo: output.Work);
        var clock = new StageClock();
        using StoredGraph graph = Ingest(settings, folder, workspace, observer, clock, cancel);
        FileStash passes = folder.PassesOf(graph.Fingerprint, settings, observer);
        using Cores cores = Peel(graph, workspace, passes, observer, clock, cancel);
        var request = new SearchRequest(graph.Csr, cores, settings.Search, workspace)
        {
            Clock = clock,
            Observer = observer,
            Signal = cancel,
        };

        List<PlannedShard> planned = DealRegions(request, folder, passes, shards);
        passes.Flush(now: true);
        Plan plan = Plan.Of(settings, stamp, graph.Fingerprint, planned);
        folder.Sweep(plan);
        folder.WritePlan(plan);
        return plan;
    }

    private static List<PlannedShard> DealRegions(
        SearchRequest request, PlanFolder folder, FileStash passes, int shards)
    {
        if (request.Options.WholeGraph)
        {
            WholeGraphSearch.Require(request.Graph);
        }

        // A graph that is searched as one matrix goes whole to every shard, and each searches with another seed.
        bool isWhole = request.Options.WholeGraph || ListTuning.IsDense(request.Graph);
        using OrientedGraph graph = Anchors.CutAll(request, isWhole ? 1 : shards, request.Signal);
        request.Signal.ThrowIfCancellationRequested();
        using var stage = request.Clock.Enter(Stage.Write);
        File.Delete(folder.Manifest);
        Workspace workspace = request.Workspace;
        RegionShard[] hands = RegionShard.Deal(graph.Regions!, request.Cores, shards, workspace.Pool);
        var (planned, places) = (new PlannedShard[shards], new NativeArray<int>?[workspace.Threads]);
        int written = 0;
        try
        {
            // The merge's files are the largest, so they start first.
            workspace.Pool.For(shards + 1, (worker, item) =>
            {
                request.Signal.ThrowIfCancellationRequested();
                if (item == 0)
                {
                    passes.Put(Pass.Regions, graph.Write);
                    passes.Flush(now: true);
                    return;
                }

                var (shard, hand) = (item - 1, hands[item - 1]);
                NativeArray<int> scratch = places[worker] ??= workspace.Allocate<int>(graph.VertexCount);
                string checksum = folder.WriteRegions(shard, file => hand.Write(file, graph, scratch));
                planned[shard] = new(hand.Count, hand.Work, new FileInfo(folder.WorkOf(shard)).Length, checksum);
                request.Observer.Progress(Stage.Write, Interlocked.Increment(ref written), shards);
            });
            return [.. planned];
        }
        finally
        {
            Array.ForEach(places, scratch => scratch?.Dispose());
        }
    }

    private static Plan? Finished(PlanFolder folder, RunSettings settings, string stamp, int shards) =>
        File.Exists(folder.Manifest) && File.Exists(folder.Graph) && folder.ReadPlan() is var plan
        && stamp.Length > 0 && plan.InputStamp == stamp && plan.Options.SequenceEqual(RunOptions.Deciding(settings))
        && plan.Shards.Count == shards && Enumerable.Range(0, shards).All(shard => folder.HasWork(plan, shard))
            ? plan
            : null;

    private static StoredGraph Ingest(
        RunSettings settings,
        PlanFolder folder,
        Workspace workspace,
        RunObserver observer,
        StageClock clock,
        CancellationToken cancel)
    {
        using var stage = clock.Enter(Stage.Ingest);
        Directory.CreateDirectory(folder.Root);
        return GraphLoader.Load(
            settings.Inputs, settings.Read, workspace, observer, cancel, folder.Graph, durable: true);
    }

    private static Cores Peel(
        StoredGraph graph,
        Workspace workspace,
        Stash passes,
        RunObserver observer,
        StageClock clock,
        CancellationToken cancel)
    {
        using var stage = clock.Enter(Stage.Peel);
        observer.Progress(Stage.Peel, 0, 0);
        return Cores.Of(graph.Csr, workspace, passes, cancel);
    }
}
