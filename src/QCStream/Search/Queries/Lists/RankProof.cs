using QCStream.Models;
using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// Proves that no rank can be larger, so that the search of a small graph ends early. The ranks of one size are optimal
/// if the larger ones leave no larger community, so each size takes one refutation of each anchor, from the top down.
/// </summary>
internal sealed class RankProof(ListContext list)
{
    // The sizes that are being refuted, the next anchor, and the communities that this rests on.
    private (int Low, int High) sizes;
    private int nextAnchor, above;

    /// <summary>The larger ranks are optimal, and leave no community above this size.</summary>
    public int OpenSize { get; private set; } = int.MaxValue;

    /// <summary>Whether an anchor was too hard, so that further calls are pointless.</summary>
    public bool HasGivenUp { get; private set; }

    public long Steps { get; private set; }

    /// <summary>Goes on for about so many steps, and returns a community that beats a rank, if it meets one.</summary>
    /// <param name="bound">No community is larger.</param>
    /// <param name="floor">Communities up to this size do not matter.</param>
    public Candidate? Advance(CommunityList accepted, int bound, int floor, long steps, CancellationToken stop)
    {
        Grower grower = list.GrowerOf(0);
        int[] listed = [.. Enumerable.Range(0, accepted.Count).Select(accepted.Size)];
        long lastStep = Steps + steps;
        for (OpenSize = Math.Min(OpenSize, bound); OpenSize > floor; OpenSize = sizes.Low - 1)
        {
            // A size that is listed is refuted alone, and the sizes between two listed ones together.
            int low = listed.Contains(OpenSize) ? OpenSize : Math.Max(floor, listed.Where(size => size < OpenSize)
                .DefaultIfEmpty().Max()) + 1;
            int count = listed.Count(size => size >= low);
            nextAnchor = sizes == (low, OpenSize) && above == count ? nextAnchor : 0;
            (sizes, above) = ((low, OpenSize), count);
            grower.Claims.Reset(ignoreUpTo: low - 1);
            var open = new OpenSizes(list.Model, list.Claims.Overlap, low, OpenSize);
            using var proof = new AnchorProof(list.Graph, open, grower.Claims, grower.View, list.Workspace)
            {
                MostFar = ListTuning.MostFarOfRank,
            };
            for (long before = Steps + 1; nextAnchor < list.Graph.VertexCount; nextAnchor++)
            {
                if (Steps >= lastStep || stop.IsCancellationRequested)
                {
                    return null;
                }

                int[] found = [];
                bool refuted = !grower.Claims.IsFree(nextAnchor)
                    || proof.Refutes(nextAnchor, grower.Claims.Overlaps, isFirst: true, out found, stop);
                Steps = before + (proof.Ticks / Cost.Step);
                if (!refuted)
                {
                    HasGivenUp = found.Length == 0 && !stop.IsCancellationRequested;
                    return found.Length == 0 ? null : new(list.Graph.VerticesOf(found), list.Model.ExactSolver);
                }
            }
        }

        return null;
    }
}
