using QCStream.Graphs;
using QCStream.Search.Partitioning;
using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Initializers;

/// <summary>
/// Init_gdi of "Improving local search algorithms for clique relaxation problems via group driven initialization"
/// (Algorithm 2), and the upkeep of its groups: GP_sea on dense graphs (Algorithm 4), GP_str on others (Algorithm 7).
/// Departures: candidates are neighbours while any neighbour fits, a group has at least two vertices, and groups
/// last for one task. A task too short to reach α moves a vertex regroups sooner, about every quarter of its steps.
/// </summary>
/// <param name="plain">The solver's own frequency-based construction, used with probability 1 − p.</param>
internal sealed class GroupInitializer(SearchRun run, SolverParameters parameters, IInitializer plain) : IInitializer
{
    private const int LeastAlpha = 50;

    private readonly SearchState state = run.State;
    private readonly double share = parameters["gdi.p"];
    private readonly double denseGraph = parameters["gdi.density"];
    private readonly int wanted = parameters.Whole("gdi.groups");
    private readonly int samples = parameters.Whole("gdi.samples");
    private readonly long alpha = parameters.Whole("gdi.alpha");
    private readonly int period = parameters.Whole("gdi.period");
    private readonly int swaps = parameters.Whole("gdi.swaps");
    private readonly int tries = parameters.Whole("gdi.tries");
    private readonly SearchGroups searchGroups = new(run, parameters.Whole("gdi.samples"));
    private readonly int[] groupOf = new int[Subgraph.MaxVertices];
    private readonly int[] fitness = new int[Subgraph.MaxVertices];
    private readonly VertexSet candidates = new();
    private readonly VertexSet goodGroups = new();
    private StructuralGroups? structure;
    private int groups;
    private long rounds;
    private long movesAtGrouping;

    /// <summary>Each vertex's group, or −1, once there are groups.</summary>
    public ReadOnlySpan<int> GroupOf => groupOf.AsSpan(0, state.Graph.Count);

    private bool Dense => state.Graph.Density > denseGraph;

    private int GroupSize => Math.Max(2, state.Graph.Count / wanted);

    private long RegroupingMoves =>
        Math.Min(alpha * state.Graph.Count, Math.Max(run.Budget / 2, LeastAlpha * state.Graph.Count));

    public void Begin()
    {
        (structure, groups, rounds, movesAtGrouping) = (null, 0, 0, 0);
        searchGroups.Reset();
        plain.Begin();
    }

    public void Construct()
    {
        if (!Dense && structure is null)
        {
            structure = new StructuralGroups(state.Graph.ToCsr(), GroupSize, samples);
            structure.Grow(ref run.Rng, tries);
            Adopt(structure);
        }

        if (groups == 0 || run.Rng.NextDouble() >= share)
        {
            plain.Construct();
            return;
        }

        // With equal fitness, the first spin is the paper's random vertex of a random group.
        fitness.AsSpan(0, groups).Fill(1);
        state.FindNextMembers(candidates);
        do
        {
            int group = SpinRouletteWheel();
            if (group >= 0)
            {
                KeepCandidatesOf(group);
                fitness[group]++;
            }

            state.Add(candidates.Pick(ref run.Rng));
            run.Offer();
        }
        while (state.FindNextMembers(candidates) && run.Step());
    }

    public void Learn()
    {
        if (Dense)
        {
            searchGroups.Record(run.RoundBest);
            if (state.Moves - movesAtGrouping > RegroupingMoves)
            {
                groups = searchGroups.Regroup(GroupSize, groupOf);
                movesAtGrouping = state.Moves;
            }
        }
        else if (++rounds % period == 0 && structure is not null)
        {
            structure.Update(ref run.Rng, state.Frequency, swaps);
            Adopt(structure);
        }
    }

    private void Adopt(StructuralGroups found)
    {
        groups = found.Count;
        for (int v = 0; v < state.Graph.Count; v++)
        {
            groupOf[v] = found.GroupOf(v);
        }
    }

    /// <summary>
    /// Draws a group that holds a candidate, with a weight of one plus its members in the set; −1 if none does.
    /// </summary>
    private int SpinRouletteWheel()
    {
        goodGroups.Clear(Subgraph.WordsFor(groups));
        foreach (int v in candidates)
        {
            if (groupOf[v] >= 0)
            {
                goodGroups.Add(groupOf[v]);
            }
        }

        int total = 0;
        foreach (int group in goodGroups)
        {
            total += fitness[group];
        }

        int ball = run.Rng.Next(total);
        foreach (int group in goodGroups)
        {
            if ((ball -= fitness[group]) < 0)
            {
                return group;
            }
        }

        return -1;
    }

    private void KeepCandidatesOf(int group)
    {
        Span<ulong> bits = candidates.Bits;
        foreach (int v in candidates)
        {
            bits[v >> 6] ^= (groupOf[v] != group ? 1UL : 0) << v;
        }

        if (!Dense)
        {
            state.Inner.Highest(candidates, candidates);
        }
    }
}
