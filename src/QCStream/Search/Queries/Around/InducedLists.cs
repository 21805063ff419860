using System.Numerics;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Queries.Around;

/// <summary>
/// The subgraph on some vertices as neighbour lists, numbered from 0 in their order. Its memory follows the subgraph
/// and comes from the workspace, so a hub's million neighbours stay within the cap. It is loaded again and again.
/// </summary>
internal sealed class InducedLists(LocalGraph graph, Workspace workspace) : IDisposable
{
    private const int Chunk = 256;

    /// <summary>A filter may have so many words for each vertex, if it then has a bit for all of the graph.</summary>
    private const int ExactWords = 16;

    private readonly int[] passing = new int[Chunk + Sieve.Slack];
    private readonly NativeList<int> vertices = new(workspace), entries = new(workspace), directory = new(workspace);
    private readonly NativeList<long> starts = new(workspace);
    private readonly NativeList<ulong> filter = new(workspace);
    private int shift;

    public int Count { get; private set; }

    /// <summary>Their numbers in the whole graph, ascending.</summary>
    public ReadOnlySpan<int> Vertices => vertices.Slice(0, Count);

    public long Entries => starts[Count];

    private bool IsExact => ((graph.VertexCount >> 6) + 1) is var words
        && words <= (long)ExactWords * Count && Sieve.FilterWords(words) >= words;

    private int FilterWords => Sieve.FilterWords(IsExact ? ((graph.VertexCount >> 6) + 1) : Count);

    /// <summary>The neighbours, in any order.</summary>
    public Span<int> Row(int v) => entries.Slice(starts[v], (int)(starts[v + 1] - starts[v]));

    /// <summary>Takes those of some ascending vertices whose degree in the whole graph is at least this.</summary>
    public void Load(ReadOnlySpan<int> ascending, int leastDegree, CancellationToken stop)
    {
        Span<int> kept = vertices.Room(ascending.Length);
        Count = 0;
        foreach (int v in ascending)
        {
            kept[Count] = v;
            Count += graph.Degree(v) >= leastDegree ? 1 : 0;
        }

        BuildIndex();
        Span<long> start = starts.Room(Count + 1);
        ulong unmatched = 0;
        start[0] = 0;
        for (int v = 0; v < Count; v++)
        {
            stop.ThrowIfCancellationRequested();
            ReadOnlySpan<int> list = graph.Neighbours(kept[v]);
            Span<int> row = entries.Room(Math.Min(list.Length, Count), from: start[v]);
            row = row[..(list.Length > (long)InducedMatrix.SearchCost * Count ? Bisect(list, row) : Scan(list, row))];
            start[v + 1] = start[v] + row.Length;
            foreach (int u in row)
            {
                unmatched ^= ((ulong)Math.Max(u, v) + 1) * (((ulong)Math.Min(u, v) + 1) * 0x9E3779B97F4A7C15 >> 16);
            }
        }

        // Each edge is met from both ends, so its hash cancels out.
        if (unmatched != 0)
        {
            throw graph.Inconsistent("an edge is listed from only one of its ends");
        }
    }

    /// <summary>The number here of a vertex of the whole graph, or a negative number.</summary>
    public int IndexOf(int vertex)
    {
        ReadOnlySpan<int> bucket = directory.Slice(vertex >> shift, 2);
        int at = vertices.Slice(bucket[0], bucket[1] - bucket[0]).BinarySearch(vertex);
        return at < 0 ? -1 : bucket[0] + at;
    }

    public void Dispose()
    {
        foreach (IDisposable buffer in (IDisposable[])[vertices, entries, directory, starts, filter])
        {
            buffer.Dispose();
        }
    }

    /// <summary>
    /// A filter on the low bits rejects most other vertices, and a directory on the high bits finds the rest. If the
    /// filter is exact, the directory has a bucket for each of its words, and a vertex's number is its rank there.
    /// </summary>
    private void BuildIndex()
    {
        shift = IsExact ? 6 : BitOperations.Log2((uint)(graph.VertexCount / (Count + 1)));
        Span<int> firsts = directory.Room(((graph.VertexCount - 1) >> shift) + 2);
        Span<ulong> bits = filter.Room(FilterWords);
        firsts.Clear();
        bits.Clear();
        foreach (int v in Vertices)
        {
            firsts[(v >> shift) + 1]++;
            Sieve.AddToFilter(bits, v);
        }

        for (int bucket = 1; bucket < firsts.Length; bucket++)
        {
            firsts[bucket] += firsts[bucket - 1];
        }
    }

    private int Bisect(ReadOnlySpan<int> list, Span<int> row)
    {
        ReadOnlySpan<int> sought = Vertices;
        int length = 0;
        for (int u = 0; u < sought.Length; u++)
        {
            int at = list.BinarySearch(sought[u]);
            list = list[(at < 0 ? ~at : at)..];
            if (at >= 0)
            {
                row[length++] = u;
            }
        }

        return length;
    }

    private int Scan(ReadOnlySpan<int> list, Span<int> row)
    {
        ReadOnlySpan<ulong> bits = filter.Slice(0, FilterWords);
        Span<int> passed = passing;
        ReadOnlySpan<int> firsts = directory.Slice(0, IsExact ? ((graph.VertexCount - 1) >> 6) + 1 : 0);
        int length = 0;
        for (int take; (take = Math.Min(list.Length, Chunk)) > 0; list = list[take..])
        {
            ReadOnlySpan<int> likely = passed[..Sieve.KeepLikely(list[..take], bits, passed)];
            if (!firsts.IsEmpty)
            {
                foreach (int u in likely)
                {
                    row[length++] = firsts[u >> 6] + BitOperations.PopCount(bits[u >> 6] & ((1UL << u) - 1));
                }

                continue;
            }

            foreach (int u in likely)
            {
                if (IndexOf(u) is >= 0 and var index)
                {
                    row[length++] = index;
                }
            }
        }

        return length;
    }
}
