using QCStream.Graphs;
using static QCStream.Search.Proofs.Tuning.Edges;

namespace QCStream.Search.Proofs.Edges;

/// <summary>
/// The fewest missing edges seen in a set of each size. They tell the ladder what not to try to prove, and a set dense
/// enough for the model is offered as a community. No bound rests on them.
/// </summary>
internal sealed class DenseSets(Ledger ledger, int largest)
{
    private readonly long[] fewest = [.. Enumerable.Repeat(long.MaxValue, largest + 1)];

    /// <summary>The largest size with a set that has the model's edges, whether or not it is a community.</summary>
    public int LargestDense { get; private set; } = 1;

    public long this[int size] => fewest[size];

    /// <summary>
    /// Notes a set, and the sets of all other sizes up to a limit that greedy steps and swaps reach from it.
    /// </summary>
    public void Learn(int[] set, int limit)
    {
        ledger.Offer(set);
        Walk(Walk(set, limit), limit);
    }

    /// <summary>Down from the set, then up to the limit and down again. Returns the set at the limit.</summary>
    private int[] Walk(int[] set, int limit)
    {
        var outsiders = Surroundings.Of(ledger, set).Outsiders
            .Take(Math.Min(MostOutsiders, LeastOutsiders + (OutsidersPerMember * limit)));
        Subgraph pool = ledger.Induce([.. set, .. outsiders.Select(outsider => outsider.Vertex)]);
        Descend(new Walker(pool, set.Length));
        var walker = new Walker(pool, set.Length);
        while (walker.Size < Math.Min(limit, pool.Count) && !ledger.Stop.IsCancellationRequested)
        {
            walker.Toggle(walker.Strongest());
            Note(walker);
        }

        int[] top = walker.Members();
        Descend(walker);
        return top;
    }

    private void Descend(Walker walker)
    {
        int[]? densest = null;
        for (; walker.Size > 1 && !ledger.Stop.IsCancellationRequested; walker.Toggle(walker.Weakest()))
        {
            if (Note(walker) && densest is null)
            {
                ledger.Offer(densest = walker.Members());
            }
        }
    }

    /// <summary>Improves the set by swaps, and returns whether it has the model's edges.</summary>
    private bool Note(Walker walker)
    {
        do
        {
            ledger.Ticks += Cost.Swap(walker.Pool.Count);
        }
        while (walker.TrySwap());

        int size = walker.Size;
        if (size > largest)
        {
            return false;
        }

        fewest[size] = Math.Min(fewest[size], walker.Lacking);
        bool dense = walker.Lacking <= Shape.DefectOf(ledger.Model, size);
        LargestDense = Math.Max(LargestDense, dense ? size : 0);
        return dense;
    }

    private sealed class Walker
    {
        private readonly int[] links;
        private readonly bool[] inside;

        public Walker(Subgraph pool, int first)
        {
            (Pool, links, inside) = (pool, new int[pool.Count], new bool[pool.Count]);
            for (int v = 0; v < first; v++)
            {
                Toggle(v);
            }
        }

        public Subgraph Pool { get; }

        public int Size { get; private set; }

        public long Lacking { get; private set; }

        public int[] Members() => [.. Pool.Vertices.Where((_, v) => inside[v])];

        public int Weakest() => Extreme(true, -1);

        public int Strongest() => Extreme(false, 1);

        public void Toggle(int v)
        {
            int sign = (inside[v] = !inside[v]) ? 1 : -1;
            Lacking += sign * (Math.Min(Size, Size + sign) - links[v]);
            Size += sign;
            foreach (int u in new SetBits(Pool.Row(v)))
            {
                links[u] += sign;
            }
        }

        public bool TrySwap()
        {
            int leaving = Weakest();
            Toggle(leaving);
            int entering = Strongest();
            bool gains = links[entering] > links[leaving];
            Toggle(gains ? entering : leaving);
            return gains;
        }

        private int Extreme(bool member, int sign)
        {
            int best = -1, most = int.MinValue;
            for (int v = 0; v < links.Length; v++)
            {
                if (inside[v] == member && sign * links[v] > most)
                {
                    (best, most) = (v, sign * links[v]);
                }
            }

            return best;
        }
    }
}
