using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Decomposition;
using QCStream.Search.Proofs.Edges;

namespace QCStream.Search.Proofs;

/// <summary>
/// An attempt to find the largest community of at least some size, or to show that there is none, by the method that
/// suits the model. It works a round at a time and moves the bounds of the proof. It may end without a result.
/// </summary>
internal sealed class Attempt
{
    private readonly ProofState proof;
    private readonly int size;
    private readonly IEnumerator<AnchorSearch?> rounds;
    private readonly Progress resumed;
    private AnchorSearch? current;

    /// <param name="proof">The state of the proof.</param>
    /// <param name="induction">What is known about dense sets, in the edge model.</param>
    /// <param name="size">The least size of interest.</param>
    /// <param name="resumed">Work that an earlier run has done.</param>
    public Attempt(ProofState proof, SizeInduction? induction, int size, Progress resumed = default)
    {
        (this.proof, this.size, this.resumed) = (proof, size, resumed);
        rounds = (induction is null ? Sweep() : RefuteEdges(induction).Concat(Sweep())).GetEnumerator();
    }

    public long Ticks { get; private set; }

    /// <summary>The least size still of interest.</summary>
    public int Low => Math.Max(size, proof.Incumbent + 1);

    public bool HasSucceeded => proof.Bound < Low;

    public Progress Done => current is null ? resumed : new Progress(current.Incumbent + 1, current.Settled);

    /// <summary>Does a round, or returns false if the attempt is over.</summary>
    public bool Work()
    {
        long before = proof.Ticks;
        bool working = !HasSucceeded && rounds.MoveNext();
        Ticks += proof.Ticks - before;
        return working;
    }

    /// <summary>
    /// Dropping a weakest member never thins a set, so one size without a dense set rules out all above it. That holds
    /// for the bare definition; sizes with dense sets that are no communities are left to <see cref="Sweep"/>.
    /// </summary>
    private IEnumerable<AnchorSearch?> RefuteEdges(SizeInduction induction)
    {
        for (int target; (target = Math.Max(Low, induction.LargestDense + 1)) <= proof.Bound;)
        {
            foreach (var search in induction.Decide(target).TakeWhile(_ => Low <= target && target <= proof.Bound))
            {
                yield return search;
            }

            if (Low <= target && target <= proof.Bound && induction.LargestDense < target)
            {
                break;
            }
        }
    }

    /// <summary>
    /// Searches the sizes under the model's own limits, first those of diameter two, which are far quicker.
    /// </summary>
    private IEnumerable<AnchorSearch?> Sweep()
    {
        while (!HasSucceeded)
        {
            int low = Low, high = proof.Bound;
            Shape shape = Shape.Of(proof.Model, low, high);
            while (low <= high && shape[low].Apart <= 0)
            {
                low++;
            }

            // A k-plex holds one of each smaller size, so without the need for connection the least size decides.
            bool hereditary = proof.Model is { Kind: CommunityModel.Plex, Connected: false };
            (low, high) = low <= high ? (low, high) : (Low, hereditary ? Low : high);
            int settled = resumed.Size is > 0 and var done && done <= low ? resumed.Anchors : 0;
            shape = Shape.Of(proof.Model, low, high);
            var search = new AnchorSearch(proof, proof.ByDepth, shape) { FirstAnchor = settled };
            current = high == proof.Bound ? search : null;
            for (; !search.IsDone; search.Narrow(proof.Incumbent, proof.Bound))
            {
                search.Work();
                if (search.Best?.Length > proof.Incumbent && !proof.Offer(search.Best))
                {
                    throw new InvalidOperationException("The exact search found a set that is no community.");
                }

                yield return search;
            }

            if (search.GaveUp)
            {
                yield break;
            }

            if (search.Incumbent < high)
            {
                proof.Refute(search.Incumbent + 1);
            }
        }
    }

    /// <summary>No community of <paramref name="Size"/> or more has its anchor among the first depths.</summary>
    internal readonly record struct Progress(int Size, int Anchors);
}
