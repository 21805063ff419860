using QCStream.Graphs;
using QCStream.Models;

namespace QCStream.Search.Solvers;

/// <summary>Runs a solver on a set of a large graph and its halo, the outsiders that are best linked to it.</summary>
internal sealed class HaloSearch<TRows>(TRows graph, Model model, LinkCounter<TRows> counter, ISolver solver)
    where TRows : struct, IRows
{
    /// <summary>What the solver sees. The caller puts the set in it, pinned vertices first.</summary>
    public InducedMatrix<TRows> View { get; } = new(graph);

    public LinkCounter<TRows> Counter => counter;

    /// <summary>Fills the view up to this many vertices with the best-linked outsiders of the last count.</summary>
    public void AddCounted(int room, Predicate<int> mayJoin)
    {
        ReadOnlySpan<int> sorted = counter.MostLinkedFirst();
        for (int next = 0; next < sorted.Length && View.Count < room; next++)
        {
            if (View.NumberOf(sorted[next]) < 0 && mayJoin(sorted[next]))
            {
                View.Add(sorted[next]);
            }
        }
    }

    /// <summary>Counts the links into the whole view and fills it, once for each hop.</summary>
    /// <param name="choice">How many vertices a hop may count.</param>
    /// <param name="longest">A longer list is not read.</param>
    public void AddHops(int hops, int room, int choice, int longest, Predicate<int> mayJoin, CancellationToken stop)
    {
        for (int hop = 0, before = 0; hop < hops && View.Count < room && View.Count > before; hop++)
        {
            before = View.Count;
            counter.Count(Array.FindAll(View.Vertices.ToArray(), v => graph.Degree(v) <= longest), 1, 0, choice, stop);
            AddCounted(room, mayJoin);
        }
    }

    /// <summary>The task of searching the view from what it holds of a set. The caller adds the limits.</summary>
    public SearchTask TaskFrom(ReadOnlySpan<int> start, ulong seed)
    {
        View.Connect();
        return new SearchTask(View.ToSubgraph(), model, seed) { Start = View.NumbersIn(start).ToArray() };
    }

    /// <summary>The solver's result, in the numbers of the large graph.</summary>
    public SolverResult Run(SearchTask task)
    {
        SolverResult found = solver.Search(task);
        return found with { Members = Array.ConvertAll(found.Members, v => task.Graph.Vertices[v]) };
    }
}
