using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Runs.Checkpoints;
using QCStream.Runs.Options;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;
using QCStream.Search.Queries.Largest;

namespace QCStream.Runs.Cluster;

/// <summary>
/// Ingests, peels, seeds, reduces and partitions, and deals the first round's work to shards. The same graph and
/// options give the same plan, so planning again keeps the shards that are solved.
/// </summary>
internal static class PlanStep
{
    public const int MostShards = 100_000;

    public static Plan Run(RunSettings settings, int shards, RunObserver observer, CancellationToken cancel)
    {
        using var activity = Telemetry.Source.StartActivity("plan");
        string stamp = InputStamp.Of(GraphLoader.ExpandInputs(settings.Inputs));
        using var output = OutputFolder.Open(settings.OutputFolder);
        var folder = new PlanFolder(settings.OutputFolder);
        if (settings.Resume && Finished(folder, settings, stamp, shards) is { } finished)
        {
            observer.Notice("keeping the plan, which has this input and these options");
            return finished;
        }

        using Workspace workspace = settings.Limits.CreateWorkspace(spillTo: output.Work);
        var clock = new StageClock();
        using StoredGraph graph = Ingest(settings, folder, workspace, observer, clock, cancel);
        using Cores cores = Peel(graph, workspace, observer, clock, cancel);
        var request = new SearchRequest(graph.Csr, cores, settings.Search, workspace)
        {
            Clock = clock,
            Observer = observer,
            Signal = cancel,
        };

        // The deal needs every estimate, and the items may not fit into memory together.
        using var spool = new BufferedStream(workspace.CreateScratchFile(), 1 << 16);
        using var writer = new BinaryWriter(spool);
        List<long> work = [], starts = [0];
        foreach (WorkItem item in CommunitySearch.Plan(request, shards))
        {
            cancel.ThrowIfCancellationRequested();
            item.Write(writer);
            work.Add(item.EstimatedWork);
            starts.Add(spool.Position);
        }

        cancel.ThrowIfCancellationRequested();
        using var stage = clock.Enter(Stage.Write);
        File.Delete(folder.Manifest);
        List<PlannedShard> planned = [];
        foreach (List<int> hand in ShardBalance.Deal(work, shards))
        {
            cancel.ThrowIfCancellationRequested();
            observer.Progress(Stage.Write, planned.Count, shards);
            string checksum = folder.WriteWork(planned.Count, hand.Count, file => hand.ForEach(item =>
            {
                byte[] bytes = new byte[starts[item + 1] - starts[item]];
                spool.Position = starts[item];
                spool.ReadExactly(bytes);
                file.Write(bytes);
            }));
            long length = new FileInfo(folder.WorkOf(planned.Count)).Length;
            planned.Add(new PlannedShard(hand.Count, hand.Sum(item => work[item]), length, checksum));
        }

        Plan plan = Plan.Of(settings, stamp, graph.Fingerprint, planned);
        folder.Sweep(plan);
        folder.WritePlan(plan);
        return plan;
    }

    private static Plan? Finished(PlanFolder folder, RunSettings settings, string stamp, int shards) =>
        File.Exists(folder.Manifest) && File.Exists(folder.Graph) && folder.ReadPlan() is var plan
        && stamp.Length > 0 && plan.InputStamp == stamp && plan.Options.SequenceEqual(Plan.OptionsOf(settings))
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
        StoredGraph graph, Workspace workspace, RunObserver observer, StageClock clock, CancellationToken cancel)
    {
        using var stage = clock.Enter(Stage.Peel);
        observer.Progress(Stage.Peel, 0, 0);
        return CorePeel.Run(graph.Csr, workspace, cancel);
    }
}
