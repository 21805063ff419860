using System.Runtime.InteropServices;
using QCStream.Models;
using QCStream.Runs.Results;
using QCStream.Runtime;

namespace QCStream.Runs.Lineage;

/// <summary>
/// Follows communities from one result to the next. Two are related when they share at least two members and at
/// least half of the smaller one. Related pairs are taken by falling Jaccard similarity, and a pair continues a
/// lineage if neither side is taken. Whoever is left merged into or split from its closest relative, if it has one.
/// </summary>
internal static class LineageRule
{
    /// <summary>One change for each current community, in their order, then one for each lineage that ended.</summary>
    public static NativeList<Change> Compare(CommunityTable previous, CommunityTable current, Workspace workspace)
    {
        using var departures = workspace.Allocate<Change>(previous.Count);
        var changes = new NativeList<Change>(workspace);
        Span<Change> arrivals = changes.Append(current.Count);
        for (int index = 0; index < current.Count; index++)
        {
            arrivals[index] = new Change(ChangeKind.Born, Change.None, index, 0);
        }

        for (int index = 0; index < previous.Count; index++)
        {
            departures[index] = new Change(ChangeKind.Died, index, Change.None, 0);
        }

        PairUnchanged(previous, current, departures.Span, arrivals, workspace);
        using var links = Relate(previous, current, departures, changes, workspace);
        Settle(links.Slice(0, (int)links.Count), departures.Span, arrivals);
        foreach (Change departure in departures.Span)
        {
            if (departure.Ends)
            {
                changes.Add(departure);
            }
        }

        return changes;
    }

    /// <summary>
    /// Most communities stay the same, which their ids show. Where communities may overlap, such a one has neither lost
    /// nor absorbed its neighbour, so it has no other relative.
    /// </summary>
    private static void PairUnchanged(
        CommunityTable previous, CommunityTable current, Span<Change> departures, Span<Change> arrivals,
        Workspace workspace)
    {
        using var slots = workspace.Allocate<int>((2L * previous.Count) + 1);
        ref int SlotOf(ulong id)
        {
            long at = (long)Math.BigMul(id, (ulong)slots.Length, out _);
            while (slots[at] != 0 && previous.FiguresOf(slots[at] - 1).Id != id)
            {
                at = (at + 1) % slots.Length;
            }

            return ref slots[at];
        }

        for (int index = 0; index < previous.Count; index++)
        {
            SlotOf(previous.FiguresOf(index).Id) = index + 1;
        }

        for (int index = 0; index < current.Count; index++)
        {
            if (SlotOf(current.FiguresOf(index).Id) - 1 is >= 0 and var old)
            {
                departures[old] = arrivals[index] = new Change(ChangeKind.Same, old, index, current.Size(index));
            }
        }
    }

    private static void Settle(Span<Link> links, Span<Change> departures, Span<Change> arrivals)
    {
        links.Sort();
        foreach (var (change, _) in links)
        {
            if (departures[change.Previous].Kind == ChangeKind.Died && arrivals[change.Current].Kind == ChangeKind.Born)
            {
                departures[change.Previous] = arrivals[change.Current] = change;
            }
        }

        foreach (var (change, _) in links)
        {
            if (arrivals[change.Current].Kind == ChangeKind.Born)
            {
                arrivals[change.Current] = change with { Kind = ChangeKind.Split };
            }

            if (departures[change.Previous].Kind == ChangeKind.Died)
            {
                departures[change.Previous] = change with { Kind = ChangeKind.Merged };
            }
        }
    }

    /// <summary>The other related pairs in no fixed order, each as if it continued a lineage.</summary>
    private static NativeList<Link> Relate(
        CommunityTable previous, CommunityTable current, NativeArray<Change> departures, NativeList<Change> arrivals,
        Workspace workspace)
    {
        using var index = new MemberIndex(previous, old => departures[old].Kind != ChangeKind.Same, workspace);
        var links = new NativeList<Link>(workspace);
        var gate = new Lock();
        workspace.Pool.ForRanges(current.Count, CommunityList.MostGrain, (_, from, to) =>
        {
            List<MemberIndex.Slot> keys = [];
            List<int> holders = [];
            List<Link> found = [];
            for (int place = from; place < to; place++)
            {
                if (arrivals[place].Kind == ChangeKind.Same)
                {
                    continue;
                }

                holders.Clear();
                index.AddHolders(current.Ids(place), keys, holders);
                holders.Sort();
                for (var rest = CollectionsMarshal.AsSpan(holders); !rest.IsEmpty;)
                {
                    int holder = rest[0];
                    int shared = rest.IndexOfAnyExcept(holder) is >= 0 and var end ? end : rest.Length;
                    int before = previous.Size(holder), after = current.Size(place), union = before + after - shared;
                    rest = rest[shared..];
                    if (shared >= 2 && 2L * shared >= Math.Min(before, after))
                    {
                        var kind = after > before ? ChangeKind.Grew
                            : after < before ? ChangeKind.Shrank : ChangeKind.Changed;
                        found.Add(new Link(new Change(kind, holder, place, shared), union));
                    }
                }
            }

            lock (gate)
            {
                found.CopyTo(links.Append(found.Count));
            }
        });
        return links;
    }

    /// <summary>Sorts closest first; ties go to the higher ranks.</summary>
    private readonly record struct Link(Change Change, int Union) : IComparable<Link>
    {
        public int CompareTo(Link other) => ((long)other.Change.Shared * Union, Change.Previous, Change.Current)
            .CompareTo(((long)Change.Shared * other.Union, other.Change.Previous, other.Change.Current));
    }
}
