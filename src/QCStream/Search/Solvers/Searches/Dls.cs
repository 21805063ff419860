using QCStream.Graphs;
using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Searches;

/// <summary>
/// DLS-MC for (λ,γ)-quasi-cliques (Brunato, Hoos and Battiti, section 3.3): expansions and plateau moves that take
/// the vertex of least penalty; then the members are penalised, and the set is perturbed.
/// Departures: equal penalties go by inner degree, and the weakest member that can leave does (for cliques there is
/// no choice). It restarts when stalled, keeping its penalties, since a perturbation never leaves its component.
/// </summary>
/// <param name="delay">The paper's pd: penalties fall after so many cycles.</param>
/// <param name="restartFactor">The steps without gain that end a round, as a multiple of the best size.</param>
internal sealed class Dls(SearchRun run, int delay, long restartFactor) : ILocalSearch
{
    private const int HighestPenalty = 1 << 20;

    private readonly SearchState state = run.State;
    private readonly QuasiCliqueMoves moves = new(run.State);
    private readonly int[] penalties = GC.AllocateUninitializedArray<int>(Subgraph.MaxVertices);
    private readonly VertexSet penalised = new();
    private readonly VertexSet used = new();
    private readonly VertexSet recorded = new();
    private readonly VertexSet joiners = new();
    private readonly VertexSet leavers = new();
    private long cycles;
    private int lastAdded;

    private ByPenalty LeastPenalty => new(penalties, state.Inner);

    public void Begin()
    {
        penalties.AsSpan(0, state.Graph.Count).Clear();
        penalised.Clear(state.Graph.Words);
        cycles = 0;
    }

    public void Improve()
    {
        lastAdded = state.Inside.Pick(ref run.Rng);
        for (long improvedAt = run.Steps; run.Steps - improvedAt < restartFactor * run.BestSize && run.Step();)
        {
            int before = run.RoundBestSize;
            used.Clear(state.Graph.Words);
            do
            {
                Expand();
            }
            while (Plateau());

            UpdatePenalties();
            Perturb();
            improvedAt = run.RoundBestSize > before ? run.Steps : improvedAt;
        }
    }

    private bool CanExpand() => state.FindAddable(joiners) && joiners.Subtract(joiners, used);

    private void Expand()
    {
        while (CanExpand() && run.Step())
        {
            Add(joiners.PickLeast(LeastPenalty, ref run.Rng));
            run.Offer();
        }
    }

    /// <summary>Swaps until the set can grow, which it reports, or nothing of its first members is left.</summary>
    private bool Plateau()
    {
        recorded.Assign(state.Inside);
        while (recorded.Intersect(recorded, state.Inside) && TrySwap())
        {
            run.Offer();
            if (CanExpand())
            {
                return true;
            }
        }

        return false;
    }

    private bool TrySwap()
    {
        bool any = moves.FindPlateauJoiners(joiners) && joiners.Subtract(joiners, used);
        for (; any && run.Step(); any = !joiners.IsEmpty)
        {
            int joiner = joiners.PickLeast(LeastPenalty, ref run.Rng);
            if (moves.FindPlateauLeavers(joiner, leavers))
            {
                state.Inner.Lowest(leavers, leavers);
                Add(joiner);
                state.Remove(leavers.Pick(ref run.Rng));
                return true;
            }

            joiners.Remove(joiner);
        }

        return false;
    }

    private void UpdatePenalties()
    {
        foreach (int v in state.Inside)
        {
            penalties[v] = Math.Min(HighestPenalty, penalties[v] + 1);
            penalised.Add(v);
        }

        if (++cycles % delay == 0)
        {
            foreach (int v in penalised)
            {
                if (--penalties[v] == 0)
                {
                    penalised.Remove(v);
                }
            }
        }
    }

    private void Perturb()
    {
        if (delay > 1 || state.Outside.IsEmpty)
        {
            state.Clear();
            state.Add(lastAdded);
            return;
        }

        int v = state.Outside.Pick(ref run.Rng);
        leavers.Intersect(state.Inside, state.Graph.Row(v));
        state.Load(leavers);
        Add(v);
        run.Peel();
    }

    private void Add(int v)
    {
        state.Add(lastAdded = v);
        used.Add(v);
    }

    private readonly struct ByPenalty(int[] penalties, Scores inner) : IVertexKey
    {
        public long Of(int v) => ((long)penalties[v] * Subgraph.MaxVertices) - inner[v];
    }
}
