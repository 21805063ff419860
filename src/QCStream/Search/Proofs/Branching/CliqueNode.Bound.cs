using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// The colouring bound, lowered by unit propagation as in Li and Quan's MaxCLQ. A clique has at most one vertex of each
/// colour, and one fewer for each of some disjoint groups of colours that cannot all be in it.
/// </summary>
internal sealed partial class CliqueNode<TWidth>
{
    // The vertices by colour; then, for each vertex, its colour and the colour whose last vertex ruled it out.
    private readonly int[] coloured = new int[Capacity], starts = new int[Capacity + 1];
    private readonly int[] colourOf = new int[Capacity], ruledOutBy = new int[Capacity];

    // For each colour: its vertices, or 0 once it is in a group; those not ruled out; the last test that blamed it.
    private readonly int[] sizes = new int[Capacity], left = new int[Capacity], blamedIn = new int[Capacity];
    private readonly int[] queue = new int[Capacity];
    private int colours;

    private bool IsBounded()
    {
        int allowed = Math.Max(search.Low - 1, context.Incumbent) - taken;
        if (colours <= allowed || colours - allowed > allowed / Tuning.Cliques.ColoursPerGroup)
        {
            return colours <= allowed;
        }

        usable.Set(alive);
        foreach (int v in coloured.AsSpan(starts[allowed]..size))
        {
            usable.Remove(v);
        }

        blamedIn.AsSpan(0, allowed).Clear();
        for (int extra = colours - 1; extra >= allowed; extra--)
        {
            int firstTest = size - starts[extra + 1] + 1, test = firstTest;
            foreach (int v in Members(extra))
            {
                if (EmptiedBy(v, allowed) is not (>= 0 and var emptied))
                {
                    return false;
                }

                Blame(emptied, test++);
            }

            Retire(allowed, firstTest);
        }

        return true;
    }

    private Span<int> Members(int colour) => coloured.AsSpan(starts[colour]..starts[colour + 1]);

    /// <summary>
    /// Each colour starts from the vertex with the fewest non-neighbours, since that is the hardest to fit in.
    /// </summary>
    private void Colour()
    {
        Bits<TWidth> complement = this.complement, uncoloured = usable, fitting = open;
        int[] coloured = this.coloured, colourOf = this.colourOf, degrees = this.degrees;
        int at = 0, looked = 0;
        colours = 0;
        uncoloured.Set(alive);
        foreach (int first in ByDegree())
        {
            if (!uncoloured.Has(first))
            {
                continue;
            }

            fitting.Set(uncoloured);
            for (int v = first; v >= 0;)
            {
                uncoloured.Remove(v);
                (coloured[at++], colourOf[v]) = (v, colours);
                fitting.SetIntersection(fitting, complement[v]);
                (v, int least) = (-1, int.MaxValue);
                foreach (int u in fitting)
                {
                    int score = degrees[u] - (Tuning.Cliques.ChoiceWeight * complement[u].Common(fitting));
                    (v, least, looked) = score < least ? (u, score, looked + 1) : (v, least, looked + 1);
                }
            }

            sizes[colours] = at - starts[colours];
            starts[++colours] = at;
        }

        context.Ticks += Cost.Colouring(size, TWidth.Words) + (looked * Cost.Row(TWidth.Words));
    }

    /// <summary>Too few colours hold no clique that is wanted, so one of the other vertices must be in it.</summary>
    private void ChooseBranch()
    {
        int most = -1;
        foreach (int v in coloured.AsSpan(starts[Math.Clamp(search.Low - 1 - taken, 0, colours)]..size))
        {
            (Branch, most) = degrees[v] > most ? (v, degrees[v]) : (Branch, most);
        }
    }

    /// <summary>A counting sort.</summary>
    private Span<int> ByDegree()
    {
        Span<int> places = left.AsSpan(0, size), sorted = queue.AsSpan(0, size);
        places.Clear();
        foreach (int v in alive)
        {
            places[degrees[v]]++;
        }

        for (int degree = 0, at = 0; degree < places.Length; degree++)
        {
            (places[degree], at) = (at, at + places[degree]);
        }

        foreach (int v in alive)
        {
            sorted[places[degrees[v]]++] = v;
        }

        return sorted;
    }

    /// <summary>
    /// Takes v, and then the last vertex of any colour. Returns a colour that this leaves empty, or -1.
    /// </summary>
    private int EmptiedBy(int v, int colours)
    {
        Bits<TWidth> complement = this.complement, open = this.open, struck = near;
        int[] left = this.left, queue = this.queue, colourOf = this.colourOf, ruledOutBy = this.ruledOutBy;
        int queued = 0;
        for (int colour = 0; colour < colours; colour++)
        {
            queue[queued] = colour;
            queued += (left[colour] = sizes[colour]) == 1 ? 1 : 0;
        }

        open.Set(usable);
        context.Ticks += Cost.DegreePass(colours);
        for (int next = 0, cause = -1; ; v = LastOf(cause = queue[next++]))
        {
            struck.SetIntersection(complement[v], open);
            open.SetDifference(open, struck);
            context.Ticks += Cost.Propagation(struck.Count, TWidth.Words);
            foreach (int u in struck)
            {
                int colour = queue[queued] = colourOf[u], rest = --left[colour];
                ruledOutBy[u] = cause;
                queued += rest == 1 ? 1 : 0;
                if (rest == 0)
                {
                    return colour;
                }
            }

            if (next == queued)
            {
                return -1;
            }
        }
    }

    private int LastOf(int colour)
    {
        int at = starts[colour];
        while (!open.Has(coloured[at]))
        {
            at++;
        }

        return coloured[at];
    }

    /// <summary>Marks a colour and, in turn, those that ruled out its vertices.</summary>
    private void Blame(int emptied, int test)
    {
        (queue[0], blamedIn[emptied]) = (emptied, test);
        for (int next = 0, queued = 1; next < queued; next++)
        {
            foreach (int u in Members(queue[next]))
            {
                if (!open.Has(u) && ruledOutBy[u] is >= 0 and var cause && blamedIn[cause] != test)
                {
                    (queue[queued++], blamedIn[cause]) = (cause, test);
                }
            }
        }
    }

    /// <summary>Groups the colours that were blamed from this test on, so that no later group uses them.</summary>
    private void Retire(int colours, int firstTest)
    {
        for (int colour = 0; colour < colours; colour++)
        {
            if (blamedIn[colour] >= firstTest)
            {
                sizes[colour] = 0;
                foreach (int u in Members(colour))
                {
                    usable.Remove(u);
                }
            }
        }
    }
}
