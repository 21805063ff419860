using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Searches;

/// <summary>
/// Reactive local search for (λ,γ)-quasi-cliques (Brunato, Hoos and Battiti, section 3.2): add if possible, else
/// remove; a moved vertex is prohibited for T steps, and T rises when a set comes back too soon.
/// Departures, none of which touches cliques but the last: additions go by inner degree before connections among
/// the candidates; where no member can leave alone, a plateau move is tried before a forced removal; removals are
/// judged on a sample of the outsiders. The paper gives no constants for the reaction and the restart.
/// </summary>
internal sealed class Rls(SearchRun run, SolverParameters parameters) : ILocalSearch
{
    private const int Sample = 16;
    private const int Memory = 1 << 13;

    private readonly SearchState state = run.State;
    private readonly long restartFactor = parameters.Whole("rls.restart");
    private readonly long calmFactor = parameters.Whole("rls.calm");
    private readonly QuasiCliqueMoves moves = new(run.State);
    private readonly TabuList tabu = new();
    private readonly Scores openings = new();
    private readonly VertexSet joiners = new();
    private readonly VertexSet leavers = new();
    private readonly VertexSet scratch = new();

    // The clock never goes back, so a restart empties the table by ignoring what is older.
    private readonly (ulong Hash, long Time)[] visits = new (ulong, long)[Memory];
    private long now;
    private long restartedAt;
    private long changedAt;
    private int prohibition;

    public void Improve()
    {
        moves.Reset();
        tabu.Reset(state.Graph);
        (restartedAt, changedAt, prohibition) = (now, now, 1);
        for (long improvedAt = now; now - improvedAt < restartFactor * run.BestSize && state.Size > 0 && run.Step();)
        {
            if (!TryAdd() && !TryRemove() && !TryPlateau())
            {
                Remove(state.Inside.Pick(ref run.Rng));
                run.Peel();
            }

            if (state.Size > run.RoundBestSize)
            {
                int before = run.RoundBestSize;
                run.Peel();
                improvedAt = run.RoundBestSize > before ? now : improvedAt;
            }

            tabu.Tick();
            React();
        }
    }

    private bool TryAdd()
    {
        if (!state.FindAddable(joiners) || !tabu.Filter(joiners, scratch))
        {
            return false;
        }

        state.Inner.Highest(scratch, scratch);
        Add(scratch.PickLeast(new ByConnections(state.Graph, joiners), ref run.Rng));
        return true;
    }

    /// <summary>Removes the member that opens the most additions: the outsiders that could replace it.</summary>
    private bool TryRemove()
    {
        if (state.Size < 2 || !moves.FindRemovable(leavers) || !tabu.Filter(leavers, leavers))
        {
            return false;
        }

        openings.Reset(state.Graph.Words);
        bool any = moves.FindPlateauJoiners(joiners) && tabu.Filter(joiners, joiners);
        for (int tried = 0; any && tried < Sample && run.Step(tried & 1); tried++)
        {
            if (moves.FindPlateauLeavers(TakeJoiner(out any), scratch))
            {
                openings.AddWhere(scratch, 1);
            }
        }

        openings.Highest(leavers, leavers);
        state.Inner.Lowest(leavers, leavers);
        Remove(leavers.Pick(ref run.Rng));
        return true;
    }

    private bool TryPlateau()
    {
        for (bool any = moves.FindPlateauJoiners(joiners) && tabu.Filter(joiners, joiners); any && run.Step();)
        {
            int joiner = TakeJoiner(out any);
            if (moves.FindPlateauLeavers(joiner, leavers) && tabu.Filter(leavers, leavers))
            {
                state.Inner.Lowest(leavers, leavers);
                Add(joiner);
                Remove(leavers.Pick(ref run.Rng));
                return true;
            }
        }

        return false;
    }

    private int TakeJoiner(out bool more)
    {
        state.Inner.Highest(joiners, scratch);
        int joiner = scratch.Pick(ref run.Rng);
        joiners.Remove(joiner);
        more = !joiners.IsEmpty;
        return joiner;
    }

    private void React()
    {
        ulong hash = 0;
        foreach (ulong word in state.Inside.Bits)
        {
            hash = new Rng(hash ^ word).Next();
        }

        now++;
        ref var visit = ref visits[hash % Memory];
        if (visit.Hash == hash && visit.Time > restartedAt && now - visit.Time < 2 * state.Graph.Count)
        {
            int longest = Math.Max(2, run.BestSize / 2);
            (prohibition, changedAt) = (Math.Min(longest, Math.Max(prohibition + 1, prohibition * 11 / 10)), now);
        }
        else if (now - changedAt > calmFactor * run.BestSize)
        {
            (prohibition, changedAt) = (Math.Max(1, Math.Min(prohibition - 1, prohibition * 9 / 10)), now);
        }

        visit = (hash, now);
    }

    private void Add(int v)
    {
        state.Add(v);
        tabu.Forbid(v, prohibition);
    }

    private void Remove(int v)
    {
        state.Remove(v);
        tabu.Forbid(v, prohibition);
    }

    private readonly struct ByConnections(Subgraph graph, VertexSet among) : IVertexKey
    {
        public long Of(int v) => -Bitset.CountCommon(graph.Row(v), among);
    }
}
