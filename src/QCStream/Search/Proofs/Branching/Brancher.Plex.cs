using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Proofs.Branching;

/// <summary>The partition bound for k-plexes, alternated with the reductions that it allows.</summary>
internal sealed partial class Brancher<TWidth>
{
    private readonly int[] pending = new int[Capacity];

    /// <summary>
    /// A member admits only so many more non-neighbours. Some members thus cap their parts of the candidates, the rest
    /// must supply what is still needed, and so each candidate must be well joined to that rest.
    /// </summary>
    private Verdict PartitionBound()
    {
        int capped = Partition(), before = size;
        Bits<TWidth> rows = this.rows, rest = this.rest, chosen = this.chosen, candidates = this.candidates;
        int[] miss = this.miss;
        int restCount = rest.Count, taken = memberCount + capped, chosenCount = chosen.Count, left = size;
        for (int known = -1; known != restCount && taken + restCount >= low && chosenCount > 0;)
        {
            known = restCount;
            context.Ticks += Cost.PartitionTest(left - memberCount, TWidth.Words);
            foreach (int u in candidates)
            {
                int inRest = rest.Has(u) ? 1 : 0, near = rows[u].Common(rest);
                int missed = chosenCount - rows[u].Common(chosen);

                // With u taken, each chosen member that it misses admits one fewer.
                int sure = taken + 1 - missed + near;
                if (sure + Math.Min(restCount - inRest - near, k - 1 - miss[u]) < low || sure - 1 - miss[u] < minDegree)
                {
                    candidates.Remove(u);
                    rest.Remove(u);
                    restCount -= inRest;
                    left--;
                }
            }
        }

        int bound = taken + restCount;
        if (bound < low)
        {
            return Verdict.Refuted;
        }

        bool narrowed = left < before || (bound < high && shape[bound].Misses < k);
        high = Math.Min(high, bound);
        if (bound == low && restCount > 0)
        {
            members.SetUnion(members, rest);
            candidates.SetDifference(candidates, rest);
            (counted, narrowed) = (false, true);
        }

        return narrowed ? Verdict.Narrowed : Verdict.Unchanged;
    }

    /// <summary>
    /// Chooses, in turn, the member with the most non-neighbours in the rest for each one that it admits. Leaves them
    /// in <see cref="chosen"/> and their common neighbours in <see cref="rest"/>, and returns what they admit.
    /// </summary>
    private int Partition()
    {
        Bits<TWidth> rows = this.rows, rest = this.rest;
        int[] pending = this.pending, miss = this.miss;
        int open = 0, capped = 0, k = this.k;
        rest.Set(candidates);
        chosen.Clear();
        foreach (int w in members)
        {
            pending[open] = w;
            open += size - degree[w] > k ? 1 : 0;
        }

        for (int restCount = size - memberCount; open > 0;)
        {
            int best = -1, bestPart = 1, bestRoom = 1, kept = 0;
            context.Ticks += Cost.PartitionChoice(open, TWidth.Words);
            for (int i = 0; i < open; i++)
            {
                int w = pending[i], part = restCount - rows[w].Common(rest), room = k - miss[w];
                pending[kept] = w;
                kept += part > room ? 1 : 0;
                if (part * bestRoom > bestPart * room)
                {
                    (best, bestPart, bestRoom) = (w, part, room);
                }
            }

            if (best < 0)
            {
                break;
            }

            chosen.Add(best);
            rest.SetIntersection(rest, rows[best]);
            (capped, restCount, open) = (capped + bestRoom, restCount - bestPart, kept);
        }

        return capped;
    }
}
