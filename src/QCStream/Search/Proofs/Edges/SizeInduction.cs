using QCStream.Models;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Decomposition;
using static QCStream.Search.Proofs.Basics.Tuning.Edges;

namespace QCStream.Search.Proofs.Edges;

/// <summary>
/// Proves lower bounds on the missing edges of all sets of a size, by induction on the size. If every set of t − 1
/// vertices lacks at least L edges, then in a set of t that lacks at most K, no member misses more than K − L. So each
/// lemma of the induction is a search for a defective clique that is also a k-plex, usually of diameter two. The bare
/// problem allows members without any inner neighbour, and no reduction applies to it.
/// </summary>
internal sealed class SizeInduction : IDisposable
{
    private readonly ProofState proof;
    private readonly DenseSets known;
    private readonly CoreSearch coreSearch;
    private readonly long[] least;

    // Plans for different sizes often meet in a lemma, and then share its search.
    private readonly Dictionary<(int Size, long Goal), AnchorSearch> lemmas = [];

    public SizeInduction(ProofState proof)
    {
        this.proof = proof;
        known = new DenseSets(proof, proof.Bound);
        coreSearch = new CoreSearch(proof);
        long[] edges = CoreBound.MostEdgesUpTo(proof.Cores, proof.Bound);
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
    /// Lowers the upper bound below this size, or raises <see cref="LargestDense"/> to it, or ends at a lemma that is
    /// too large to search. Yields after each round.
    /// </summary>
    public IEnumerable<AnchorSearch?> Decide(int size)
    {
        long defect = Shape.DefectOf(proof.Model, size);
        if (LargestDense < 2)
        {
            known.Learn([proof.ByDepth.VertexOf(0)], size);
            yield return null;
        }

        if (least[size] <= defect && LargestDense < size && size < defect + 2)
        {
            var outcome = new CoreSearch.Outcome();
            foreach (AnchorSearch? search in coreSearch.Decide(size, outcome))
            {
                yield return search;
            }

            Conclude(size, defect, outcome.Witness, outcome.IsRefuted, size);
        }

        while (least[size] <= defect && LargestDense < size)
        {
            var plan = Plan(size, defect, steep: false);
            if (proof.Model.BoundsDegree && Shape.Of(proof.Model, size, proof.Bound).HasDiameterTwo
                && size - proof.Model.MinDegree(size) <= Step(size, defect, steep: false))
            {
                yield break;
            }

            (int lemma, long goal, _) = plan.DiameterTwo ? plan : Plan(size, defect, steep: true);
            int k = (int)Math.Min(lemma, goal - least[lemma - 1] + 1);
            AnchorSearch search = lemmas[(lemma, goal)] = lemmas.GetValueOrDefault((lemma, goal))
                ?? new AnchorSearch(proof, proof.ByDepth, Shape.Defective(lemma, goal, k));
            while (!search.IsDone && least[lemma] <= goal && known[lemma] > goal)
            {
                search.Work();
                yield return search;
            }

            if (search.GaveUp && search.Best is null)
            {
                yield break;
            }

            Conclude(lemma, goal, search.Best, search.IsDone, size);
            lemmas.Remove((lemma, goal));
            yield return null;
        }

        if (least[size] > defect)
        {
            proof.Refute(size);
        }
    }

    public void Dispose() => coreSearch.Dispose();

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
    /// Chooses the next lemma: that every set of Size vertices lacks more than Goal edges. Going down from the wanted
    /// size, the goal falls by a step for each size, until it is one that is proved already. A long step makes its own
    /// lemma hard, and a short one those below it. So steps follow the densest sets seen, which no goal may contradict.
    /// Steep steps are the longest that keep a lemma at diameter two; they serve where the others do not get past a
    /// clique. Any plan gives a valid proof.
    /// </summary>
    private (int Size, long Goal, bool DiameterTwo) Plan(int size, long goal, bool steep)
    {
        double share = Share(size, goal);
        for (bool diameterTwo = true; ; size--)
        {
            long below = goal - Step(size, goal, steep, share);
            diameterTwo &= goal - Math.Max(below, least[size - 1] - 1) <= (size + 1) / 2;
            if (below < least[size - 1])
            {
                return (size, goal, diameterTwo);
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
