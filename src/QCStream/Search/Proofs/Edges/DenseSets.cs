using QCStream.Graphs;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Decomposition;
using static QCStream.Search.Proofs.Basics.Tuning.Edges;

namespace QCStream.Search.Proofs.Edges;

/// <summary>
/// The fewest missing edges seen in a set of each size. They keep <see cref="SizeInduction"/> from trying to prove what
/// is false, and a set that is dense enough for the model is offered as a community. No bound rests on them.
/// </summary>
internal sealed class DenseSets(ProofState proof, int largest)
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
        proof.Offer(set);
        Walk(Walk(set, limit), limit);
    }

    /// <summary>Down from the set, then up to the limit and down again. Returns the set at the limit.</summary>
    private int[] Walk(int[] set, int limit)
    {
        var outsiders = new Boundary(proof, set).Outsiders()
            .Take(Math.Min(MostOutsiders, LeastOutsiders + (OutsidersPerMember * limit)));
        Subgraph pool = proof.Induce([.. set, .. outsiders.Select(outsider => outsider.Vertex)]);
        Descend(new Walker(pool, set.Length));
        var walker = new Walker(pool, set.Length);
        while (walker.Size < Math.Min(limit, pool.Count) && !proof.Stop.IsCancellationRequested)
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
        for (; walker.Size > 1 && !proof.Stop.IsCancellationRequested; walker.Toggle(walker.Weakest()))
        {
            if (Note(walker) && densest is null)
            {
                proof.Offer(densest = walker.Members());
            }
        }
    }

    /// <summary>Improves the set by swaps, and returns whether it has the model's edges.</summary>
    private bool Note(Walker walker)
    {
        do
        {
            proof.Ticks += Cost.Swap(walker.Pool.Count);
        }
        while (walker.TrySwap());

        int size = walker.Size;
        if (size > largest)
        {
            return false;
        }

        fewest[size] = Math.Min(fewest[size], walker.Lacking);
        bool dense = walker.Lacking <= Shape.DefectOf(proof.Model, size);
        LargestDense = Math.Max(LargestDense, dense ? size : 0);
        return dense;
    }

    private sealed class Walker
    {
        /// <summary>Below any number of links, so that both extremes are found by a plain vector scan.</summary>
        private const int Member = int.MinValue;

        // Each vertex's links into the set, counted from Member for those in it.
        private readonly int[] links;

        public Walker(Subgraph pool, int first)
        {
            (Pool, links) = (pool, new int[pool.Count]);
            for (int v = 0; v < first; v++)
            {
                Toggle(v);
            }
        }

        public Subgraph Pool { get; }

        public int Size { get; private set; }

        public long Lacking { get; private set; }

        public int[] Members() => [.. Pool.Vertices.Where((_, v) => links[v] < 0)];

        public int Weakest() => Array.IndexOf(links, links.Min());

        public int Strongest() => Array.IndexOf(links, links.Max());

        public void Toggle(int v)
        {
            int sign = (links[v] ^= Member) < 0 ? 1 : -1;
            Lacking += sign * (Math.Min(Size, Size + sign) - (links[v] & ~Member));
            Size += sign;
            Span<int> counts = links;
            foreach (int u in new SetBits(Pool.Row(v)))
            {
                counts[u] += sign;
            }
        }

        public bool TrySwap()
        {
            // Most tries fail, and most of those need not move anything to see it.
            int leaving = Weakest();
            if (links.Max() <= (links[leaving] & ~Member))
            {
                return false;
            }

            Toggle(leaving);
            int entering = Strongest();
            bool gains = links[entering] > links[leaving];
            Toggle(gains ? entering : leaving);
            return gains;
        }
    }
}
