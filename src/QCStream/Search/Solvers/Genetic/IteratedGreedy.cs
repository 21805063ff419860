using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Genetic;

/// <summary>
/// DECODER-IG* of the BRKGA paper (Algorithm 2): construct, then destroy and reconstruct while that gains a vertex.
/// Given an exact search it is DECODER-LSQClique (Algorithm 3), which lets that search reconstruct first.
/// Departure: a set that falls into pieces ends the loop only where communities must be connected.
/// </summary>
internal sealed class IteratedGreedy(SearchRun run, SolverParameters parameters, LsqClique? exact) : IDecoder
{
    private readonly SearchState state = run.State;
    private readonly Hcb hcb = new(run, parameters);
    private readonly double givenDelta = parameters["brkga.delta"];
    private readonly double givenRho = parameters["lsqclique.rho"];
    private double delta;
    private double rho;

    public int Begin()
    {
        double sparsity = 1 - state.Graph.Density;
        delta = !double.IsNaN(givenDelta) ? givenDelta : exact is null ? 0.4 : sparsity > 0.2 ? sparsity : 2 * sparsity;
        rho = !double.IsNaN(givenRho) ? givenRho : Math.Max(sparsity, 0.8);
        exact?.Begin();
        return (2 * state.Graph.Count) + 1;
    }

    public void Decode(ReadOnlySpan<ushort> keys, int restarts)
    {
        hcb.Begin(restarts);
        hcb.Construct(keys);
        for (int size = 0; run.RoundBestSize > size && !run.Done;)
        {
            size = run.RoundBestSize;
            hcb.Destroy((int)(delta * state.Size), keys[state.Graph.Count..]);
            if (exact is not null && keys[^1] < rho * (1 << 16) && state.Qualifies)
            {
                exact.Extend(size);
            }

            hcb.Construct(keys);
        }
    }
}
