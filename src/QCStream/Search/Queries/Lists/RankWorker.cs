using QCStream.Models;
using static QCStream.Search.Queries.Lists.ProofTuning;
using static QCStream.Search.Queries.Lists.ProofTuning.Ranks;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// Refutes open anchors for one size. Its result depends on them and on the accepted claims alone. One instance serves
/// one thread.
/// </summary>
internal sealed class RankWorker(ListContext list, Grower grower) : IDisposable
{
    private readonly AnchorProof proof = new(list.Graph, list.OpenSizes, grower.Claims, grower.View, list.Workspace);

    /// <summary>Works for about a quantum, or for one anchor if that takes longer.</summary>
    /// <param name="high">No community that is left is larger.</param>
    /// <param name="mostTicks">For one anchor, whatever the try.</param>
    public Result Run(SizeProof size, OpenAnchors open, int high, long mostTicks, CancellationToken stop)
    {
        Claims.Draft claims = grower.Claims;
        claims.Reset(ignoreUpTo: size.Least - 1);
        proof.Read(list.Free?.Graph ?? list.Graph);
        long ticks = Math.Min(mostTicks, Grown(FirstTicks, size.Tries));
        proof.Scope = new(size.Sizes, Math.Min(high, open.High), ticks, ticks,
            (int)Math.Min(MostNear - size.Least, Grown(FirstFar, size.Tries)));
        var result = new Result { Rest = open };
        int anchor = open.Start;
        for (; anchor < open.End && result.Ticks < Quantum && !stop.IsCancellationRequested; anchor++)
        {
            result.Ticks++;
            if (open.IsFirst && !claims.IsFree(anchor))
            {
                continue;
            }

            proof.Reset();
            if (!proof.Refutes(anchor, claims.Overlaps, open.IsFirst, out int[] found, stop))
            {
                var one = new OpenAnchors(anchor, anchor + 1, open.IsFirst, proof.Bound);
                result.Open.Add((one, found.Length == 0 ? null
                    : new Candidate(list.Graph.VerticesOf(found), list.Model.ExactSolver)));
                result.MayGain |= found.Length == 0 && !proof.IsTooLarge;
                result.Wasted += found.Length == 0 ? proof.Ticks : 0;
            }

            result.Ticks += proof.Ticks;
        }

        result.Rest = open with { Start = anchor };
        return result;
    }

    public void Dispose() => proof.Dispose();

    internal sealed class Result
    {
        public long Ticks { get; set; }

        /// <summary>Those of the ticks that went into undecided anchors.</summary>
        public long Wasted { get; set; }

        /// <summary>The anchors that it did not reach.</summary>
        public OpenAnchors Rest { get; set; }

        /// <summary>Those that it did not refute, each with its community if it met one.</summary>
        public List<(OpenAnchors Anchor, Candidate? Find)> Open { get; } = [];

        /// <summary>Whether more effort could decide one of them.</summary>
        public bool MayGain { get; set; }
    }
}
