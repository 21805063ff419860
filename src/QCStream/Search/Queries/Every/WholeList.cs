using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Peeling;
using QCStream.Search.Proofs;
using QCStream.Search.Reduction;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// One pass that lists a graph's communities, largest first: GP_str cuts the graph into regions once, bands of sizes
/// are worked region by region, and an exact search of what is left finds what was missed or proves the list whole.
/// </summary>
internal sealed class WholeList : IDisposable
{
    /// <summary>The shares of the time that cutting the regions and the exact pass take, as measured.</summary>
    private const double CutShare = 0.3, ProofShare = 0.1;

    private readonly SearchRequest request;
    private readonly SearchOptions options;
    private readonly Model model;
    private readonly Regions regions;
    private readonly RegionGraph graph;
    private readonly Bands bands;
    private readonly CancellationToken stop;
    private readonly long maxSteps;
    private readonly int bound;
    private long proofSteps;

    /// <param name="bound">No community is larger. At least the least size.</param>
    public WholeList(SearchRequest request, int bound, long maxSteps, CancellationToken stop)
    {
        (this.request, options, model) = (request, request.Options, Model.Of(request.Options));
        (this.maxSteps, this.stop, this.bound, RemainderBound, NextSize) = (maxSteps, stop, bound, bound, bound);
        request.Observer.Searched(0);
        graph = Cut(request, stop);
        regions = graph.Regions;
        using var stage = request.Clock.Enter(Stage.Reduce);
        bands = new Bands(request, graph, bound);
        Telemetry.KernelVertices.Record(graph.VertexCount);
    }

    public CommunityList Accepted => bands.Accepted;

    public int BestSize => Accepted.Largest;

    /// <summary>No community of the vertices outside the list is larger.</summary>
    public int RemainderBound { get; private set; }

    public double Searched { get; private set; }

    /// <summary>The seeds of all larger sizes have had their turn.</summary>
    public int NextSize { get; private set; }

    /// <summary>Until the stop, where a clock sets it.</summary>
    public Func<double> SecondsLeft { get; init; } = () => double.PositiveInfinity;

    /// <summary>Whether the clock changed the order of the work.</summary>
    public bool WasHurried { get; private set; }

    public long Steps => bands.Steps + proofSteps;

    /// <summary>A list is not called whole while a community that overlaps it may be left.</summary>
    private int LeastBound => options.MinSize - (bands.HasUnlisted ? 0 : 1);

    /// <summary>The vertices that have enough neighbours to be members, by region. A plan may have cut them.</summary>
    public static RegionGraph Cut(SearchRequest request, CancellationToken stop)
    {
        var (options, model, workspace) = (request.Options, Model.Of(request.Options), request.Workspace);
        int count = request.Cores.SizeOf(Math.Max(model.MinDegree(options.MinSize), model.Connected ? 1 : 0));
        int size = options.Partitions is { } wanted ? (count / wanted) + 1 : ListTuning.RegionSize;
        Regions regions;
        using (request.Clock.Enter(Stage.Partition))
        {
            using BinaryReader? stored = request.Stash.TryOpen(Pass.Regions);
            if (stored is not null)
            {
                return new RegionGraph(stored, workspace);
            }

            regions = new Regions(request.Graph, request.Cores, count, size, request.CutsArbitrarily, workspace, stop);
        }

        using var stage = request.Clock.Enter(Stage.Reduce);
        request.Observer.Searched(CutShare / 2);
        return new RegionGraph(request.Graph, regions, workspace, stop);
    }

    /// <param name="seededFrom">Above this size only the hints are listed.</param>
    /// <param name="checkpoint">Called after each band, and at the end.</param>
    public void Run(IEnumerable<Candidate> hints, int seededFrom, Action checkpoint)
    {
        NextSize = Math.Min(bound, seededFrom);
        if (stop.IsCancellationRequested)
        {
            return;
        }

        using (request.Clock.Enter(Stage.Seed))
        {
            bands.Hint(hints);
            bands.Seed(NextSize);
        }

        if (WorkBands(checkpoint) && (Accepted.Count >= options.Top || WorkExactly()))
        {
            RemainderBound = bands.IsClosed ? LeastBound : bound;
            ProveRemainder();
            request.Observer.Searched(Searched = 1);
        }
        else
        {
            // The finds that wait for their turn are communities too, and a partial list is the better for them.
            bands.Seed(0);
            bands.ListWaiting(options.MinSize);
        }

        KeepTop();
        checkpoint();
    }

    /// <summary>The head with this list and its work, for a checkpoint. It owns nothing.</summary>
    public SearchOutcome Standing(SearchOutcome head) => head with
    {
        Communities = Accepted,
        RemainderBound = RemainderBound,
        Searched = Searched,
        Steps = head.Steps + Steps,
        Rounds = head.Rounds + bands.Rounds,
    };

