using System.Numerics;
using System.Runtime.Intrinsics;

namespace QCStream.Graphs;

/// <summary>Counts sorted lists.</summary>
internal sealed partial class LinkCounter<TRows>
{
    /// <summary>How many entries of a list can be looked up in the table in the time of one bisection.</summary>
    private const int BisectionCost = 8;

    /// <summary>The counts of so many vertices fit the nearest caches.</summary>
    private const int Range = 1 << 15;

    /// <summary>Clearing and scanning a range, and taking up a list for it, cost as much as so many entries.</summary>
    private const int RangeCost = 1024, VisitCost = 32;

    private ushort[]? tallies;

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

        long all = entries;
        foreach (long key in keys[scanned..])
        {
            all += key >> 32;
        }

        long overhead = ((graph.VertexCount / Range) + 1) * (RangeCost + ((long)set.Length * VisitCost));
        if (!TRows.IsOriented && entries > Math.Max(ManyEntries, overhead) && all < BisectionCost * entries
            && set.Length < ushort.MaxValue)
        {
            Entries = all;
            return CountByRanges(set, least, room, stop);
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

    /// <summary>
    /// Counts sorted lists that name much of the graph in a plain array, for one range of vertices at a time. Where the
    /// room runs out, the best linked stay.
    /// </summary>
    private bool CountByRanges(ReadOnlySpan<int> set, int least, int room, CancellationToken stop)
    {
        int most = (int)Math.Min(Math.Min(Entries, graph.VertexCount), (2L * room) + Range), asked = least;
        found = found.Length >= most ? found : new LinkCount[most];
        Span<long> read = byDegree.AsSpan(0, set.Length);
        read.Clear();
        for (long first = 0; first < graph.VertexCount; first += Range)
        {
            Span<ushort> counts = tallies ??= new ushort[Range];
            counts.Clear();
            for (int i = 0; i < set.Length; i++)
            {
                stop.ThrowIfCancellationRequested();
                read[i] += Tally(graph.Later(set[i])[(int)read[i]..], (int)first, counts);
            }

            for (int at = 0; at < Range; at += Vector256<ushort>.Count)
            {
                uint enough = Vector256.GreaterThanOrEqual(Vector256.Create<ushort>(counts[at..]),
                    Vector256.Create((ushort)Math.Min(least, ushort.MaxValue))).ExtractMostSignificantBits();
                for (; enough != 0; enough &= enough - 1)
                {
                    int v = at + BitOperations.TrailingZeroCount(enough);
                    found[foundCount++] = new LinkCount((int)first + v, counts[v]);
                }
            }

            if (foundCount > (first + Range < graph.VertexCount ? 2L * room : room))
            {
                least = KeepMostLinked(room) + 1;
            }
        }

        return least == asked;
    }

    /// <summary>Counts the first entries of a list, which lie in a range, and returns how many those are.</summary>
    private static int Tally(ReadOnlySpan<int> list, int first, Span<ushort> counts)
    {
        int at = 0;
        for (; at < list.Length && list[at] - first is var v && (uint)v < (uint)counts.Length; at++)
        {
            counts[v]++;
        }

        return at;
    }

    /// <summary>Keeps so many of those found, and returns the fewest links among them.</summary>
    private int KeepMostLinked(int room)
    {
        Span<int> counts = ClearedStarts();
        foreach (var (_, links) in Found)
        {
            counts[links]++;
        }

        int fewest = mostLinks, count = 0;
        for (; room > counts[fewest]; fewest--)
        {
            room -= counts[fewest];
        }

        foreach (LinkCount vertex in Found)
        {
            found[count] = vertex;
            count += vertex.Links > fewest || (vertex.Links == fewest && room-- > 0) ? 1 : 0;
        }

        foundCount = count;
        return fewest;
    }
}
