using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Reduction;
using QCStream.Search.Solvers;
using QCStream.Search.Solvers.Catalog;

namespace QCStream.Search.Queries.Largest;

/// <summary>
/// Extracts communities from a work item: from each site in turn, then from what they leave, down to the floor.
/// After a gain the search's view moves with the community. One instance serves one thread.
/// </summary>
internal sealed class GroupWorker(SearchOptions options)
{
    private readonly Model model = Model.Of(options);
    private readonly Focus focus = new(Fraction.Of(options.MaxOverlap), !options.AllowDisconnected);
    private readonly ISolver solver = SolverCatalog.Create(options.Solver, options.Parameters);
    private readonly MatrixPeel peel = new(Model.Of(options));
    private readonly bool buildsOwnStart = SearchSchedule.IsNamedHeuristic(options);

    /// <summary>The finds that are news, in the whole graph's numbers, and the steps spent.</summary>
    public (List<SolverResult> Finds, long Steps) Solve(WorkItem item, long maxSteps, int target, CancellationToken stop)
    {
        var visit = new Visit(item, maxSteps, target, stop);
        int listed = 0;
        foreach (Site site in item.Sites.TakeWhile(_ => visit.GoesOn))
        {
            int size = Math.Max(site.Size, Improve(visit, site, fresh: site.Size == 0));
            listed += size > item.Leftovers.Size || site.Size == item.Leftovers.Size ? 1 : 0;
        }

        for (; listed < options.Top && visit.GoesOn; listed++)
        {
            int[] free = [.. Enumerable.Range(0, item.Graph.Count).Where(v => visit.Claims[v] == 0)];
            int[] start = peel.Community(item.Graph, free);
            int patience = SearchSchedule.LeftoverPatience(item.Leftovers, listed);
            Site rest = item.Leftovers with { Members = start, Patience = patience };
            if (start.Length == 0 || Improve(visit, rest, fresh: true) <= rest.Size)
            {
                break;
            }
        }

        return (visit.Finds, visit.Steps);
    }

    /// <summary>Searches from one site, records the result if it beats the site's size, and returns its size.</summary>
    /// <param name="fresh">Whether the site is a mere seed, which a solver that builds its own start ignores.</param>
    private int Improve(Visit visit, Site site, bool fresh)
    {
        SolverResult best = new([], "", 0, 0);
        bool seesAll = site.Reach >= visit.Item.Graph.Count && options.MaxOverlap == 0;
        bool fromScratch = fresh && (buildsOwnStart || visit.Item.Variant % 2 == 1);
        for (int[] start = site.Members; visit.GoesOn; (start, fromScratch) = (best.Members, false))
        {
            ulong[] view = focus.Around(visit.Item.Graph, visit.Claims, start, site);
            start = [.. start.Where(v => Bitset.Contains(view, v))];
            SolverResult found = Search(visit, view, fromScratch ? [] : start, site.Patience);
            if (found.Members.Length <= best.Members.Length)
            {
                break;
            }

            best = found;
            if (seesAll || (!fromScratch && best.Members.Length <= start.Length) || best.Members.Length >= visit.Target)
            {
                break;
            }
        }

        if (best.Members.Length > site.Size)
        {
            visit.Record(site, best);
        }

        return best.Members.Length;
    }

    /// <summary>Runs the solver on the view. The start and the result are in the item's numbers.</summary>
    private SolverResult Search(Visit visit, ulong[] view, int[] start, int patience)
    {
        int[] vertices = Bitset.ToArray(view);
        if (vertices.Length < 2)
        {
            return new SolverResult([], "", 0, 0);
        }

        Subgraph graph = vertices.Length == visit.Item.Graph.Count ? visit.Item.Graph : visit.Item.Graph.Restrict(view);
        SolverResult found = solver.Search(new SearchTask(graph, model, Rng.Derive(visit.Item.Seed, visit.Searches++))
        {
            Start = Array.ConvertAll(start, v => Array.BinarySearch(vertices, v)),
            Patience = patience,
            MaxSteps = visit.MaxSteps - visit.Steps,
            Target = visit.Target,
            Variant = visit.Item.Variant,
            Stop = visit.Stop,
        });
        visit.Steps += Math.Max(1, found.Steps);
        return found with { Members = Array.ConvertAll(found.Members, v => vertices[v]) };
    }

    /// <summary>The state of one item's solving.</summary>
    private sealed record Visit(WorkItem Item, long MaxSteps, int Target, CancellationToken Stop)
    {
        public int[] Claims { get; } = [.. Item.Claims];

        public List<SolverResult> Finds { get; } = [];

        public long Steps { get; set; }

        public int Searches { get; set; }

        public bool GoesOn => Steps < MaxSteps && !Stop.IsCancellationRequested
            && (Finds.Count == 0 || Finds[^1].Members.Length < Target);

        public void Record(Site site, SolverResult found)
        {
            foreach (int v in site.Members.Where(v => Claims[v] == site.Size))
            {
                Claims[v] = 0;
            }

            Array.ForEach(found.Members, v => Claims[v] = Math.Max(Claims[v], found.Members.Length));
            Finds.Add(found with { Members = [.. found.Members.Select(v => Item.Graph.Vertices[v]).Order()] });
        }
    }
}
