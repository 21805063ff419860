using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// Bounds for k-defective cliques. Each gives the candidates costs whose sum, over any choice, is at most the edges
/// that the choice adds to those already missing. The cheapest choice must fit what may still be missing.
/// </summary>
internal sealed partial class Brancher<TWidth>
{
    private readonly int[] cost = new int[Capacity], histogram = new int[2 * Capacity];

    /// <summary>
    /// In half edges: a candidate misses its members, and those of its companions that it has no edge for.
    /// </summary>
    private Verdict DegreeBound()
    {
        int needed = low - memberCount, dearest = 0;
        if (needed <= 0)
        {
            return Verdict.Unchanged;
        }

        int[] cost = this.cost, histogram = this.histogram, miss = this.miss, degree = this.degree;
        foreach (int u in candidates)
        {
            int price = cost[u] = (2 * miss[u]) + Math.Max(0, low - 1 - degree[u] - miss[u]);
            histogram[price]++;
            dearest = Math.Max(dearest, price);
        }

        return Afford(needed, dearest, 2 * (shape[high].Defect - lacking));
    }

    /// <summary>A colour class has no edges, so the j-th cheapest vertex taken from it misses j more.</summary>
    private Verdict ColouringBound()
    {
        int needed = low - memberCount, dearest = 0;
        if (needed <= 0)
        {
            return Verdict.Unchanged;
        }

        Bits<TWidth> uncoloured = rest, free = spare;
        int[] sorted = pending;
        for (uncoloured.Set(candidates); uncoloured.First >= 0;)
        {
            int length = 0;
            free.Set(uncoloured);
            for (int u; (u = free.First) >= 0; length++)
            {
                uncoloured.Remove(u);
                free.Remove(u);
                free.SetDifference(free, rows[u]);
                int at = length, price = cost[u] = miss[u];
                for (; at > 0 && sorted[at - 1] > price; at--)
                {
                    sorted[at] = sorted[at - 1];
                }

                sorted[at] = price;
            }

            for (int j = 0; j < length; j++)
            {
                histogram[sorted[j] + j]++;
                dearest = Math.Max(dearest, sorted[j] + j);
            }
        }

        context.Ticks += Cost.Colouring(size - memberCount, TWidth.Words);
        return Afford(needed, dearest, shape[high].Defect - lacking);
    }

    /// <summary>
    /// Takes the cheapest from the histogram, clears it, and drops candidates too costly to replace the last one.
    /// </summary>
    private Verdict Afford(int needed, int dearest, int budget)
    {
        int last = 0;
        for (int price = 0; price <= dearest; price++)
        {
            int taken = Math.Min(needed, histogram[price]);
            (needed, budget, last) = (needed - taken, budget - (taken * price), taken > 0 ? price : last);
            histogram[price] = 0;
        }

        context.Ticks += Cost.CountingSort(size - memberCount, dearest);
        if (budget < 0)
        {
            return Verdict.Refuted;
        }

        Verdict verdict = Verdict.Unchanged;
        if (dearest - last > budget)
        {
            foreach (int u in candidates)
            {
                if (cost[u] - last > budget)
                {
                    candidates.Remove(u);
                    verdict = Verdict.Narrowed;
                }
            }
        }

        return verdict;
    }
}
