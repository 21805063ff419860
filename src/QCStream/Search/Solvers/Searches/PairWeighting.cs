using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Searches;

/// <summary>
/// A search at a fixed size for nearly complete graphs, with the edge weighting of vertex-cover solvers such as
/// NuMVC. There nearly all swaps tie, and a gain may need dozens of particular ones first, which no walk stumbles on.
/// So each pair of non-neighbours has a weight that grows while both are members, and the joiner is the outsider whose
/// pairs with the members weigh least. The weights thus learn which vertices stand in the way.
/// </summary>
internal sealed class PairWeighting(SearchRun run)
{
    public const string Name = "pair-weights";

    /// <summary>In a sparser graph few swaps tie, and the tabu search does better.</summary>
    private const double LeastDensity = 0.97;

    /// <summary>A move updates a vertex's pairs one by one, so on average it may have only so many.</summary>
    private const int MostPairs = 64;

    /// <summary>A pair's first weight; a step adds 1 to one pair. Slow learning keeps the set near its best.</summary>
    private const int FirstWeight = 64;

    private readonly SearchState state = run.State;

    // Each vertex's non-neighbours, ascending, with the pairs' weights; its total weight; and its cost.
    private readonly List<int> others = [];
    private readonly List<int> weights = [];
    private readonly int[] starts = GC.AllocateUninitializedArray<int>(Subgraph.MaxVertices + 1);
    private readonly int[] totals = GC.AllocateUninitializedArray<int>(Subgraph.MaxVertices);
    private readonly Scores costs = new();
    private readonly int[] movedAt = GC.AllocateUninitializedArray<int>(Subgraph.MaxVertices);
    private readonly VertexSet scratch = new();

    public static bool Suits(Subgraph graph) =>
        graph.Density >= LeastDensity && (1 - graph.Density) * graph.Count <= MostPairs;

    /// <summary>The total weight of the vertex's missing edges to members.</summary>
    public int Cost(int v) => costs[v];

    /// <summary>Searches for so many steps, from equal weights.</summary>
    public void Improve(int steps)
    {
        ListPairs();
        for (int step = 1, leaver = -1; step <= steps && run.Step(); step++)
        {
            scratch.Assign(state.Outside);
            if (leaver >= 0)
            {
                scratch.Remove(leaver);
            }

            costs.Lowest(scratch, scratch);
            int joiner = scratch.PickLeast(new ByValue(movedAt), ref run.Rng);
            if (joiner < 0)
            {
                return;
            }

            state.Add(joiner);
            Spread(joiner, 1);
            movedAt[joiner] = step;
            if (!run.Offer() && state.Size >= run.NextSize)
            {
                leaver = BreakRandomPair(joiner);
                movedAt[leaver] = step;
            }
        }
    }

    /// <summary>Of two non-adjacent members, the one of higher cost leaves. Another such pair gains weight.</summary>
    private int BreakRandomPair(int joiner)
    {
        state.Inner.AtMost(state.Size - 2, state.Inside, scratch);
        var (u, v) = DrawPair();
        var (x, y) = DrawPair();
        Raise(x, y);
        Raise(y, x);
        bool heavier = Cost(v) == Cost(u) ? movedAt[v] < movedAt[u] : Cost(v) > Cost(u);
        int leaver = u == joiner || (v != joiner && heavier) ? v : u;
        state.Remove(leaver);
        Spread(leaver, -1);
        if (Math.Max(totals[x], totals[y]) >= short.MaxValue)
        {
            Recount(halve: true);
        }

        return leaver;
    }

    /// <summary>One of the members that have a non-neighbour in the set, and one of those.</summary>
    private (int, int) DrawPair()
    {
        int u = scratch.Pick(ref run.Rng), at = starts[u];
        int skip = run.Rng.Next(state.Size - 1 - state.Inner[u]);
        while (!state.Inside.Contains(others[at]) || skip-- > 0)
        {
            at++;
        }

        return (u, others[at]);
    }

    private void Raise(int u, int v)
    {
        weights[others.BinarySearch(starts[u], starts[u + 1] - starts[u], v, null)]++;
        totals[u]++;
        costs[u]++;
    }

    private void Spread(int v, int sign)
    {
        ReadOnlySpan<int> other = CollectionsMarshal.AsSpan(others), weight = CollectionsMarshal.AsSpan(weights);
        for (int at = starts[v]; at < starts[v + 1]; at++)
        {
            costs[other[at]] += (short)(sign * weight[at]);
        }
    }

    private void ListPairs()
    {
        Subgraph graph = state.Graph;
        int most = 1;
        others.Clear();
        starts[0] = 0;
        for (int v = 0; v < graph.Count; v++)
        {
            scratch.Fill(graph.Count);
            scratch.Subtract(scratch, graph.Row(v));
            scratch.Remove(v);
            others.AddRange(scratch.List());
            (starts[v + 1], movedAt[v], most) = (others.Count, 0, Math.Max(most, others.Count - starts[v]));
        }

        // No vertex's weights may add up to more than a score holds.
        CollectionsMarshal.SetCount(weights, others.Count);
        CollectionsMarshal.AsSpan(weights).Fill(Math.Min(FirstWeight, Subgraph.MaxVertices / most));
        Recount(halve: false);
        run.Step(graph.Count / 4);
    }

    private void Recount(bool halve)
    {
        costs.Reset(state.Graph.Words);
        for (int v = 0; v < state.Graph.Count; v++)
        {
            totals[v] = 0;
            for (int at = starts[v]; at < starts[v + 1]; at++)
            {
                totals[v] += weights[at] = halve ? (weights[at] + 1) / 2 : weights[at];
            }
        }

        foreach (int member in state.Inside)
        {
            Spread(member, 1);
        }
    }
}
