using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Proofs.Branching;

/// <summary>The reduction that edits the matrix.</summary>
internal sealed partial class Brancher<TWidth>
{
    /// <summary>
    /// Triangle pruning: two vertices that share too few neighbours are in no solution together. Their edge goes, which
    /// lowers degrees, and taking in one drops the other. Requires an empty stack, as it edits the matrix.
    /// </summary>
    private bool CoPrune()
    {
        Bits<TWidth> rows = this.rows, shared = rest, others = chosen;
        if (!hasConflicts)
        {
            memory.Slice(Capacity * TWidth.Words, count * TWidth.Words).Clear();
        }

        (int adjacent, int apart) = (shape[low].Adjacent, shape[low].Apart);
        int cut = 0;
        others.Set(alive);
        foreach (int u in alive)
        {
            others.Remove(u);
            shared.SetIntersection(rows[u], alive);
            foreach (int v in others)
            {
                int common = rows[v].Common(shared);
                if (common < apart && (common < adjacent || !shared.Has(v)))
                {
                    cut += shared.Has(v) ? 1 : 0;
                    Separate(u, v);
                }
            }

            context.Stop.ThrowIfCancellationRequested();
        }

        long started = context.Ticks;
        context.Ticks += Cost.Triangles(size, TWidth.Words);
        context.Amortise(started);
        prices?.Forget();
        context.CoPruned = cut <= size / Tuning.Nodes.CoPruneGain;
        counted = false;
        foreach (int w in members)
        {
            candidates.SetDifference(candidates, conflicts[w]);
            if (members.Common(conflicts[w]) > 0)
            {
                return false;
            }
        }

        return true;
    }

    private void Separate(int u, int v)
    {
        rows[u].Remove(v);
        rows[v].Remove(u);
        conflicts[u].Add(v);
        conflicts[v].Add(u);
        hasConflicts = true;
    }
}
