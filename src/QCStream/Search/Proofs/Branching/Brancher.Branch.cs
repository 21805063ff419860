using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Proofs.Branching;

/// <summary>Which candidate a node is split on, and what comes in with it.</summary>
internal sealed partial class Brancher<TWidth>
{
    private int ChooseBranch()
    {
        if (doubtful >= 0 && candidates.Has(doubtful))
        {
            return doubtful;
        }

        spare.Set(candidates);
        if (!shape.HasDiameterTwoFor(low, high))
        {
            KeepNeededNeighbours(spare);
        }

        // The weakest candidate: taking it in soon fails, and leaving it out is a step of the peeling heuristic.
        int best = -1, least = int.MaxValue;
        foreach (int u in spare)
        {
            int score = (degree[u] << 14) - miss[u];
            if (score < least)
            {
                (best, least) = (u, score);
            }
        }

        return best;
    }

    /// <summary>
    /// A candidate, and those that have all its other neighbours too. A solution that holds it but lacks one of them
    /// stays one when the two change places, and that is found in the branch without it.
    /// </summary>
    private Bits<TWidth> Dominators(int v)
    {
        Bits<TWidth> rows = this.rows, taken = chosen, wanted = rest;
        taken.Clear();
        if (Uses(Rules.Dominance))
        {
            taken.SetDifference(candidates, claimed);
            taken.Remove(v);
            wanted.SetIntersection(rows[v], alive);
            int visited = 0;
            foreach (int u in wanted)
            {
                spare.Set(rows[u]);
                spare.Add(u);
                taken.SetIntersection(taken, spare);
                visited++;
                if (taken.First < 0)
                {
                    break;
                }
            }

            context.Ticks += visited * Cost.Row(TWidth.Words);
        }

        taken.Add(v);
        return taken;
    }

    /// <summary>
    /// Sets of a larger diameter grow along edges, from the member that can spare the fewest neighbours.
    /// </summary>
    private void KeepNeededNeighbours(Bits<TWidth> choices)
    {
        int needy = -1;
        foreach (int w in members)
        {
            if (memberCount - miss[w] < minDegree && (needy < 0 || degree[w] < degree[needy]))
            {
                needy = w;
            }
        }

        if (needy >= 0)
        {
            choices.SetIntersection(choices, rows[needy]);
        }
    }
}
