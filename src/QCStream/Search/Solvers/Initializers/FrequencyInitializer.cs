using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Initializers;

/// <summary>
/// The construction of FD-TS and DCCplex: from the least moved of 100 random vertices, add the least moved neighbour
/// that fits, while one does. Constructions count towards the frequencies too.
/// </summary>
internal sealed class FrequencyInitializer(SearchRun run) : IInitializer
{
    private const int Sample = 100;

    private readonly SearchState state = run.State;
    private readonly VertexSet candidates = new();

    public void Construct()
    {
        candidates.Clear(state.Graph.Words);
        for (int drawn = Math.Min(Sample, state.Graph.Count); drawn > 0; drawn--)
        {
            candidates.Add(state.Outside.Pick(ref run.Rng));
        }

        do
        {
            state.Add(candidates.PickLeast(new ByValue(state.Frequency), ref run.Rng));
            run.Offer();
        }
        while (state.FindNextMembers(candidates) && run.Step());
    }
}
