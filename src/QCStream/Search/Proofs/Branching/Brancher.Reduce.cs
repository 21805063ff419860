using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// The reductions that all models share. Only <see cref="Force"/> may lose a solution, and never the last.
/// </summary>
internal sealed partial class Brancher<TWidth>
{
    // Facts about the examined node: |S|, |S ∪ C|, the edges missing in S, and the limits for its range of sizes.
    private int memberCount, size, lacking, k, minDegree;

    /// <summary>Whether <see cref="miss"/> is current, and the candidates have been checked against it.</summary>
    private bool counted;

    private enum Verdict
    {
        Unchanged,
        Narrowed,
        Refuted,
    }

    private bool ChecksConnection => shape.Connected && !shape.HasDiameterTwoFor(low, high);

    private bool Uses(Rules rule) => (context.Rules & rule) != 0;

    /// <summary>Reduces the node until no rule applies. Returns false if that settles it.</summary>
    private bool Examine()
    {
        low = Math.Max(low, context.Incumbent + 1);
        Verdict verdict;
        do
        {
            if (!Reduce() || Accept() || size == memberCount)
            {
                return false;
            }

            verdict = QuotaBound();
            verdict = verdict == Verdict.Unchanged && Uses(Rules.Forcing) ? Force() : verdict;
            verdict = verdict == Verdict.Unchanged && Uses(Rules.Degrees) ? DegreeBound() : verdict;
            verdict = verdict == Verdict.Unchanged && Uses(Rules.Partition) ? PartitionBound() : verdict;
            verdict = verdict == Verdict.Unchanged && Uses(Rules.Weights) ? WeightedBound() : verdict;
            verdict = verdict == Verdict.Unchanged && Uses(Rules.Colouring) ? ColouringBound() : verdict;
        }
        while (verdict == Verdict.Narrowed);

        return verdict == Verdict.Unchanged;
    }

