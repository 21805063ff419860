using System.Numerics;
using QCStream.Runtime;

namespace QCStream.Graphs;

/// <summary>Counts lists that are in no order.</summary>
internal sealed partial class LinkCounter<TRows>
{
    /// <summary>A list is a hub's if it is this many times as long as the set.</summary>
    private const int HubFactor = 16;

    /// <summary>So many entries can be sieved in the time that one is counted.</summary>
    private const int SievedPerCounted = 4;

    private int[] kept = [], alive = [];
    private ulong[] filter = [];

    private bool CountAllButHubs(ReadOnlySpan<int> set, int least, int spare, int room, CancellationToken stop)
    {
        int end = endOfCore is null ? graph.VertexCount : EndOfCandidates(set, least, endOfCore), unread = 0;
        long longest = HubDegree(set, spare), laterEntries = 0;
        Entries = 0;
        foreach (int v in set)
        {
            laterEntries += graph.Later(v).Length;
            if (graph.Degree(v) > longest && unread < spare)
            {
                byDegree[unread++] = ((long)graph.Degree(v) << 32) | (uint)v;
                continue;
            }

            RawSpan.Prefetch(graph.Earlier(v));
            Entries +=
                end < graph.VertexCount ? graph.Later(v).Length + CountBelow(graph.Earlier(v), end) : graph.Degree(v);
        }

        Span<long> hubs = byDegree.AsSpan(0, unread);
        hubs.Sort();

        // Most vertices occur in one list only. Where that is too few, or is once the least hub is read too, a filter
        // of those seen keeps them out of the table.
        long leastHub = least - unread >= 2 ? 0 : unread > 0 ? hubs[0] >> 32 : long.MaxValue;
        bool sieves =
            Entries > ManyEntries && leastHub < SievedPerCounted * Entries && spare > 0 && room == int.MaxValue;
        Reserve(Math.Min(Entries + (sieves ? leastHub : 0), room));
        Span<ulong> seen = sieves ? NewFilter((int)Math.Min(Entries, graph.VertexCount)) : [];
        bool complete = true;
        unread = 0;
        foreach (int v in set)
        {
            stop.ThrowIfCancellationRequested();
            if (graph.Degree(v) > longest && unread < spare)
            {
                unread++;
            }
            else if (sieves)
            {
                AddSeen(graph.Later(v), seen);
                AddSeen(Below(graph.Earlier(v), end), seen);
            }
            else
            {
                complete &= Add(graph.Later(v), room) & Add(Below(graph.Earlier(v), end), room);
            }
        }

        if (sieves && leastHub > 0)
        {
            AddAll(KeepLikely(graph.Later((int)hubs[0]), seen));
            AddAll(KeepLikely(Below(graph.Earlier((int)hubs[0]), end), seen));
            hubs = hubs[1..];
        }

        // Checking a vertex costs the caller a list like the members'. To spare that, so many lists must lack it.
        int enough = Math.Max(least, Enough), lacking = Math.Max(1, set.Length - enough + 1), first = sieves ? 1 : 0;
        long worth = hubs.IsEmpty ? 0 : laterEntries / set.Length / lacking;
        Collect(least, first + CountHubs(hubs, least - first, enough - first, worth, stop));
        return complete;
    }

    /// <summary>Counts those entries of a list that may have been seen before, and notes all as seen.</summary>
    private void AddSeen(ReadOnlySpan<int> list, Span<ulong> seen)
    {
        AddAll(KeepLikely(list, seen));
        foreach (int v in list)
        {
            Sieve.AddToFilter(seen, v);
        }
    }

    /// <summary>
    /// Sieves the hubs' lists, shortest first, for the vertices that may yet have the least links. Returns how many
    /// hubs stay unread.
    /// </summary>
    /// <param name="worth">The entries of one list that are worth reading for each vertex that may have enough.</param>
    private int CountHubs(Span<long> hubs, int least, int enough, long worth, CancellationToken stop)
    {
        if (hubs.IsEmpty || hubs[0] >> 32 > worth * usedCount)
        {
            return hubs.Length;
        }

        Span<int> live = (alive = alive.Length >= usedCount ? alive : new int[used.Length]).AsSpan(0, usedCount);
        used.AsSpan(0, usedCount).CopyTo(live);
        Span<ulong> bits = [];
        for (long untilRenewal = 0, wanted = 0; !hubs.IsEmpty; hubs = hubs[1..])
        {
            stop.ThrowIfCancellationRequested();
            long degree = hubs[0] >> 32;
            if (untilRenewal <= 0)
            {
                wanted = KeepLive(ref live, least - hubs.Length, enough - hubs.Length);
                bits = degree > worth * wanted ? [] : FilterOf(live);
                untilRenewal = (long)SievedPerCounted * live.Length;
            }

            if (degree > worth * wanted)
            {
                break;
            }

            CountKnown(KeepLikely(graph.Later((int)hubs[0]), bits), atLeast: 0);
            CountKnown(KeepLikely(graph.Earlier((int)hubs[0]), bits), atLeast: 0);
            (Entries, untilRenewal) = (Entries + (degree / SievedPerCounted), untilRenewal - degree);
        }

        return hubs.Length;
    }

