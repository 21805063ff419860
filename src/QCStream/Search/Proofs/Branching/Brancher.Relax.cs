using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Relaxing;
using static QCStream.Search.Proofs.Basics.Tuning.Semidefinite;

namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// The semidefinite bound. It costs as much as hundreds of other nodes, but it alone sees the edges that are missing
/// among the candidates, which are most of them until nearly all members are chosen.
/// </summary>
internal sealed partial class Brancher<TWidth>
{
    /// <summary>Where the relaxation of this node advises to branch, or -1 if it has not been relaxed.</summary>
    private int doubtful;

    private bool IsWorthRelaxing => Uses(Rules.Semidefinite) && size <= MaxRelaxed && !context.IsOnTrial
        && (context.KeepsAll ? low > memberCount
            : low - memberCount >= LeastNeeded && MayStillLack >= (shape.LimitsEdges ? LeastLacking : LeastMissed));

    private int MayStillLack => Math.Min(shape[high].Defect, low * (k - 1) / 2) - lacking;

    /// <summary>Requires uniform limits, under which a solution holds one of the least size.</summary>
    private Verdict SemidefiniteBound()
    {
        if (doubtful >= 0 || !IsWorthRelaxing)
        {
            return Verdict.Unchanged;
        }

        long price = Cost.Relaxation(size), trial = context.NeedsCheapTrial ? TrialPrices * price : 0;
        if (!context.Affords(trial + price))
        {
            return Verdict.Unchanged;
        }

        if (trial > 0)
        {
            return SettlesWithin(trial) ? Verdict.Refuted : Verdict.Narrowed;
        }

        Relaxation relaxation = Relax();
        bool certified = Tighten(relaxation);
        return certified && relaxation.Least > 0 ? Verdict.Refuted : Fix(relaxation, certified);
    }

    /// <summary>Searches the node by the cheap rules alone, and returns to it if they take longer than this.</summary>
    private bool SettlesWithin(long ticks)
    {
        context.TrialEnd = context.Ticks + ticks;
        Push();
        int bottom = height;
        Search(bottom);
        bool settled = context.Ticks < context.TrialEnd;
        height = bottom;
        Pop();
        (context.TrialEnd, context.NeedsCheapTrial) = (0, false);
        return settled;
    }

    /// <summary>Sweeps while that may still refute the node. Returns whether it ends with a bound.</summary>
    private bool Tighten(Relaxation relaxation)
    {
        float before = float.NegativeInfinity;
        for (int round = 1, tries = 0; round <= Estimates && tries < Tries; round++)
        {
            int sweeps = relaxation.IsWarm ? Sweeps : ColdSweeps;
            relaxation.Improve(sweeps);
            context.Ticks += Cost.Sweeps(sweeps, size, relaxation.Listed);
            context.Stop.ThrowIfCancellationRequested();
            float estimate = relaxation.Estimate, margin = MarginShare * estimate / relaxation.Variance;
            bool refuting = margin >= LeastMargin;
            bool hopeful = round < Estimates && estimate + (Horizon * Math.Abs(estimate - before)) > 0;
            before = estimate;
            if (!refuting && hopeful)
            {
                continue;
            }

            if (estimate < -FixingReach)
            {
                break;
            }

            tries++;
            context.Ticks += Cost.Cholesky(size - memberCount);
            if (relaxation.Certify(refuting ? Math.Min(margin, MostMargin) : tries * FixingMargin)
                && (!refuting || relaxation.Least > 0 || tries == Tries))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Drops and takes the candidates that the bound decides, and chooses the branch among the others.
    /// </summary>
    private Verdict Fix(Relaxation relaxation, bool certified)
    {
        int free = size - memberCount, at = 0, settled = 0;
        if (certified)
        {
            relaxation.PrepareFixing();
            context.Ticks += Cost.Cholesky(free);
        }

        // A larger solution holds one of the least size with any given candidate, unless that has room for none.
        float most = float.NegativeInfinity;
        foreach (int u in candidates)
        {
            bool leaves = certified && relaxation.LeastWith(at, taken: true) > 0;
            bool joins = certified && relaxation.LeastWith(at, taken: false) > 0;
            float doubt = relaxation.DoubtOf(at++);
            if (joins && leaves)
            {
                return Verdict.Refuted;
            }

            if (joins)
            {
                Include(u);
            }
            else if (leaves)
            {
                candidates.Remove(u);
            }
            else if (doubt > most)
            {
                (doubtful, most) = (u, doubt);
            }

            settled += joins || leaves ? 1 : 0;
        }

        doubtful = settled * RelaxAgain > free ? -1 : doubtful;
        return settled > 0 ? Verdict.Narrowed : Verdict.Unchanged;
    }

    private Relaxation Relax()
    {
        Relaxation relaxation = context.Relaxation;
        int[] numbers = cost, others = pending;
        int free = 0, all = size - memberCount;
        relaxation.Reset(all, low, k, shape.LimitsEdges ? shape[high].Defect : null);
        foreach (int u in alive)
        {
            numbers[u] = members.Has(u) ? all++ : free++;
        }

        foreach (Bits<TWidth> part in (ReadOnlySpan<Bits<TWidth>>)[candidates, members])
        {
            foreach (int u in part)
            {
                bool neighbours = 2 * degree[u] < size;
                int length = Number(u, neighbours, candidates, others, 0);
                relaxation.Add(labels[u], others.AsSpan(0, Number(u, neighbours, members, others, length)), neighbours);
            }
        }

        context.Ticks += Cost.Listing(size, relaxation.Listed);
        return relaxation;

        int Number(int u, bool neighbours, Bits<TWidth> among, int[] list, int length)
        {
            Bits<TWidth> listed = spare;
            if (neighbours)
            {
                listed.SetIntersection(among, rows[u]);
            }
            else
            {
                listed.SetDifference(among, rows[u]);
                listed.Remove(u);
            }

            foreach (int v in listed)
            {
                list[length++] = numbers[v];
            }

            return length;
        }
    }
}