    /// <summary>A new outcome: the list by rank, rechecked, and how the graph was cut.</summary>
    public SearchOutcome Describe(SearchOutcome head)
    {
        using var stage = request.Clock.Enter(Stage.Merge);
        CommunityList ranked = Accepted.Ranked(options.Top);
        Recheck.Require(request.Graph, model, ranked, bound, request.Workspace.Pool);
        var partitions = request.Workspace.AllocateTouched<int>(request.Graph.VertexCount);
        request.Workspace.Pool.For(regions.Count, (_, region) =>
        {
            for (int v = regions.StartOf(region); v < regions.StartOf(region + 1); v++)
            {
                partitions[regions.Vertices[v]] = region + 1;
            }
        });
        int floor = ranked.Count == options.Top ? ranked.Size(ranked.Count - 1) : options.MinSize;
        return Standing(head) with
        {
            Communities = ranked,
            Floor = floor,
            CoreVertices = request.Cores.SizeOf(model.HeartDegree(floor)),
            KernelVertices = graph.VertexCount,
            KernelEdges = graph.EdgeCount,
            Partitions = partitions,
            PartitionCount = regions.Count,
        };
    }

    public void Dispose()
    {
        bands.Dispose();
        graph.Dispose();
    }

    /// <summary>The least size of each band, from the bound down.</summary>
    private IEnumerable<int> LeastSizes()
    {
        for (int size = bound; size >= options.MinSize; size--)
        {
            yield return size = Math.Max(options.MinSize, size - (size / ListTuning.BandShare));
        }
    }

    private bool WorkBands(Action checkpoint)
    {
        double began = SecondsLeft();
        foreach (int next in LeastSizes().TakeWhile(_ => Accepted.Count < options.Top && !WasHurried))
        {
            WasHurried = next > options.MinSize && IsOutOfTime(began, SecondsLeft());
            int least = WasHurried ? options.MinSize : next;
            if (!Work(least, Phase.Band, ShareDownTo(least)) || BestSize >= options.Target)
            {
                return false;
            }

            NextSize = Math.Min(NextSize, least - 1);
            checkpoint();
        }

        return true;
    }

    /// <summary>
    /// Whether the bands cannot finish in time, and have had their share of it. Large communities cost the most for
    /// each member, so the rest is better spent on one last band of all sizes, which finishes some regions.
    /// </summary>
    private bool IsOutOfTime(double began, double left) =>
        options.Top == SearchOptions.All && Accepted.Count >= ListTuning.FirstRanks
        && left < began * ListTuning.LastShare && (began - left) * (1 - Searched) > left * (Searched - CutShare);

    private bool WorkExactly()
    {
        bool finished = Work(options.MinSize, Phase.Exact, 1 - (ProofShare / 2));
        while (finished && bands.ListLate())
        {
            finished = Work(options.MinSize, Phase.Exact, Searched);
        }

        return finished;
    }

    private bool Work(int least, Phase phase, double share)
    {
        double before = Math.Max(Searched, CutShare);
        bool finished = bands.Run(
            least, phase, maxSteps, done => request.Observer.Searched(before + (done * (share - before))), stop);
        Searched = finished ? share : Searched;
        return finished;
    }

    /// <summary>The work down to a size follows the edges of the core that holds such communities' hearts.</summary>
    private double ShareDownTo(int size)
    {
        long Edges(int least) => Enumerable.Range(1, request.Cores.Degeneracy)
            .Sum(core => (long)request.Cores.SizeOf(Math.Max(core, model.HeartDegree(least))));
        return CutShare + ((1 - CutShare - ProofShare) * Edges(size) / Math.Max(1, Edges(options.MinSize)));
    }

    /// <summary>
    /// Sets that are not compact may reach beyond any anchor's search, so the prover takes all that is left. What it
    /// finds is listed, and it starts again, within one patience for all.
    /// </summary>
    private void ProveRemainder()
    {
        while (RemainderBound > LeastBound && Accepted.Count < options.Top && !stop.IsCancellationRequested)
        {
            Candidate? missed;
            using (request.Clock.Enter(Stage.Prove))
            {
                using var rest = new Kernel(request.Graph, [bands.FreeVertices()], request.Workspace);
                using Cores cores = CorePeel.Run(rest.Graph, request.Workspace);
                using var prover = new Prover(rest.Graph, cores, model, request.Workspace);
                long steps = Math.Min(ListTuning.RemainderSteps - proofSteps, maxSteps - Steps);
                missed = steps > 0 ? prover.Advance(options.MinSize - 1, steps, stop) : null;
                missed = missed is null ? null : new([.. missed.Members.Select(v => rest.Vertices[v])], missed.Solver);
                proofSteps += prover.Steps + (rest.Graph.EdgeCount / ListTuning.EdgesPerStep) + 1;
                RemainderBound = Math.Min(RemainderBound, Math.Max(LeastBound, prover.UpperBound));
            }

            if (missed is null)
            {
                return;
            }

            bands.Hint([missed]);
            bands.ListWaiting(options.MinSize);
        }
    }

    /// <summary>The vertices of the communities past the top come free, and may extend those within it.</summary>
    private void KeepTop()
    {
        if (Accepted.Count > options.Top)
        {
            using CommunityList top = Accepted.Ranked(options.Top);
            bands.Restart(top);
            foreach (int least in LeastSizes())
            {
                bands.ListWaiting(least);
            }

            RemainderBound = bound;
        }
    }
}
