using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// The list as it grows, one band of sizes at a time. In a round every open region is worked on its own and the seams
/// are settled; a region whose proposals all won is done with the band.
/// </summary>
internal sealed class Bands : IDisposable
{
    private readonly SearchRequest request;
    private readonly ListContext list;
    private readonly Seams seams;
    private readonly Region[] regions;
    private readonly RegionWorker?[] workers;
    private bool isSeeded;

    public Bands(SearchRequest request, RegionGraph graph, int bound)
    {
        this.request = request;
        list = new ListContext(graph, request.Options, bound, request.Workspace);
        seams = new Seams(list);
        workers = new RegionWorker[request.Workspace.Threads];
        Accepted = new CommunityList(request.Workspace);
        regions = [.. Enumerable.Range(0, graph.Regions.Count)
            .Select(index => new Region(index, graph.Regions.StartOf(index), graph.Regions.StartOf(index + 1)))];
    }

    /// <summary>In the order of their acceptance, which is nearly by size.</summary>
    public CommunityList Accepted { get; private set; }

    public long Steps { get; private set; }

    public int Rounds { get; private set; }

    /// <summary>Whether the exact pass has shown that no community is left among the free vertices.</summary>
    public bool IsClosed => regions.All(region => region is { Unproved: not null, IsOpen: false });

    /// <summary>Whether it may have left one that overlaps the list.</summary>
    public bool HasUnlisted =>
        list.Options.MaxOverlap > 0 && regions.Any(region => region.IsOpen || region.HasUnlisted);

    /// <summary>Gives each anchor its first turn, at this size at most. With 0, only what waits is listed.</summary>
    public void Seed(int largest)
    {
        isSeeded = largest > 0;
        request.Workspace.Pool.For(regions.Length, (_, index) =>
        {
            for (int v = regions[index].Start; v < regions[index].End; v++)
            {
                list.Turns[v] = (ushort)Math.Min(largest, list.Promise.Of(list.Graph.Later(v).Length + 1));
            }
        });
    }

    /// <summary>Deals sets of the whole graph to the region of a member. They need not qualify.</summary>
    public void Hint(IEnumerable<Candidate> hints)
    {
        Regions numbering = list.Graph.Regions;
        foreach (Candidate hint in hints)
        {
            if (Array.FindIndex(hint.Members, v => numbering.Numbers[v] != 0) is >= 0 and var member)
            {
                regions[numbering.RegionOf(numbering.Numbers[hint.Members[member]] - 1)].Hints.Add(list.Hints.Count);
                list.Hints.Add(hint.Members, hint.Solver);
            }
        }

        request.Workspace.Pool.For(regions.Length, (_, index) => regions[index].Hints.Sort(
            (one, other) => (list.Hints.Size(one), other).CompareTo((list.Hints.Size(other), one))));
    }

    /// <summary>Lists the communities of at least this size. False if a stop or the steps cut that short.</summary>
    /// <param name="progress">Hears the share of the regions that have been worked once.</param>
    public bool Run(int least, Phase phase, long maxSteps, Action<double> progress, CancellationToken stop)
    {
        int done = 0;
        Stage stage = phase == Phase.Exact ? Stage.Prove : Stage.Solve;
        if (phase == Phase.Exact)
        {
            list.Claims.Taken.Span.CopyTo(list.Claims.TakenBefore.Span);
        }

        for (Region[] open = regions; open.Length > 0; open = Array.FindAll(open, region => !region.IsSettled))
        {
            if (Steps >= maxSteps || stop.IsCancellationRequested)
            {
                return false;
            }

            list.IsAtFirstRanks = isSeeded && Accepted.Count < ListTuning.FirstRanks;
            long each = Math.Max(1, (maxSteps - Steps) / open.Length);
            using (request.Clock.Enter(stage))
            {
                request.Workspace.Pool.For(open.Length, (worker, index) =>
                {
                    (workers[worker] ??= new RegionWorker(list, seams)).Work(open[index], least, phase, each, stop);
                    progress(Math.Min(1, (double)Interlocked.Increment(ref done) / regions.Length));
                });
            }

            using (request.Clock.Enter(Stage.Merge))
            {
                seams.Settle(open, Accepted);
            }

            long steps = open.Sum(region => region.Steps);
            Telemetry.Steps.Add(steps);
            (Steps, Rounds) = (Steps + steps, Rounds + 1);
            request.Observer.Progress(stage, Steps, request.Options.MaxSteps ?? 0);
        }

        return true;
    }

    /// <summary>Lists the hints and the finds that wait. Without seeds this is brief, so no limit applies.</summary>
    public void ListWaiting(int least, Phase phase = Phase.Band) =>
        Run(least, phase, long.MaxValue, _ => { }, CancellationToken.None);

    /// <summary>
    /// Lists the late finds of an exact pass, and says whether there were any. A set that can be listed afterwards
    /// either holds a freed vertex or could be listed before, so the next pass takes just those and the postponed.
    /// </summary>
    public bool ListLate()
    {
        if (TakeLate() is not { Length: > 0 } late)
        {
            return false;
        }

        using var eviction = new Eviction(list, request.Graph, Accepted);
        while (MakeRoom(eviction, late))
        {
            ListWaiting(list.Options.MinSize, Phase.Refit);
            late = TakeLate();
        }

        foreach (int v in eviction.Freed)
        {
            regions[list.Graph.Regions.RegionOf(v)].Postponed.Add(v);
        }

        foreach (Region region in regions)
        {
            region.Unproved = [.. region.Postponed];
            region.Postponed.Clear();
        }

        return list.HasEvicted = true;
    }

    /// <summary>Forgets the list and all that waits, and starts again from these sets alone.</summary>
    public void Restart(IEnumerable<Candidate> hints)
    {
        list.Claims.Clear();
        Seed(0);
        foreach (Region region in regions)
        {
            list.Shelves.Clear(region.Waiting);
            list.Shelves.Clear(region.Proposals);
            region.Hints.Clear();
            (region.Unproved, region.IsOpen, region.HasUnlisted) = (null, false, false);
        }

        Hint(hints);
        Accepted.Dispose();
        Accepted = new CommunityList(request.Workspace);
    }

    /// <summary>The vertices of the whole graph that could be members and are in no community.</summary>
    public int[] FreeVertices() => [.. Enumerable.Range(0, list.Graph.VertexCount)
        .Where(v => !list.Claims.IsTaken(v)).Select(v => list.Graph.Regions.Vertices[v])];

    public void Dispose()
    {
        Array.ForEach(workers, worker => worker?.Dispose());
        seams.Dispose();
        list.Dispose();
        Accepted.Dispose();
    }

    /// <summary>Once no find is late, a community that a freed vertex extends is one. False if there is none.</summary>
    private bool MakeRoom(Eviction eviction, Candidate[] late)
    {
        using var stage = request.Clock.Enter(Stage.Merge);
        late = late.Length > 0 ? late : eviction.Extensions();
        Hint([.. late, .. eviction.MakeRoom(late)]);
        return late.Length > 0;
    }

    private Candidate[] TakeLate()
    {
        Candidate[] late = [.. regions.SelectMany(region => region.Late)];
        Array.ForEach(regions, region => region.Late.Clear());
        return late;
    }
}
