using QCStream.Models;
using QCStream.Search.Peeling;
using QCStream.Search.Proofs;
using QCStream.Search.Reduction;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// What the prover made of the vertices that a list leaves, as a graph of their own. It reaches what the search around
/// one anchor cannot: sets of a diameter above two, and anchors that need many threads or an induction on the size.
/// </summary>
/// <param name="Find">The largest community that it met, in the whole graph's numbers.</param>
/// <param name="Bound">No community of these vertices is larger.</param>
/// <param name="IsExhausted">Whether more steps would be pointless.</param>
/// <param name="Lemmas">See <see cref="Prover.Lemmas"/>.</param>
internal sealed record Remainder(Candidate? Find, int Bound, long Steps, bool IsExhausted, long[] Lemmas)
{
    /// <param name="sizes">Smaller communities do not matter, and larger ones are known not to exist.</param>
    /// <param name="lemmas">Those that were proved for these vertices, or for more.</param>
    public static Remainder Prove(
        SearchRequest request, int[] vertices, (int Low, int High) sizes, long[][] lemmas, long steps,
        CancellationToken stop)
    {
        using var rest = new Kernel(request.Graph, [vertices], request.Workspace);
        using Cores cores = CorePeel.Run(rest.Graph, request.Workspace, CancellationToken.None);
        using var prover = new Prover(rest.Graph, cores, Model.Of(request.Options), request.Workspace);
        prover.Assume(sizes.High, lemmas);
        Candidate? find = prover.Advance(sizes.Low - 1, steps, stop);
        return new Remainder(
            find is null ? null : find with { Members = [.. find.Members.Select(v => rest.Vertices[v])] },
            prover.UpperBound, prover.Steps + (rest.Graph.EdgeCount / ProofTuning.EdgesPerStep) + 1,
            prover.Exhausted, prover.Lemmas);
    }
}
