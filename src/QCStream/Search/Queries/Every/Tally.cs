using System.Numerics;
using QCStream.Search.Partitioning;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// Finds the vertices that have enough neighbours in a set. A few hubs' lists may stay unread, since a vertex with
/// more links than that is in one of the others too. One instance serves one thread.
/// </summary>
internal sealed class Tally(RegionGraph graph)
{
    /// <summary>The table is kept at most a quarter full, so that collisions are rare.</summary>
    private const int LeastSlots = 1 << 10, MostSlots = 1 << 30, SlotsPerEntry = 4;

    // The vertex in the high half and its count in the low; 0 is an empty slot.
    private long[] slots = [];
    private int[] used = [];
    private Link[] found = [];
    private int count;

    /// <summary>In the order in which they were met, members included. Valid until the next call.</summary>
    public ReadOnlySpan<Link> Found => found.AsSpan(0, count);

    /// <param name="least">The links that a vertex needs; at least 1.</param>
    /// <param name="spare">How many lists may stay unread; below <paramref name="least"/>.</param>
    public void Count(ReadOnlySpan<int> set, int least, int spare)
    {
        long longest = (long)ListTuning.HubFactor * set.Length, entries = 0;
        int unread = 0;
        foreach (int v in set)
        {
            int length = graph.Degree(v);
            entries += length > longest && unread++ < spare ? 0 : length;
        }

        long wanted = Math.Clamp(SlotsPerEntry * Math.Min(entries, graph.VertexCount), LeastSlots, MostSlots);
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)wanted);
        if (slots.Length < size)
        {
            int most = (size / SlotsPerEntry) + 1;
            (slots, used, found) = (new long[size], new int[most], new Link[most]);
        }

        (count, unread) = (0, 0);
        foreach (int v in set)
        {
            ReadOnlySpan<int> later = graph.Later(v), earlier = graph.Earlier(v);
            if (later.Length + earlier.Length > longest && unread < spare)
            {
                unread++;
            }
            else
            {
                Add(later, slots.AsSpan(0, size));
                Add(earlier, slots.AsSpan(0, size));
            }
        }

        Harvest(least, unread);
    }

    private void Add(ReadOnlySpan<int> list, Span<long> table)
    {
        Span<int> order = used;
        int next = count, shift = BitOperations.LeadingZeroCount((uint)table.Length - 1);
        foreach (int v in list)
        {
            int slot = (int)(((uint)v * 0x9E3779B1) >> shift);
            long held = table[slot];

            // One rare branch, for a slot that another vertex holds. Whether the vertex is new takes none.
            while ((((held >> 32) ^ v) & (-held >> 63)) != 0)
            {
                slot = (slot + 1) & (table.Length - 1);
                held = table[slot];
            }

            order[next] = slot;
            next += (int)((held - 1) >>> 63);
            table[slot] = (held | ((long)v << 32)) + 1;
        }

        count = next;
    }

    /// <summary>Keeps those with enough links, and empties the table.</summary>
    private void Harvest(int least, int unread)
    {
        Span<long> table = slots;
        Span<Link> kept = found;
        int next = 0;
        foreach (int slot in used.AsSpan(0, count))
        {
            int links = (int)table[slot] + unread;
            kept[next] = new Link((int)(table[slot] >> 32), links);
            next += (least - 1 - links) >>> 31;
            table[slot] = 0;
        }

        count = next;
    }

    /// <param name="Links">At most so many: an unread list counts as a link.</param>
    internal readonly record struct Link(int Vertex, int Links);
}
