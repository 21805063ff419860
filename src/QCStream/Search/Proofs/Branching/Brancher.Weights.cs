using QCStream.Search.Proofs.Basics;
using static QCStream.Search.Proofs.Basics.Tuning.Nodes;

namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// The Lagrangian bound for k-plexes. Each member admits so many more non-neighbours, so any weighted sum of these
/// limits holds too, and the cheapest candidates must fit in it. Where the partition bound charges a candidate to one
/// member, this charges it to all that it misses, which is stronger at large k. Floating point only chooses the
/// weights; the test is in integers, and is valid for any weights.
/// </summary>
internal sealed partial class Brancher<TWidth>
{
    private readonly Prices<TWidth>? prices = Capacity <= MaxPriced ? new() : null;

    // Kept from node to node, as neighbouring nodes need much the same.
    private readonly float[] weight = new float[Capacity];
    private readonly byte[] rounded = new byte[Capacity];
    private readonly int[] excess = new int[Capacity];

    private Verdict WeightedBound()
    {
        int needed = low - memberCount, count = 0;
        if (prices is null || needed <= 0 || memberCount < LeastWeighted)
        {
            return Verdict.Unchanged;
        }

        Bits<TWidth> rows = this.rows, cheapest = chosen;
        int[] weighted = pending, excess = this.excess;
        float[] weight = this.weight;
        float total = 0;
        foreach (int w in members)
        {
            if (size - degree[w] > k)
            {
                prices.Prepare(w, rows[w]);
                weighted[count++] = w;
                total += weight[w];
            }
        }

        for (int round = 0; round < SubgradientSteps && count >= LeastWeighted; round++)
        {
            float scale = total > 0 ? TotalWeight / total : 0, norm = 0;
            for (int i = 0; i < count; i++)
            {
                float scaled = weight[weighted[i]] = total > 0 ? weight[weighted[i]] * scale : TotalWeight / count;
                rounded[i] = (byte)Math.Min(Prices<TWidth>.Ceiling, float.ConvertToIntegerNative<int>(scaled + 0.5f));
                norm += scaled * scaled;
            }

            prices.Set(weighted.AsSpan(0, count), rounded);
            int last = prices.SelectCheapest(needed, candidates, cheapest, spare), over = 0, squares = 0, worst = 0;
            for (int i = 0; i < count; i++)
            {
                int w = weighted[i], above = low - k - (memberCount - miss[w]) - rows[w].Common(cheapest);
                over += above * rounded[i];
                worst = Math.Max(worst, above);
                excess[i] = above = rounded[i] == 0 ? Math.Max(0, above) : above;
                squares += above * above;
            }

            context.Ticks += Cost.Subgradient(count, TWidth.Words);

            // Prices at the ceiling are too low, so the cheapest by price need not be the cheapest.
            Verdict verdict = last == Prices<TWidth>.Ceiling ? Verdict.Unchanged
                : over > 0 ? Verdict.Refuted
                : FixByPrice(last, -over);
            if (verdict != Verdict.Unchanged || worst == 0)
            {
                return verdict;
            }

            // Polyak's step, aimed a little past the weights that would just refute the node.
            float step = ((Overshoot * MathF.Sqrt(norm)) - Math.Min(0, over)) / squares;
            total = 0;
            for (int i = 0; i < count; i++)
            {
                total += weight[weighted[i]] = float.MaxNative(0, weight[weighted[i]] + (step * excess[i]));
            }
        }

        return Verdict.Unchanged;
    }

    /// <summary>
    /// Drops the candidates too costly to replace the last of the cheapest, and takes those too cheap to lose.
    /// </summary>
    private Verdict FixByPrice(int last, int slack)
    {
        bool narrowed = false;
        if (last + slack < Prices<TWidth>.Ceiling)
        {
            narrowed = prices!.SelectUpTo(last + slack, candidates, candidates) < size - memberCount;
        }

        if (last > slack && prices!.SelectUpTo(last - slack - 1, candidates, spare) > 0)
        {
            members.SetUnion(members, spare);
            candidates.SetDifference(candidates, spare);
            (counted, narrowed) = (false, true);
        }

        return narrowed ? Verdict.Narrowed : Verdict.Unchanged;
    }
}
