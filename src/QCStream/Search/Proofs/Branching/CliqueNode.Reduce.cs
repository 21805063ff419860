using QCStream.Search.Proofs.Basics;
using static QCStream.Search.Proofs.Basics.Tuning.Cliques;

namespace QCStream.Search.Proofs.Branching;

/// <summary>The rules that shrink a node, and the way back to the graph's own vertices.</summary>
internal sealed partial class CliqueNode<TWidth>
{
    // Each struction: its pairs in order, then an entry with no pair whose slot is the vertex that it removed.
    private readonly List<(int Slot, int First, int Second)> merges = [];
    private readonly int[] few = new int[MostMissed], degrees = new int[Capacity];

    public override void Unfold(List<int> set)
    {
        Bits<TWidth> chosen = open, restored = usable;
        chosen.Clear();
        foreach (int v in set)
        {
            chosen.Add(v);
        }

        for (int at = merges.Count - 1; at >= 0;)
        {
            int centre = merges[at--].Slot;
            for (restored.Clear(); at >= 0 && merges[at] is (int slot, >= 0 and int first, int second); at--)
            {
                if (chosen.Has(slot))
                {
                    chosen.Remove(slot);
                    restored.Add(first);
                    restored.Add(second);
                }
            }

            chosen.SetUnion(chosen, restored);
            if (restored.First < 0)
            {
                chosen.Add(centre);
            }
        }

        set.Clear();
        foreach (int v in chosen)
        {
            set.Add(origins[v]);
        }

        if (parent is not null)
        {
            set.Add(parent.Branch);
            parent.Unfold(set);
        }
    }

    /// <summary>Applies rules until none does, which leaves all degrees exact. False if that settles it.</summary>
    private bool Reduce()
    {
        Bits<TWidth> complement = this.complement, alive = this.alive;
        for (int before = -1; size != before && taken + size >= search.Low;)
        {
            before = size;
            context.Ticks += Cost.Peel(size, TWidth.Words);
            foreach (int v in alive)
            {
                int degree = degrees[v] = complement[v].Common(alive);
                if (!alive.Has(v) || (degree <= MostMissed && TryShrink(v)))
                {
                    continue;
                }

                if (taken + size - degree < search.Low)
                {
                    Drop(v);
                }
            }

            context.Stop.ThrowIfCancellationRequested();
        }

        if (size == 0 && taken > context.Incumbent && taken >= search.Low)
        {
            search.Record(this);
        }

        return size > 0 && taken + size >= search.Low;
    }

    /// <summary>
    /// Two rules of the independent set problem, in the complement graph. A neighbour of v that is adjacent to all its
    /// other neighbours is dominated by v, and is removed. And the struction removes v with all its neighbours if there
    /// are no more non-adjacent pairs among them than neighbours.
    /// </summary>
    private bool TryShrink(int v)
    {
        Bits<TWidth> complement = this.complement, near = this.near;
        near.SetIntersection(complement[v], alive);
        int degree = near.Count, before = size, kept = 0, ends = 0;
        context.Ticks += Cost.CompatiblePairs(degree, TWidth.Words);
        foreach (int u in near)
        {
            int compatible = degree - 1 - complement[u].Common(near);
            if (compatible == 0)
            {
                near.Remove(u);
                Drop(u);
                degree--;
            }
            else
            {
                (few[kept++], ends) = (u, ends + compatible);
            }
        }

        if (ends <= 2 * degree)
        {
            Struct(v, few.AsSpan(0, degree));
        }

        return size < before;
    }

    /// <summary>
    /// The struction of Ebenegger, Hammer and de Werra. Some largest set holds either v or two or more of its
    /// neighbours in the complement. So one is counted as taken, and each compatible pair of them becomes a vertex that
    /// stands for taking its second as well as its first. With two neighbours this is folding.
    /// </summary>
    private void Struct(int v, ReadOnlySpan<int> around)
    {
        Bits<TWidth> complement = this.complement, alive = this.alive;
        alive.SetDifference(alive, near);
        alive.Remove(v);
        int start = merges.Count, pairs = 0;
        for (int i = 0; i < around.Length; i++)
        {
            foreach (int second in around[(i + 1)..])
            {
                if (complement[around[i]].Has(second))
                {
                    continue;
                }

                Bits<TWidth> row = merged[pairs];
                row.SetUnion(complement[around[i]], complement[second]);
                row.SetIntersection(row, alive);
                for (int other = 0; other < pairs; other++)
                {
                    var pair = merges[start + other];
                    if (pair.First != around[i] || complement[second].Has(pair.Second))
                    {
                        row.Add(around[other]);
                        merged[other].Add(around[pairs]);
                    }
                }

                merges.Add((around[pairs++], around[i], second));
            }
        }

        for (int pair = 0; pair < pairs; pair++)
        {
            Replace(around[pair], merged[pair]);
        }

        foreach (int slot in around[..pairs])
        {
            alive.Add(slot);
        }

        merges.Add((v, -1, -1));
        (taken, size) = (taken + 1, size - 1 - around.Length + pairs);
    }

    /// <summary>Gives a slot a new row, and the living vertices the column that goes with it.</summary>
    private void Replace(int slot, Bits<TWidth> row)
    {
        Bits<TWidth> complement = this.complement, changed = open;
        changed.SetDifference(complement[slot], row);
        usable.SetDifference(row, complement[slot]);
        changed.SetUnion(changed, usable);
        changed.SetIntersection(changed, alive);
        foreach (int u in changed)
        {
            complement[u].Flip(slot);
        }

        complement[slot].Set(row);
        context.Ticks += Cost.Column(changed.Count, TWidth.Words);
    }
}
