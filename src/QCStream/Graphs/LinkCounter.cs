using System.Numerics;
using System.Runtime.CompilerServices;

namespace QCStream.Graphs;

/// <summary>
/// Finds the vertices that have enough neighbours in a set, in a hash table whose size follows the set's lists and not
/// the graph. A vertex with k links occurs in one of the lists that remain when any k − 1 are set aside, so hubs need
/// not be scanned. Where lists are sorted, the longest are set aside and bisected, and counts are exact. Otherwise a
/// hub that stays unread is taken to be adjacent to all, and counts are upper bounds unless no list may be set aside.
/// One instance serves one thread.
/// </summary>
/// <param name="endOfCore">Where vertices are numbered by depth: the number at which the k-core ends.</param>
internal sealed partial class LinkCounter<TRows>(TRows graph, Func<int, int>? endOfCore = null)
    where TRows : struct, IRows
{
    /// <summary>The table is kept at most a quarter full, so that collisions are rare.</summary>
    private const int LeastSlots = 1 << 10, MostSlots = 1 << 30, SlotsPerEntry = 4;

    /// <summary>For fewer entries than this, the table stays in the nearest caches, and nothing is faster.</summary>
    private const int ManyEntries = 4096;

    // The vertex in the high half and its count in the low; 0 is an empty slot.
    private long[] slots = [];
    private int size;

    // The slots in use, in the order in which their vertices were met.
    private int[] used = [];
    private int usedCount;

    private LinkCount[] found = [];
    private int foundCount, mostLinks;
    private long[] byDegree = [];
    private int[] starts = [], passed = [];

    /// <summary>In the order in which they were met, members included. Valid until the next count.</summary>
    public ReadOnlySpan<LinkCount> Found => found.AsSpan(0, foundCount);

    /// <summary>About how many entries the last count read.</summary>
    public long Entries { get; private set; }

    /// <summary>If more than the least: the links from which on the caller reads a vertex's own list.</summary>
    public int Enough { get; set; }

    /// <summary>Fills <see cref="Found"/>. Returns false if it may lack some vertices for want of room.</summary>
    /// <param name="set">Distinct vertices.</param>
    /// <param name="least">The links that a vertex needs; at least 1.</param>
    /// <param name="spare">How many lists may be set aside. A vertex with no more links may be missed.</param>
    /// <param name="room">How many distinct vertices may be counted.</param>
    /// <param name="stop">Throws between two lists.</param>
    public bool Count(ReadOnlySpan<int> set, int least, int spare, int room = int.MaxValue,
        CancellationToken stop = default)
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
        passed = passed.Length >= foundCount ? passed : new int[found.Length];
        Span<int> start = ClearedStarts(), sorted = passed.AsSpan(0, foundCount);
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

    private Span<int> ClearedStarts()
    {
        starts = starts.Length >= mostLinks + 2 ? starts : new int[2 * (mostLinks + 2)];
        starts.AsSpan(0, mostLinks + 2).Clear();
        return starts.AsSpan(0, mostLinks + 2);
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
            int links = Math.Min(mostLinks, (int)table[slot] + unread);
            kept[next] = new LinkCount((int)(table[slot] >> 32), links);
            next += (least - 1 - links) >>> 31;
            table[slot] = 0;
        }

        (usedCount, foundCount) = (0, next);
    }
}
