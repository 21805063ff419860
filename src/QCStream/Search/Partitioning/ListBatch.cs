using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Partitioning;

/// <summary>
/// Reads the neighbour lists of scattered vertices end to end, so that what is looked up for their entries can be
/// one flat loop whose cache misses overlap.
/// </summary>
internal static class ListBatch
{
    /// <summary>How many lists, and how many entries, memory is asked for in advance.</summary>
    private const int ListsAhead = 6, EntriesAhead = 96;

    private const int LineEntries = 16;

    /// <summary>The lists, each cut to <paramref name="most"/> entries, in a buffer that grows as needed.</summary>
    public static Span<int> Read(Csr graph, ReadOnlySpan<int> vertices, int most, ref int[] buffer)
    {
        foreach (int v in vertices)
        {
            graph.Offsets.Prefetch(v);
        }

        int total = 0;
        foreach (int v in vertices)
        {
            total += Math.Min(most, graph.Degree(v));
        }

        buffer = buffer?.Length >= total ? buffer : new int[total + (total / 2)];
        Copy(graph, vertices, most, buffer);
        return buffer.AsSpan(0, total);
    }

    public static void Copy(Csr graph, ReadOnlySpan<int> vertices, int most, Span<int> into)
    {
        for (int index = -ListsAhead; index < vertices.Length; index++)
        {
            if (index + ListsAhead < vertices.Length)
            {
                long ahead = graph.Offsets[vertices[index + ListsAhead]];
                graph.Entries.Prefetch(ahead);
                graph.Entries.Prefetch(ahead + LineEntries);
            }

            if (index >= 0)
            {
                ReadOnlySpan<int> list = graph.Neighbours(vertices[index]);
                list = list[..Math.Min(most, list.Length)];
                list.CopyTo(into);
                into = into[list.Length..];
            }
        }
    }

    /// <summary>Replaces each entry by its value in the map.</summary>
    public static void Translate(Span<int> entries, NativeArray<int> map)
    {
        ReadOnlySpan<int> values = map.Span;
        RawSpan<int> far = map.Raw();
        for (int at = 0; at < entries.Length; at++)
        {
            far.PrefetchFar(entries[Math.Min(at + EntriesAhead, entries.Length - 1)]);
            entries[at] = values[entries[at]];
        }
    }
}
