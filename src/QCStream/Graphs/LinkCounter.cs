using System.Numerics;
using System.Runtime.CompilerServices;

namespace QCStream.Graphs;

/// <summary>
/// Finds the vertices that have enough neighbours in a set, in a hash table whose size follows the set's lists and not
/// the graph. A vertex with k links occurs in one of the lists that remain when any k − 1 are set aside, so hubs need
/// not be scanned. Where lists are sorted, the longest are set aside and bisected, and counts are exact. Otherwise a
/// hub is taken to be adjacent to all, and counts are upper bounds. One instance serves one thread.
/// </summary>
/// <param name="endOfCore">Where vertices are numbered by depth: the number at which the k-core ends.</param>
internal sealed class LinkCounter<TRows>(TRows graph, Func<int, int>? endOfCore = null)
    where TRows : struct, IRows
{
    /// <summary>The table is kept at most a quarter full, so that collisions are rare.</summary>
    private const int LeastSlots = 1 << 10, MostSlots = 1 << 30, SlotsPerEntry = 4;

    /// <summary>An unsorted list is a hub's if it is this many times as long as the set.</summary>
    private const int HubFactor = 16;

    /// <summary>How many entries of a list can be looked up in the table in the time of one bisection.</summary>
    private const int BisectionCost = 8;

    // The vertex in the high half and its count in the low; 0 is an empty slot.
    private long[] slots = [];
    private int size;

    // The slots in use, in the order in which their vertices were met.
    private int[] used = [];
    private int usedCount;

    private LinkCount[] found = [];
    private int foundCount, mostLinks;
    private long[] byDegree = [];
    private int[] starts = [], kept = [];

    /// <summary>In the order in which they were met, members included. Valid until the next count.</summary>
    public ReadOnlySpan<LinkCount> Found => found.AsSpan(0, foundCount);

    /// <summary>About how many entries the last count read.</summary>
    public long Entries { get; private set; }

    /// <summary>Fills <see cref="Found"/>. Returns false if it may lack some vertices for want of room.</summary>
    /// <param name="set">Distinct vertices.</param>
    /// <param name="least">The links that a vertex needs; at least 1.</param>
    /// <param name="spare">How many lists may be set aside. A vertex with no more links may be missed.</param>
    /// <param name="room">How many distinct vertices may be counted.</param>
    /// <param name="stop">Throws between two lists.</param>
    public bool Count(
        ReadOnlySpan<int> set, int least, int spare, int room = int.MaxValue, CancellationToken stop = default)
    {
        // A count that was stopped has left its entries.
        foreach (int slot in used.AsSpan(0, usedCount))
        {
            slots[slot] = 0;
        }

        (usedCount, foundCount, mostLinks) = (0, 0, set.Length);
        return TRows.IsSorted
            ? CountShortestFirst(set, least, spare, room, stop)
            : CountAllButHubs(set, least, spare, room, stop);
    }

    /// <summary>The vertices found, by a stable counting sort. Valid until the next count.</summary>
    public ReadOnlySpan<int> MostLinkedFirst()
    {
        starts = starts.Length >= mostLinks + 2 ? starts : new int[2 * (mostLinks + 2)];
        Span<int> start = starts.AsSpan(0, mostLinks + 2), sorted = used.AsSpan(0, foundCount);
        start.Clear();
        foreach (var (_, links) in Found)
        {
            start[mostLinks - links + 1]++;
        }

        for (int place = 1; place < start.Length; place++)
        {
            start[place] += start[place - 1];
        }

        foreach (var (v, links) in Found)
        {
            sorted[start[mostLinks - links]++] = v;
        }

        return sorted;
    }

    /// <summary>The vertex's slot, or the empty one where it belongs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SlotOf(int v, Span<long> table, int shift, out long held)
    {
        int slot = (int)(((uint)v * 0x9E3779B1) >> shift);
        held = table[slot];

        // One rare branch, for a slot that another vertex holds. Whether the vertex is new takes none.
        while ((((held >> 32) ^ v) & (-held >> 63)) != 0)
        {
            slot = (slot + 1) & (table.Length - 1);
            held = table[slot];
        }

        return slot;
    }

    private bool CountAllButHubs(ReadOnlySpan<int> set, int least, int spare, int room, CancellationToken stop)
    {
        int end = endOfCore is null ? graph.VertexCount : EndOfCandidates(set, least, endOfCore), unread = 0;
        long longest = HubDegree(set, spare);
        Entries = 0;
        foreach (int v in set)
        {
            Entries += graph.Degree(v) > longest && unread++ < spare ? 0
                : end < graph.VertexCount ? graph.Later(v).Length + CountBelow(graph.Earlier(v), end) : graph.Degree(v);
        }

        Reserve(Math.Min(Entries, room));
        bool complete = true;
        unread = 0;
        foreach (int v in set)
        {
            stop.ThrowIfCancellationRequested();
            if (graph.Degree(v) > longest && unread < spare)
            {
                unread++;
            }
            else
            {
                complete &= Add(graph.Later(v), room) & Add(Below(graph.Earlier(v), end), room);
            }
        }

        Collect(least, unread);
        return complete;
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

    private bool CountShortestFirst(ReadOnlySpan<int> set, int least, int spare, int room, CancellationToken stop)
    {
        byDegree = byDegree.Length >= set.Length ? byDegree : new long[2 * set.Length];
        Span<long> keys = byDegree.AsSpan(0, set.Length);
        for (int i = 0; i < set.Length; i++)
        {
            keys[i] = ((long)graph.Degree(set[i]) << 32) | (uint)set[i];
        }

        keys.Sort();
        int scanned = Math.Max(0, set.Length - spare);
        long entries = 0;
        foreach (long key in keys[..scanned])
        {
            entries += key >> 32;
        }

        Reserve(Math.Min(Entries = entries, room));
        bool complete = true;
        for (int i = 0; i < keys.Length; i++)
        {
            stop.ThrowIfCancellationRequested();
            ReadOnlySpan<int> later = graph.Later((int)keys[i]), earlier = graph.Earlier((int)keys[i]);
            if (i < scanned)
            {
                complete &= Add(later, room) & Add(earlier, room);
            }
            else
            {
                CountKnown(later, atLeast: least - (keys.Length - i));
                CountKnown(earlier, atLeast: least - (keys.Length - i));
            }
        }

        Collect(least, unread: 0);
        return complete;
    }

    private void Reserve(long vertices)
    {
        long wanted = Math.Clamp(SlotsPerEntry * Math.Min(vertices, graph.VertexCount), LeastSlots, MostSlots);
        size = (int)BitOperations.RoundUpToPowerOf2((uint)wanted);
        if (slots.Length < size)
        {
            int most = (size / SlotsPerEntry) + 1;
            (slots, used, found) = (new long[size], new int[most], new LinkCount[most]);
        }
    }

    /// <summary>Counts a list. False if the room ran out, so that new vertices were passed over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Add(ReadOnlySpan<int> list, int room)
    {
        while (list.Length > room - usedCount)
        {
            int free = room - usedCount;
            if (free == 0)
            {
                CountKnown(list, atLeast: 0);
                return false;
            }

            AddAll(list[..free]);
            list = list[free..];
        }

        AddAll(list);
        return true;
    }

    private void AddAll(ReadOnlySpan<int> list)
    {
        Span<long> table = slots.AsSpan(0, size);
        Span<int> order = used;
        int next = usedCount, shift = BitOperations.LeadingZeroCount((uint)table.Length - 1);
        foreach (int v in list)
        {
            int slot = SlotOf(v, table, shift, out long held);
            order[next] = slot;
            next += (int)((held - 1) >>> 63);
            table[slot] = (held | ((long)v << 32)) + 1;
        }

        usedCount = next;
    }

    /// <summary>Counts those entries of a list that are in the table already.</summary>
    /// <param name="atLeast">A vertex with fewer links so far cannot get enough, and may be passed over.</param>
    private void CountKnown(ReadOnlySpan<int> list, int atLeast)
    {
        Span<long> table = slots.AsSpan(0, size);
        if (TRows.IsSorted && list.Length > usedCount && list.Length > (long)BisectionCost * CountWith(atLeast))
        {
            foreach (int slot in used.AsSpan(0, usedCount))
            {
                table[slot] += (int)table[slot] >= atLeast && list.BinarySearch((int)(table[slot] >> 32)) >= 0 ? 1 : 0;
            }

            return;
        }

        int shift = BitOperations.LeadingZeroCount((uint)table.Length - 1);
        foreach (int v in list)
        {
            int slot = SlotOf(v, table, shift, out long held);
            table[slot] = held + (-held >>> 63);
        }
    }

    private int CountWith(int links)
    {
        int count = 0;
        foreach (int slot in used.AsSpan(0, usedCount))
        {
            count += (int)slots[slot] >= links ? 1 : 0;
        }

        return count;
    }

    /// <summary>Keeps those with enough links, and empties the table.</summary>
    private void Collect(int least, int unread)
    {
        Span<long> table = slots;
        Span<LinkCount> kept = found;
        int next = 0;
        foreach (int slot in used.AsSpan(0, usedCount))
        {
            int links = (int)table[slot] + unread;
            kept[next] = new LinkCount((int)(table[slot] >> 32), links);
            next += (least - 1 - links) >>> 31;
            table[slot] = 0;
        }

        (usedCount, foundCount) = (0, next);
    }
}
