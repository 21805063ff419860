using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Initializers;

/// <summary>
/// InitConstruct of the NuQClq paper: from the least moved vertex, add the least moved neighbour with probability β
/// and a random one otherwise, and stop at the first that does not fit. It takes a vertex that is no neighbour only
/// where communities may be disconnected.
/// </summary>
internal sealed class NuQClqInitializer(SearchRun run, SolverParameters parameters) : IInitializer
{
    private readonly SearchState state = run.State;
    private readonly double beta = parameters["nuqclq.beta"];
    private readonly VertexSet neighbours = new();

    public void Construct()
    {
        var leastMoved = new ByValue(state.Frequency);
        int v = state.Outside.PickLeast(leastMoved, ref run.Rng);
        do
        {
            state.Add(v);
            run.Offer();
            if (state.Inner.AtLeast(1, state.Outside, neighbours))
            {
                bool greedy = run.Rng.NextDouble() < beta;
                v = greedy ? neighbours.PickLeast(leastMoved, ref run.Rng) : neighbours.Pick(ref run.Rng);
            }
            else
            {
                v = state.Model.Connected || state.Outside.IsEmpty ? -1 : state.Outside.Pick(ref run.Rng);
            }
        }
        while (v >= 0 && state.Edges + state.Inner[v] >= state.MinEdges(state.Size + 1) && run.Step());
    }
}
