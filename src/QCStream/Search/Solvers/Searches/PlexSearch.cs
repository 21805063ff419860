using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Searches;

/// <summary>
/// The three moves that FD-TS and DCCplex share, all between k-plexes: add, else swap, else press. A subclass says
/// which outsiders may enter. Each vertex's inner degree and its number of saturated neighbours are kept
/// incrementally, so that no move scans a neighbourhood.
/// </summary>
internal abstract class PlexSearch(SearchRun run, int depth) : ILocalSearch
{
    private readonly SearchState state = run.State;
    private readonly VertexSet allowed = new();
    private readonly VertexSet candidates = new();
    private readonly VertexSet leavers = new();
    private int pressed;

    public bool PrunesByCores => true;

    protected SearchRun Run { get; } = run;

    public void Improve()
    {
        Restart();
        pressed = -1;
        long sincePress = 0;
        for (int step = 0; step < depth && Run.Step(); step++)
        {
            FindAllowed(allowed);
            if (TryAdd())
            {
                sincePress = Run.Offer() ? 0 : sincePress;
            }
            else if (++sincePress > (long)state.Model.K * Run.BestSize || !TrySwap())
            {
                if (!TryPress())
                {
                    return;
                }

                sincePress = 0;
            }

            // A swap can join the pieces of a small plex.
            Run.Offer();
        }
    }

    protected abstract void Restart();

    /// <summary>Begins a step: the outsiders that may enter in it.</summary>
    protected abstract void FindAllowed(VertexSet result);

    /// <summary>Whether any vertex may be added now, allowed or not.</summary>
    protected virtual bool Aspires() => false;

    protected virtual void Added(int v)
    {
    }

    protected abstract void SwappedOut(int v, int candidates);

    protected abstract void PressedOut(int v);

    private bool TryAdd()
    {
        if (!state.FindNextMembers(candidates) || !(Aspires() || candidates.Intersect(candidates, allowed)))
        {
            return false;
        }

        int v = candidates.Pick(ref Run.Rng);
        state.Add(v);
        Added(v);
        return true;
    }

    /// <summary>The allowed neighbours that miss at most k members, and at most one saturated member.</summary>
    private bool FindSwaps(out CountedSet saturated)
    {
        saturated = state.MembersBelow(state.Size + 1 - state.Model.K);
        return state.Inner.AtLeast(Math.Max(1, state.Size - state.Model.K), allowed, candidates)
            && saturated.Neighbours.AtLeast(saturated.Size - 1, candidates, candidates);
    }

    private bool TrySwap()
    {
        if (!FindSwaps(out CountedSet saturated))
        {
            return false;
        }

        int count = candidates.Count, v = candidates.Pick(ref Run.Rng);
        bool missesSaturated = saturated.Neighbours[v] < saturated.Size;
        leavers.Subtract(missesSaturated ? saturated.Members : state.Inside, state.Graph.Row(v));
        if (pressed >= 0)
        {
            leavers.Remove(pressed);
        }

        if (leavers.IsEmpty)
        {
            return false;
        }

        int u = leavers.Pick(ref Run.Rng);
        state.Remove(u);
        state.Add(v);
        SwappedOut(u, count);
        return true;
    }

    /// <summary>Forces in the most moved of the other neighbours, and evicts until the set is a k-plex again.</summary>
    private bool TryPress()
    {
        FindSwaps(out _);
        if (!candidates.Subtract(allowed, candidates) || !state.Inner.AtLeast(1, candidates, candidates))
        {
            return false;
        }

        pressed = candidates.PickLeast(new ByValue(state.Frequency, -1), ref Run.Rng);
        state.Add(pressed);
        state.Frequency[pressed] = 0;
        Added(pressed);
        while (state.Inner.AtMost(state.Size - state.Model.K - 1, state.Inside, leavers))
        {
            leavers.Remove(pressed);
            if (leavers.IsEmpty)
            {
                leavers.Subtract(state.Inside, state.Graph.Row(pressed));
                leavers.Remove(pressed);
            }

            int u = leavers.Pick(ref Run.Rng);
            state.Remove(u);
            PressedOut(u);
        }

        return true;
    }
}
