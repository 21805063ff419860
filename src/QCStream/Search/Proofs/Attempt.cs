using QCStream.Search.Proofs.Edges;
using QCStream.Search.Proofs.Probing;

namespace QCStream.Search.Proofs;

/// <summary>
/// An attempt to find the largest community of at least some size, or to show that there is none, by the method that
/// suits the model. It works a round at a time and writes what it learns in the ledger. It may end without a result.
/// </summary>
internal sealed class Attempt
{
    private readonly Ledger ledger;
    private readonly int size;
    private readonly IEnumerator<Probe?> rounds;
    private readonly Progress resumed;
    private Probe? current;

    /// <param name="ledger">The proof.</param>
    /// <param name="ladder">What is known about dense sets, in the edge model.</param>
    /// <param name="size">The least size of interest.</param>
    /// <param name="resumed">Work that an earlier run has done.</param>
    public Attempt(Ledger ledger, Ladder? ladder, int size, Progress resumed = default)
    {
        (this.ledger, this.size, this.resumed) = (ledger, size, resumed);
        rounds = (ladder is null ? Sweep() : RefuteEdges(ladder).Concat(Sweep())).GetEnumerator();
    }

    public long Ticks { get; private set; }

    /// <summary>The least size still of interest.</summary>
    public int Low => Math.Max(size, ledger.Incumbent + 1);

    public bool HasSucceeded => ledger.Bound < Low;

    public Progress Done => current is null ? resumed : new Progress(current.Incumbent + 1, current.Settled);

    /// <summary>Does a round, or returns false if the attempt is over.</summary>
    public bool Work()
    {
        long before = ledger.Ticks;
        bool working = !HasSucceeded && rounds.MoveNext();
        Ticks += ledger.Ticks - before;
        return working;
    }

    /// <summary>
    /// Dropping a weakest member never thins a set, so one size without a dense set rules out all above it. That holds
    /// for the bare definition; sizes with dense sets that are no communities are left to <see cref="Sweep"/>.
    /// </summary>
    private IEnumerable<Probe?> RefuteEdges(Ladder ladder)
    {
        for (int target; (target = Math.Max(Low, ladder.LargestDense + 1)) <= ledger.Bound;)
        {
            foreach (Probe? probe in ladder.Decide(target).TakeWhile(_ => Low <= target && target <= ledger.Bound))
            {
                yield return probe;
            }

            if (Low <= target && target <= ledger.Bound && ladder.LargestDense < target)
            {
                break;
            }
        }
    }

    /// <summary>
    /// Searches the sizes under the model's own limits: first the compact ones, which are far quicker.
    /// </summary>
    private IEnumerable<Probe?> Sweep()
    {
        while (!HasSucceeded)
        {
            int low = Low, high = ledger.Bound;
            Shape shape = Shape.Of(ledger.Model, low, high);
            while (low <= high && shape[low].Apart <= 0)
            {
                low++;
            }

            // A k-plex holds one of each smaller size, so without the need for connection the least size decides.
            bool hereditary = ledger.Model is { Kind: CommunityModel.Plex, Connected: false };
            (low, high) = low <= high ? (low, high) : (Low, hereditary ? Low : high);
            int settled = resumed.Size is > 0 and var done && done <= low ? resumed.Anchors : 0;
            var probe = new Probe(ledger, ledger.ByDepth, Shape.Of(ledger.Model, low, high)) { FirstAnchor = settled };
            current = high == ledger.Bound ? probe : null;
            for (; !probe.IsDone; probe.Narrow(ledger.Incumbent, ledger.Bound))
            {
                probe.Work();
                if (probe.Best?.Length > ledger.Incumbent && !ledger.Offer(probe.Best))
                {
                    throw new InvalidOperationException("The exact search found a set that is no community.");
                }

                yield return probe;
            }

            if (probe.GaveUp)
            {
                yield break;
            }

            if (probe.Incumbent < high)
            {
                ledger.Refute(probe.Incumbent + 1);
            }
        }
    }

    /// <summary>No community of <paramref name="Size"/> or more has its anchor among the first depths.</summary>
    internal readonly record struct Progress(int Size, int Anchors);
}