    /// <summary>
    /// Applies the limits to members and candidates. A smaller node allows only smaller sizes, and those a smaller k:
    /// this loop is IterQC's iteration over k, run on bounds.
    /// </summary>
    private bool Reduce()
    {
        while (low <= high)
        {
            if (!counted || k != shape[high].Misses)
            {
                k = shape[high].Misses;
                if (!CountMisses())
                {
                    return false;
                }
            }

            if (memberCount >= high)
            {
                candidates.Clear();
            }

            minDegree = Math.Max(shape[low].Degree, low - k);
            alive.SetUnion(members, candidates);
            if (!PeelDegrees() || (ChecksConnection && memberCount > 0 && !KeepConnected()))
            {
                return false;
            }

            int weakest = int.MaxValue;
            foreach (int w in members)
            {
                weakest = Math.Min(weakest, degree[w]);
            }

            high = Math.Min(high, size);
            while (high >= low && high - shape[high].Misses > weakest)
            {
                high--;
            }

            if (high >= low && k == shape[high].Misses && (memberCount < high || size == memberCount))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Drops the candidates that miss too many members, or miss a saturated one.</summary>
    private bool CountMisses()
    {
        Bits<TWidth> rows = this.rows, members = this.members, candidates = this.candidates;
        int[] miss = this.miss;
        int inside = memberCount = members.Count, k = this.k, sum = 0, most = 0;
        foreach (int w in members)
        {
            int missed = miss[w] = inside - rows[w].Common(members);
            (sum, most) = (sum + missed - 1, Math.Max(most, missed));
            if (missed == k)
            {
                candidates.SetIntersection(candidates, rows[w]);
            }
        }

        lacking = sum / 2;
        while (low <= high && (shape[low].Misses < most || shape[low].Defect < lacking))
        {
            low++;
        }

        if (low > high)
        {
            return false;
        }

        int allowed = Math.Min(k - 1, shape[high].Defect - lacking);
        context.Ticks += (inside + candidates.Count) * Cost.Row(TWidth.Words);
        foreach (int u in candidates)
        {
            if ((miss[u] = inside - rows[u].Common(members)) > allowed)
            {
                candidates.Remove(u);
            }
        }

        return counted = true;
    }

    /// <summary>Reduces the node to its core of order <see cref="minDegree"/>, and leaves all degrees exact.</summary>
    private bool PeelDegrees()
    {
        Bits<TWidth> rows = this.rows, alive = this.alive, dirty = this.dirty, pass = spare;
        int[] degree = this.degree;
        int needed = minDegree, left = alive.Count, visited = 0;
        for (pass.Set(alive); left >= low && pass.First >= 0; pass.SetIntersection(dirty, alive))
        {
            dirty.Clear();
            foreach (int u in pass)
            {
                visited++;
                if ((degree[u] = rows[u].Common(alive)) >= needed)
                {
                    continue;
                }

                alive.Remove(u);
                dirty.SetUnion(dirty, rows[u]);
                if (members.Has(u) || --left < low)
                {
                    left = 0;
                    break;
                }
            }

            context.Stop.ThrowIfCancellationRequested();
        }

        context.Ticks += Cost.Peel(visited, TWidth.Words);
        candidates.SetIntersection(candidates, alive);
        size = left;
        return left >= low;
    }

    /// <summary>Keeps the component of the first member, which must hold them all. No degree in it changes.</summary>
    private bool KeepConnected()
    {
        Bits<TWidth> unseen = Unreached(members.First);
        alive.SetDifference(alive, unseen);
        candidates.SetDifference(candidates, unseen);
        size = alive.Count;
        return size >= low && members.Common(unseen) == 0;
    }

    private Bits<TWidth> Unreached(int from)
    {
        Bits<TWidth> unseen = rest, frontier = spare;
        frontier.Clear();
        frontier.Add(from);
        unseen.SetDifference(alive, frontier);
        for (int v; (v = frontier.First) >= 0;)
        {
            dirty.SetIntersection(rows[v], unseen);
            unseen.SetDifference(unseen, dirty);
            frontier.SetUnion(frontier, dirty);
            frontier.Remove(v);
        }

        context.Ticks += Cost.Connection(size, TWidth.Words);
        return unseen;
    }

    /// <summary>Takes the node as a whole if it qualifies: nothing in it is larger, and no vertex can go.</summary>
    private bool Accept()
    {
        if (size > high)
        {
            return false;
        }

        int least = int.MaxValue, sum = 0;
        int[] degree = this.degree;
        foreach (int u in alive)
        {
            (least, sum) = (Math.Min(least, degree[u]), sum + degree[u]);
        }

        context.Ticks += Cost.DegreePass(size);
        ref readonly Shape.Limits limits = ref shape[size];
        if (least < size - limits.Misses || ((size * (size - 1)) - sum) / 2 > limits.Defect || !IsWithinQuota()
            || (memberCount == 0 && ChecksConnection && Unreached(alive.First).First >= 0))
        {
            return false;
        }

        if (context.KeepsAll)
        {
            Export();
        }
        else
        {
            context.Record(pending.AsSpan(0, CopyLabels(alive, pending)));
        }

        return true;
    }

    /// <summary>
    /// Takes in a candidate that can replace another in any solution: one with a single non-neighbour at most, or, in
    /// a k-plex, one that like its non-neighbours cannot miss too many. Exchange needs limits that are the same for all
    /// sizes, and must neither cut the set in two nor draw on the quota.
    /// </summary>
    private Verdict Force()
    {
        if (!shape.IsUniform(low, high) || ChecksConnection)
        {
            return Verdict.Unchanged;
        }

        int safe = shape.LimitsEdges ? size - 2 : Math.Min(size - 2, size - k), single = -1;
        spare.Clear();
        foreach (int u in alive)
        {
            if (degree[u] >= safe)
            {
                spare.Add(u);
            }
        }

        context.Ticks += Cost.DegreePass(size);
        chosen.SetIntersection(spare, candidates);
        chosen.SetDifference(chosen, claimed);
        rest.SetDifference(alive, spare);
        int unsafeCount = rest.Count, room = high - memberCount;
        bool forced = false;
        foreach (int u in chosen)
        {
            if (degree[u] == size - 1
                || (safe == size - k && !shape.LimitsEdges && rows[u].Common(rest) == unsafeCount))
            {
                Include(u);
                forced = true;
                if (--room == 0)
                {
                    break;
                }
            }
            else if (degree[u] == size - 2)
            {
                single = u;
            }
        }

        if (!forced && single >= 0)
        {
            Include(single);
        }

        return forced || single >= 0 ? Verdict.Narrowed : Verdict.Unchanged;
    }

    private void Include(int u)
    {
        members.Add(u);
        candidates.Remove(u);
        counted = false;
    }
}
