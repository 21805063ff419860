using QCStream.Graphs;

namespace QCStream.Search.Queries.Around;

/// <summary>
/// Counts the links that vertices have to a set. The shortest lists are read first, and a list that need bring no new
/// vertex is bisected if it is long, so a hub in the set costs little.
/// </summary>
internal sealed class Tally(LocalGraph graph)
{
    private readonly VertexTable met = new();
    private int[] links = new int[64];
    private long[] keys = [];

    /// <summary>The vertices that were met, members of the set among them.</summary>
    public ReadOnlySpan<int> Vertices => met.Vertices;

    /// <summary>For each of <see cref="Vertices"/>: exact if it reaches the need, and otherwise below it.</summary>
    public ReadOnlySpan<int> Links => links.AsSpan(0, met.Count);

    /// <summary>
    /// Meets the vertices with at least so many links, or returns false if there was no room for all.
    /// </summary>
    public bool Count(ReadOnlySpan<int> set, int need, int room, CancellationToken stop)
    {
        // A vertex with enough links is in one of the lists before these.
        int bringing = set.Length - (need - 1);
        Span<long> byDegree = Keys(set.Length);
        for (int i = 0; i < set.Length; i++)
        {
            byDegree[i] = ((long)graph.Degree(set[i]) << 32) | (uint)set[i];
        }

        byDegree.Sort();
        long expected = 0;
        foreach (long key in byDegree[..Math.Max(0, bringing)])
        {
            expected += key >> 32;
        }

        met.Reset((int)Math.Min(expected / 2, room));
        bool complete = true;
        for (int i = 0; i < set.Length; i++)
        {
            stop.ThrowIfCancellationRequested();
            ReadOnlySpan<int> rest = graph.Neighbours((int)byDegree[i]);
            if (i < bringing)
            {
                rest = rest[Meet(rest, room)..];
                complete &= rest.IsEmpty;
            }

            CountMet(rest, atLeast: need - (set.Length - i));
        }

        return complete;
    }

    /// <summary>Passes the vertices on, those with the most links first, until the taker returns false.</summary>
    public void TakeBestLinked(Func<int, bool> take)
    {
        Span<long> byLinks = Keys(met.Count);
        for (int i = 0; i < byLinks.Length; i++)
        {
            byLinks[i] = ((long)-links[i] << 32) | (uint)i;
        }

        byLinks.Sort();
        for (int i = 0; i < byLinks.Length && take(met.Vertices[(int)byLinks[i]]); i++)
        {
        }
    }

    private Span<long> Keys(int count) => (keys = keys.Length < count ? new long[count] : keys).AsSpan(0, count);

    /// <summary>Counts a list until the room is full, and returns how far it got.</summary>
    private int Meet(ReadOnlySpan<int> list, int room)
    {
        int most = (int)Math.Min(room, (long)met.Count + list.Length);
        if (links.Length < most)
        {
            Array.Resize(ref links, Math.Max(most, Math.Min(room, 2 * links.Length)));
        }

        int at = 0;
        for (; at < list.Length && met.Count < room; at++)
        {
            int before = met.Count, index = met.Add(list[at]);
            links[index] = index == before ? 1 : links[index] + 1;
        }

        return at;
    }

    /// <param name="atLeast">A vertex with fewer links so far cannot reach the need, and may be passed over.</param>
    private void CountMet(ReadOnlySpan<int> list, int atLeast)
    {
        ReadOnlySpan<int> vertices = met.Vertices;
        Span<int> counts = links.AsSpan(0, vertices.Length);
        if (list.Length > vertices.Length && list.Length > (long)AroundTuning.BisectionCost * Hopeful(counts, atLeast))
        {
            for (int index = 0; index < counts.Length; index++)
            {
                counts[index] += counts[index] >= atLeast && list.BinarySearch(vertices[index]) >= 0 ? 1 : 0;
            }

            return;
        }

        foreach (int v in list)
        {
            if (met.IndexOf(v) is >= 0 and var index)
            {
                counts[index]++;
            }
        }
    }

    private static int Hopeful(ReadOnlySpan<int> counts, int atLeast)
    {
        int hopeful = 0;
        foreach (int count in counts)
        {
            hopeful += count >= atLeast ? 1 : 0;
        }

        return hopeful;
    }
}
