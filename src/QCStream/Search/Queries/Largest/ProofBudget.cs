using QCStream.Graphs;
using QCStream.Models;

namespace QCStream.Search.Queries.Largest;

/// <summary>How the effort is shared between local search and the prover.</summary>
internal static class ProofBudget
{
    /// <summary>One of the prover's steps takes about as long as this many of the local search.</summary>
    private const int StepRatio = 8;

    /// <summary>Up to this size a proof's search tree is shallow enough to finish even on a dense graph.</summary>
    private const int ShallowProof = 24;

    /// <summary>Keeps checkpoints some seconds apart.</summary>
    private const long MaxSlice = 1 << 24;

    /// <summary>The prover's steps after a round of local search that took <paramref name="searchSteps"/>.</summary>
    public static long For(
        SearchOptions options, Model model, Csr graph, SearchSchedule schedule, RoundState state, long searchSteps)
    {
        long equal = 1000 + (searchSteps / StepRatio);
        bool stalled = state.IdleSteps >= schedule.StallSteps;

        // Who names a target wants it reached; the prover only guards against one that does not exist.
        if (options.Target is not null && searchSteps > 0)
        {
            return state.Round < 4 ? 0 : Math.Min(MaxSlice, equal / 8);
        }

        // In the edge model, only the proof that there is no community at all is likely to be short.
        int shallow = model.Kind == CommunityModel.Edge ? 0 : ShallowProof;

        // Where every member needs a degree, a proof is likely, and often cheaper than more searching. A long list
        // needs its search whatever is proved, so that comes first.
        long steps = searchSteps == 0 ? MaxSlice
            : model.Kind != CommunityModel.Edge && !schedule.IsOneGroup && (schedule.Scouts || stalled)
                ? (8 * equal) + LongProof(graph, state.Round)
            : state.Timeline.LastOrDefault().Size <= shallow ? 32 * equal
            : stalled ? equal * (schedule.IsOneGroup && model.Kind == CommunityModel.Edge ? 1 : 8)
            : model.Kind != CommunityModel.Edge ? 4 * equal
            : equal / 4;
        return Math.Min(MaxSlice, steps);
    }

    /// <summary>
    /// A scout's floor may be far too low, and a proof from there is slow. So the first round gets only about as long
    /// as the sweep for seeds that it may spare.
    /// </summary>
    private static long LongProof(Csr graph, int round) =>
        round == 0 ? 20_000 + (graph.EdgeCount / 32) : (200_000 + (graph.EdgeCount / 8)) << Math.Min(round, 8);
}
