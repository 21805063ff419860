using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Searches;

/// <summary>
/// QCSearch of Chen et al., "NuQClq: An Effective Local Search Algorithm for Maximum Quasi-Clique Problem"
/// (Algorithms 2 and 3), with cumulative saturation and BoundedCC.
/// Departures: the sample of members to remove takes each with probability ½, not exactly |S|/2 of them. Where
/// communities must be connected, a qualifying set in pieces is no solution: it grows on or loses its smaller
/// pieces, by the toss of a coin.
/// </summary>
internal sealed class NuQClq(SearchRun run, SolverParameters parameters) : ILocalSearch
{
    private readonly SearchState state = run.State;
    private readonly int stepMax = parameters.Whole("nuqclq.depth");
    private readonly ConfigurationCheck check = new(parameters.Whole("nuqclq.threshold"));
    private readonly CumulativeSaturation saturation = new(run.State);
    private readonly VertexSet allowed = new();
    private readonly VertexSet candidates = new();
    private readonly VertexSet anchors = new();

    public void Improve()
    {
        check.Reset(state.Graph);
        saturation.Reset();
        bool sample = state.Graph.Density <= 0.5;
        for (int unimproved = 0; unimproved < stepMax && run.Step(); unimproved++)
        {
            bool feasible = state.Qualifies;
            if (feasible && state.Size > run.RoundBestSize && run.Rng.Next(2) == 0 && state.FindStrays())
            {
                foreach (int stray in state.Strays)
                {
                    Remove(stray);
                }

                continue;
            }

            int v = SelectVertexToAdd();
            if (v < 0)
            {
                return;
            }

            Add(v);
            if (!feasible)
            {
                Remove(SelectVertexToRemove(v, sample));
                saturation.Tick();
            }

            unimproved = run.Offer() ? -1 : unimproved;
        }
    }

    private int SelectVertexToAdd()
    {
        allowed.Subtract(state.Outside, check.Blocked);
        if (!NeighboursOfRandomMember(allowed) && !NeighboursOfRandomMember(state.Outside))
        {
            return state.Model.Connected || state.Outside.IsEmpty ? -1 : state.Outside.Pick(ref run.Rng);
        }

        state.Inner.Highest(candidates, candidates);
        return candidates.PickLeast(new JoinerKey(saturation), ref run.Rng);
    }

    private int SelectVertexToRemove(int added, bool sample)
    {
        anchors.Assign(state.Inside);
        anchors.Remove(added);
        state.Inner.Lowest(sample && candidates.SampleHalf(anchors, ref run.Rng) ? candidates : anchors, candidates);
        return candidates.PickLeast(new LeaverKey(saturation), ref run.Rng);
    }

    /// <summary>Draws a member that has neighbours among these vertices, and makes them the candidates.</summary>
    private bool NeighboursOfRandomMember(VertexSet among)
    {
        for (VertexSet members = state.Inside; ; members = anchors)
        {
            int member = members.Pick(ref run.Rng);
            if (candidates.Intersect(among, state.Graph.Row(member)))
            {
                return true;
            }

            if (members != anchors && !state.Inner.AtLeast(1, among, candidates))
            {
                return false;
            }

            anchors.Assign(members);
            anchors.Remove(member);
        }
    }

    private void Add(int v)
    {
        state.Add(v);
        check.Added(v);
        saturation.Moved(v);
    }

    private void Remove(int v)
    {
        state.Remove(v);
        check.Removed(v);
        saturation.Moved(v);
    }

    private readonly struct JoinerKey(CumulativeSaturation saturation) : IVertexKey
    {
        public long Of(int v) => -saturation.OfOutsider(v);
    }

    private readonly struct LeaverKey(CumulativeSaturation saturation) : IVertexKey
    {
        public long Of(int v) => saturation.OfMember(v);
    }
}
