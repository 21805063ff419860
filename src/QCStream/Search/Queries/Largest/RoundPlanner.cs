using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Merging;
using QCStream.Search.Partitioning;
using QCStream.Search.Reduction;
using QCStream.Search.Seeding;

namespace QCStream.Search.Queries.Largest;

/// <summary>
/// The stages before the workers: seed, reduce and partition turn the ranking into a round's work items.
/// </summary>
internal sealed class RoundPlanner(SearchRequest request, SearchSchedule schedule, Ranking ranking) : IDisposable
{
    private readonly Csr graph = request.Graph;
    private readonly SearchOptions options = request.Options;
    private readonly Model model = Model.Of(request.Options);
    private readonly Halo[] halos = new Halo[request.Workspace.Threads];
    private Seeder? seeder;
    private Subgraph? whole;
    private Kernel? kernel;
    private bool swept;

    /// <summary>The latest round's kernel and groups.</summary>
    public KernelMap Map { get; private set; } = KernelMap.Empty;

    /// <summary>What the latest plan cost, as steps of local search that would have taken about as long.</summary>
    public long Effort { get; private set; }

    /// <summary>
    /// New seeds: sampled ones while scouting, then from the whole graph, then from what the top leaves.
    /// </summary>
    public List<int[]> Seeds(int level, bool scouting, CancellationToken stop)
    {
        if (schedule.IsOneGroup)
        {
            return [];
        }

        using var stage = request.Clock.Enter(Stage.Seed);
        seeder ??= new Seeder(graph, request.Cores, model, schedule.SeedBar(options.MinSize - 1, request.Cores) + 1,
            request.Workspace, request.Observer, request.Stash);
        if (scouting)
        {
            return seeder.Scout(schedule.ScoutCount);
        }

        bool first = !swept;
        swept = true;
        int bar = !request.Reduces ? options.MinSize - 1
            : level >= SearchTuning.SettledLevel ? schedule.SeedBar(ranking.Floor, request.Cores)
            : ranking.Floor;
        bool lowered = bar < ranking.Floor || !request.Reduces;
        IEnumerable<Candidate> excluded = first ? [] : lowered ? ranking.All : ranking.Top;
        return seeder.Find(schedule.SeedCount(level, ranking.Floor, first), lowered ? 0 : options.Top, bar,
            excluded.SelectMany(found => found.Members), stop);
    }

    /// <summary>The round's items. They stay valid until the next call.</summary>
    /// <param name="atLeast">Items are repeated with other random seeds until there are this many.</param>
    public List<Func<WorkItem>> Items(List<int[]> seeds, int level, int atLeast, CancellationToken stop)
    {
        List<Site> sites =
            [.. schedule.Sites(ranking, seeds, level).Where(site => site.Members.Length < Subgraph.MaxVertices)];
        Site leftovers = schedule.Leftovers(ranking.Floor, level);
        ulong seed = Rng.Derive((ulong)options.Seed, level);
        return schedule.IsOneGroup
            ? OneGroup(sites, leftovers, seed, Math.Max(atLeast, schedule.ItemCount(level)))
            : Groups(sites, leftovers, seed, atLeast, stop);
    }

    public void Dispose()
    {
        seeder?.Dispose();
        kernel?.Dispose();
    }

    private List<Func<WorkItem>> OneGroup(List<Site> sites, Site leftovers, ulong seed, int count)
    {
        if (whole is null)
        {
            using var stage = request.Clock.Enter(Stage.Partition);
            whole = Subgraph.Induce(graph, [.. Enumerable.Range(0, graph.VertexCount)], request.Workspace.Pool);
            Map = new KernelMap(whole.Vertices, new int[whole.Count], 1, whole.EdgeCount);
        }

        Effort = whole.Count;
        int[] claims = ranking.Claims.Span.ToArray(), none = new int[whole.Count];

        // Even variants improve the incumbents; odd ones start afresh.
        return [.. Enumerable.Range(0, count).Select(variant => (Func<WorkItem>)(() => variant % 2 == 0
            ? new WorkItem(whole, claims, [.. sites], leftovers, Rng.Derive(seed, variant), variant)
            : new WorkItem(whole, none, [], leftovers, Rng.Derive(seed, variant), variant)))];
    }

    private List<Func<WorkItem>> Groups(
        List<Site> sites, Site leftovers, ulong seed, int atLeast, CancellationToken stop)
    {
        var around = new int[sites.Count][];
        using (request.Clock.Enter(Stage.Reduce))
        {
            var overlap = Fraction.Of(options.MaxOverlap);
            request.Workspace.Pool.For(sites.Count, (worker, index) => around[index] = stop.IsCancellationRequested
                ? []
                : (halos[worker] ??= new Halo(graph, request.Cores, overlap, ranking.Claims)).Around(sites[index]));
            if (sites.Count == 0 || stop.IsCancellationRequested)
            {
                return [];
            }

            kernel?.Dispose();
            kernel = new Kernel(
                graph, request.Reduces ? around : [[.. Enumerable.Range(0, graph.VertexCount)]], request.Workspace);
            Telemetry.KernelVertices.Record(kernel.Vertices.Length);
            Effort = schedule.PlanSteps(kernel.Vertices, request.Workspace.Pool);
        }

        using var stage = request.Clock.Enter(Stage.Partition);
        var partition = new Partition(kernel, sites, around, options.Partitions, seed, request.Workspace);
        Map = new KernelMap(kernel.Vertices, partition.Assignment, partition.Count, kernel.Graph.EdgeCount);
        var tiles = partition.Tiles();
        int copies = (atLeast + tiles.Count - 1) / tiles.Count;
        return [.. tiles.SelectMany((tile, index) => Enumerable.Range(0, copies).Select(copy => (Func<WorkItem>)(() =>
        {
            int[] vertices = Array.ConvertAll(tile.Vertices, v => kernel.Vertices[v]);
            var matrix = new Subgraph(vertices, [.. Subgraph.Induce(kernel.Graph, tile.Vertices).Bits]);
            int[] claims = Array.ConvertAll(vertices, v => ranking.Claims[v]);
            ulong own = Rng.Derive(Rng.Derive(seed, index), copy);
            return new WorkItem(matrix, claims, tile.Sites, leftovers, own, 2 * copy);
        })))];
    }
}
