using QCStream.Graphs;

namespace QCStream.Search.Proofs.Branching;

/// <summary>The limit on members that other communities have claimed.</summary>
internal sealed partial class Brancher<TWidth>
{
    private void MarkClaimed()
    {
        claimed.Clear();
        for (int v = 0; context.Quota is not null && v < count; v++)
        {
            if (Bitset.Contains(context.Claimed, labels[v]))
            {
                claimed.Add(v);
            }
        }
    }

    private bool IsWithinQuota() => context.Quota is not { } share || alive.Common(claimed) <= share.Floor(size);

    /// <summary>Keeps the sizes that have room for the claimed members, and that the others can fill.</summary>
    private Verdict QuotaBound()
    {
        if (context.Quota is not { } share)
        {
            return Verdict.Unchanged;
        }

        var before = (low, high);
        int taken = members.Common(claimed), free = size - alive.Common(claimed);
        while (low <= high && share.Floor(low) < taken)
        {
            low++;
        }

        while (low <= high && high - share.Floor(high) > free)
        {
            high--;
        }

        if (low <= high && share.Floor(high) == taken && candidates.Common(claimed) > 0)
        {
            candidates.SetDifference(candidates, claimed);
            return Verdict.Narrowed;
        }

        return low > high ? Verdict.Refuted : before == (low, high) ? Verdict.Unchanged : Verdict.Narrowed;
    }
}
