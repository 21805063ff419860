using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Solvers;
using QCStream.Search.Solvers.Catalog;
using static QCStream.Search.Queries.Lists.ListTuning;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// Deepens the list of a dense graph. Every halo is the whole graph there, and the best communities come from fresh
/// starts and not from seeds, so all workers search one shared matrix. Each task makes a list of its own: even ones
/// improve the listed communities, and odd ones start afresh.
/// </summary>
internal sealed class Restarts(SearchRequest request)
{
    /// <summary>One restart of NuQClq. A named heuristic gets more: the genetic ones learn slowly.</summary>
    private const int LeastPatience = 4000, NamedPatience = 16_000;

    /// <summary>A search grows to about a second, and no longer.</summary>
    private const int MostPatience = 1 << 21;

    /// <summary>Tasks that gain run longer than others, so a large server needs a few for each core.</summary>
    private const int LeastTasks = 2, MostTasks = 128;

    /// <summary>Up to this level <c>auto</c> gets more tasks instead of longer ones.</summary>
    private const int SpreadLevel = 2;

    private readonly SearchOptions options = request.Options;
    private readonly Model model = Model.Of(request.Options);
    private readonly ISolver?[] solvers = new ISolver[request.Workspace.Threads];
    private readonly Subgraph graph =
        Subgraph.Induce(request.Graph, [.. Enumerable.Range(0, request.Graph.VertexCount)], request.Workspace.Pool);

    /// <param name="ranked">The first ranks, largest first.</param>
    /// <param name="top">How many ranks each task makes.</param>
    /// <param name="floor">The size that a community must beat to be among those.</param>
    public Finds Run(
        IReadOnlyList<Candidate> ranked, int top, int floor, int level, long maxSteps, CancellationToken stop)
    {
        // Restarts are independent, so auto first spreads its growing effort. A named heuristic needs the length first.
        bool named = IsNamedHeuristic(options);
        long tasks = Math.Min(MostTasks, Doubled(LeastTasks, named ? level / 2 : 2 * level));
        long patience = Math.Min(MostPatience,
            named ? Doubled(NamedPatience, level) : Doubled(LeastPatience, Math.Max(0, level - SpreadLevel)));
        var finds = new Finds[Math.Min(tasks, maxSteps)];
        using var halt = CancellationTokenSource.CreateLinkedTokenSource(stop);
        WorkQueue.Run(request.Workspace.Pool, [.. Enumerable.Range(0, finds.Length)], (int worker, int variant) =>
        {
            var task = new SearchTask(graph, model, Rng.Derive(Rng.Derive((ulong)options.Seed, level), variant))
            {
                Patience = patience,
                MaxSteps = maxSteps / finds.Length,
                Target = TargetOf(options),
                Variant = variant,
                Stop = halt.Token,
            };
            ISolver solver = solvers[worker] ??= SolverCatalog.Create(options.Solver, options.Parameters);
            finds[variant] = List(solver, task, variant % 2 == 0 ? ranked : [], top, floor);
            if (finds[variant].Communities.Any(found => found.Size >= task.Target))
            {
                halt.Cancel();
            }
        });
        return Finds.Of(finds);
    }

    /// <summary>
    /// Searches from each start in turn, and then among the vertices that are left, down to the floor.
    /// </summary>
    private Finds List(ISolver solver, SearchTask task, IReadOnlyList<Candidate> starts, int top, int floor)
    {
        var holders = new int[graph.Count];
        void Claim(int[] members) => Array.ForEach(members, v => holders[v] = Math.Max(holders[v], members.Length));
        starts.ToList().ForEach(start => Claim(start.Members));
        List<Finds> finds = [];
        long steps = 0;
        for (int rank = 0; rank < top && steps < task.MaxSteps && !task.Stop.IsCancellationRequested; rank++)
        {
            int[] own = rank < starts.Count ? starts[rank].Members : [];
            int[] start = own.Length > 0 ? own
                : new MatrixPeel(model).Community(graph, [.. graph.Vertices.Where(v => holders[v] == 0)]);
            int[] view = ViewOf(start, v => holders[v] <= own.Length);
            if (start.Length == 0 || view.Length < 2)
            {
                break;
            }

            bool fromScratch = own.Length == 0 && (IsNamedHeuristic(options) || task.Variant % 2 == 1);
            SolverResult found = solver.Search(task with
            {
                Graph = view.Length == graph.Count ? graph : graph.Restrict(Bitset.Of(view, graph.Words)),
                Seed = Rng.Derive(task.Seed, rank),
                Start = fromScratch ? [] : [.. start.Select(v => Array.BinarySearch(view, v)).Where(v => v >= 0)],
                Patience = task.Patience / Math.Min(1 + rank, Leaders),
                MaxSteps = task.MaxSteps - steps,
            });
            int[] members = [.. found.Members.Select(v => view[v]).Order()];
            bool isNews = members.Length > (own.Length > 0 ? own.Length : floor);
            finds.Add(new Finds(isNews ? [new(members, found.Solver)] : [], Math.Max(1, found.Steps), found.FoundAt));
            steps += finds[^1].Steps;
            if (isNews)
            {
                Array.ForEach(own, v => holders[v] = holders[v] == own.Length ? 0 : holders[v]);
                Claim(members);
            }

            if (members.Length >= task.Target || (!isNews && own.Length == 0))
            {
                break;
            }
        }

        return Finds.Of(finds);
    }

    /// <summary>
    /// The free vertices, and as many others as may overlap: the members first, then the best linked.
    /// </summary>
    private int[] ViewOf(int[] start, Func<int, bool> isFree)
    {
        ulong[] set = Bitset.Of(start, graph.Words);
        return [.. graph.Vertices.Where(v => !isFree(v))
            .OrderByDescending(v => Bitset.Contains(set, v) ? int.MaxValue : Bitset.CountCommon(graph.Row(v), set))
            .Take((int)Fraction.Of(options.MaxOverlap).Floor(start.Length))
            .Concat(graph.Vertices.Where(isFree)).Order()];
    }
}
