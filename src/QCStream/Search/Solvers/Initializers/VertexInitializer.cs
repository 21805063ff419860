using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Initializers;

/// <summary>
/// The restart of RLS and DLS-MC: one vertex that no set has held, or any once all have.
/// Departure: under a least degree, some sizes have no community although larger ones do, and the paper's moves
/// cannot cross them. There every second restart grows a set past the best size, whatever it lacks, and peels it.
/// </summary>
internal sealed class VertexInitializer(SearchRun run) : IInitializer
{
    private readonly SearchState state = run.State;
    private readonly VertexSet candidates = new();
    private bool overgrow;

    private bool HasGaps => state.Model.BoundsDegree && state.MinDegree(state.Graph.Count) < state.Graph.Count - 1;

    public void Begin() => overgrow = false;

    public void Construct()
    {
        int unused = state.Outside.PickLeast(new ByValue(state.Frequency), ref run.Rng);
        state.Add(state.Frequency[unused] == 0 ? unused : state.Outside.Pick(ref run.Rng));
        if (overgrow && HasGaps)
        {
            Overgrow();
        }

        overgrow = !overgrow;
    }

    private void Overgrow()
    {
        if (run.Rng.Next(2) == 0)
        {
            candidates.Assign(run.Best);
            candidates.Add(state.Inside.First);
            state.Load(candidates);
        }

        int size = run.BestSize + 1 + run.Rng.Next(2 + run.BestSize), touch = state.Model.Connected ? 1 : 0;
        while (state.Size < size && state.Inner.AtLeast(touch, state.Outside, candidates) && run.Step())
        {
            if (run.Rng.Next(4) > 0)
            {
                state.Inner.Highest(candidates, candidates);
            }

            state.Add(candidates.Pick(ref run.Rng));
        }

        run.Peel();
    }
}