    /// <summary>Keeps the slots with the least count, and returns how many of them have enough.</summary>
    private int KeepLive(ref Span<int> live, int least, int enough)
    {
        ReadOnlySpan<long> table = slots;
        int count = 0, wanted = 0;
        foreach (int slot in live)
        {
            live[count] = slot;
            count += (least - 1 - (int)table[slot]) >>> 31;
            wanted += (enough - 1 - (int)table[slot]) >>> 31;
        }

        live = live[..count];
        return wanted;
    }

    /// <summary>An empty filter for so many vertices, valid until the next call.</summary>
    private Span<ulong> NewFilter(int vertices)
    {
        int words = Sieve.FilterWords(vertices / 2);
        Span<ulong> bits = (filter = filter.Length >= words ? filter : new ulong[words]).AsSpan(0, words);
        bits.Clear();
        return bits;
    }

    private Span<ulong> FilterOf(ReadOnlySpan<int> live)
    {
        Span<ulong> bits = NewFilter(live.Length);
        foreach (int slot in live)
        {
            Sieve.AddToFilter(bits, (int)(slots[slot] >> 32));
        }

        return bits;
    }

    /// <summary>The entries that pass a filter, valid until the next call.</summary>
    private ReadOnlySpan<int> KeepLikely(ReadOnlySpan<int> list, ReadOnlySpan<ulong> bits)
    {
        passed = passed.Length >= list.Length + Sieve.Slack ? passed : new int[(2 * list.Length) + Sieve.Slack];
        return passed.AsSpan(0, Sieve.KeepLikely(list, bits, passed));
    }

    /// <summary>
    /// The number from which on no outsider has enough links. A vertex has no more links to those peeled after it than
    /// its core number, which rules out most neighbours of a hub by one comparison.
    /// </summary>
    private static int EndOfCandidates(ReadOnlySpan<int> set, int least, Func<int, int> endOf)
    {
        int end = endOf(least), last = end, beyond = 0;
        foreach (int v in set)
        {
            (last, beyond) = (Math.Max(last, v + 1), beyond + (v >= end ? 1 : 0));
        }

        return Math.Min(last, endOf(least - beyond));
    }

    /// <summary>At least the number of entries below the end.</summary>
    private static int CountBelow(ReadOnlySpan<int> list, int end)
    {
        Vector<int> lanes = default, limit = new(end);
        for (; list.Length >= Vector<int>.Count; list = list[Vector<int>.Count..])
        {
            lanes -= Vector.LessThan(new Vector<int>(list), limit);
        }

        return Vector.Sum(lanes) + list.Length;
    }

    /// <summary>The entries below the end, valid until the next call.</summary>
    private ReadOnlySpan<int> Below(ReadOnlySpan<int> list, int end)
    {
        if (end >= graph.VertexCount)
        {
            return list;
        }

        Span<int> into = kept = kept.Length >= list.Length ? kept : new int[2 * list.Length];
        int count = 0;
        foreach (int v in list)
        {
            into[count] = v;
            count += (v - end) >>> 31;
        }

        return into[..count];
    }

    /// <summary>The degree above which a list is set aside. Where hubs are many, only the largest are.</summary>
    private long HubDegree(ReadOnlySpan<int> set, int spare)
    {
        byDegree = byDegree.Length >= set.Length ? byDegree : new long[2 * set.Length];
        long least = (long)HubFactor * set.Length;
        int hubs = 0;
        foreach (int v in set)
        {
            hubs += (byDegree[hubs] = graph.Degree(v)) > least ? 1 : 0;
        }

        if (hubs <= spare || spare == 0)
        {
            return least;
        }

        byDegree.AsSpan(0, hubs).Sort();
        return byDegree[hubs - spare] - 1;
    }
}
