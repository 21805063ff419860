using QCStream.Models;
using QCStream.Search.Proofs.Probing;
using static QCStream.Search.Proofs.Tuning.Edges;

namespace QCStream.Search.Proofs.Edges;

/// <summary>
/// Proves that every set of some size lacks more than so many edges, from the same fact about the size below. If all
/// sets of t − 1 lack L edges or more, then in a set of t that lacks at most K no member misses more than K − L. So
/// each rung is a search for a k-defective clique that is also a k-plex, usually a compact one, where the bare problem
/// allows members without any inner neighbour and no reduction applies.
/// </summary>
internal sealed class Ladder : IDisposable
{
    private readonly Ledger ledger;
    private readonly DenseSets known;
    private readonly HeartSearch hearts;
    private readonly long[] least;

    // Plans for different sizes often meet in a rung, and then share its search.
    private readonly Dictionary<(int Size, long Goal), Probe> rungs = [];

    public Ladder(Ledger ledger)
    {
        this.ledger = ledger;
        known = new DenseSets(ledger, ledger.Bound);
        hearts = new HeartSearch(ledger);
        long[] edges = CoreBound.MostEdgesUpTo(ledger.Cores, ledger.Bound);
        least = [.. edges.Select((most, size) => Model.Pairs(size) - most)];
    }

    /// <summary>For each size, the edges that every set is proved to lack.</summary>
    public IReadOnlyList<long> Least => least;

    /// <inheritdoc cref="DenseSets.LargestDense"/>
    public int LargestDense => known.LargestDense;

    public void Restore(ReadOnlySpan<long> proved)
    {
        for (int size = 0; size < Math.Min(proved.Length, least.Length); size++)
        {
            least[size] = Math.Max(least[size], proved[size]);
        }
    }

    /// <summary>
    /// Lowers the ledger's bound below this size, or raises <see cref="LargestDense"/> to it, or ends at a rung too
    /// large to search. Yields after each round.
    /// </summary>
    public IEnumerable<Probe?> Decide(int size)
    {
        long defect = Shape.DefectOf(ledger.Model, size);
        if (LargestDense < 2)
        {
            known.Learn([ledger.ByDepth.VertexOf(0)], size);
            yield return null;
        }

        if (least[size] <= defect && LargestDense < size && size < defect + 2)
        {
            var outcome = new HeartSearch.Outcome();
            foreach (Probe? probe in hearts.Decide(size, outcome))
            {
                yield return probe;
            }

            Conclude(size, defect, outcome.Witness, outcome.IsRefuted, size);
        }

        while (least[size] <= defect && LargestDense < size)
        {
            var plan = Plan(size, defect, steep: false);
            if (ledger.Model.BoundsDegree && Shape.Of(ledger.Model, size, ledger.Bound).IsCompact
                && size - ledger.Model.MinDegree(size) <= Step(size, defect, steep: false))
            {
                yield break;
            }

            (int rung, long goal, _) = plan.Compact ? plan : Plan(size, defect, steep: true);
            int k = (int)Math.Min(rung, goal - least[rung - 1] + 1);
            Probe probe = rungs[(rung, goal)] = rungs.GetValueOrDefault((rung, goal))
                ?? new Probe(ledger, ledger.ByDepth, Shape.Defective(rung, goal, k));
            while (!probe.IsDone && least[rung] <= goal && known[rung] > goal)
            {
                probe.Work();
                yield return probe;
            }

            if (probe.GaveUp && probe.Best is null)
            {
                yield break;
            }

            Conclude(rung, goal, probe.Best, probe.IsDone, size);
            rungs.Remove((rung, goal));
            yield return null;
        }

        if (least[size] > defect)
        {
            ledger.Refute(size);
        }
    }

    public void Dispose() => hearts.Dispose();

    private void Conclude(int size, long defect, int[]? witness, bool searchedAll, int limit)
    {
        if (witness is not null)
        {
            known.Learn(witness, limit);
        }
        else if (searchedAll)
        {
            least[size] = Math.Max(least[size], defect + 1);

            // The subsets of one fewer lack, on average, (t − 2) / t of what a set of t lacks.
            for (int t = Math.Max(3, size + 1); t < least.Length; t++)
            {
                least[t] = Math.Max(least[t], ((least[t - 1] * t) + t - 3) / (t - 2));
            }
        }
    }

    /// <summary>
    /// Plans goals downwards until one is proved already, and returns the last that is not. A long step makes its rung
    /// hard, and a short one the rungs below. Steps therefore follow the densest sets seen, which no goal may deny,
    /// and are shorter the further the goal is from those. Steep steps are the longest that keep a rung
    /// compact, for graphs where the others do not get past a clique. Any plan gives a valid proof.
    /// </summary>
    private (int Size, long Goal, bool Compact) Plan(int size, long goal, bool steep)
    {
        double share = Share(size, goal);
        for (bool compact = true; ; size--)
        {
            long below = goal - Step(size, goal, steep, share);
            compact &= goal - Math.Max(below, least[size - 1] - 1) <= (size + 1) / 2;
            if (below < least[size - 1])
            {
                return (size, goal, compact);
            }

            goal = below;
        }
    }

    private double Share(int size, long goal) => (1 + ((double)goal / Math.Max(1, known[size]))) / 2;

    private long Step(int size, long goal, bool steep, double? share = null)
    {
        int span = Math.Min(RiseSpan, size - 2);
        double rise = span == 0 || known[size] == long.MaxValue ? 0 : (known[size] - known[size - span]) / (double)span;
        double step = Math.Max(WeakestMisses * goal / size,
            steep ? (size + 1) / 2 : Math.Min((share ?? Share(size, goal)) * rise, size / StepShare));
        return Math.Max(Math.Max(1, (long)Math.Ceiling(step)), goal - known[size - 1] + 1);
    }
}
