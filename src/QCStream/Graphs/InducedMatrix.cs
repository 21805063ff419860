using QCStream.Runtime;

namespace QCStream.Graphs;

/// <summary>
/// Reads the adjacency among some vertices out of a large graph. Each pair is looked up from its end of lower
/// degree, by a scan or by binary search, whichever is cheaper, so a hub costs no more than any other vertex.
/// </summary>
internal static class InducedMatrix
{
    /// <summary>How many list entries can be scanned in the time of one binary search.</summary>
    public const int SearchCost = 32;

    private const int FilterBitsPerVertex = 64;

    /// <summary>Workers share a matrix of at least so many rows, taking a few at a time.</summary>
    private const int SharedRows = 128, Grain = 16;

    public static ulong[] Build(Csr graph, int[] vertices, WorkerPool? pool = null)
    {
        int count = vertices.Length, words = Subgraph.WordsFor(count);
        var bits = new ulong[count * words];
        pool = pool is not null && count >= SharedRows ? pool : WorkerPool.Alone;
        if (count == graph.VertexCount && vertices.SequenceEqual(Enumerable.Range(0, count)))
        {
            pool.ForRanges(count, Grain, (_, from, to) =>
            {
                for (int v = from; v < to; v++)
                {
                    Span<ulong> row = bits.AsSpan(v * words, words);
                    foreach (int u in graph.Neighbours(v))
                    {
                        Bitset.Add(row, u);
                    }
                }
            });
            return bits;
        }

        int[] byDegree = [.. Enumerable.Range(0, count)];
        Array.Sort(Array.ConvertAll(vertices, v => -graph.Degree(v)), byDegree);
        if (pool.IsAlone)
        {
            new Reader(graph, vertices, byDegree, bits, mirrors: true).Read(0, count);
            return bits;
        }

        var (halves, readers) = (new ulong[bits.Length], new Reader[pool.Threads]);
        pool.ForRanges(count, Grain, (worker, from, to) =>
            (readers[worker] ??= new Reader(graph, vertices, byDegree, halves, mirrors: false)).Read(from, to));
        pool.ForRanges(count, 64, (_, from, to) =>
        {
            halves.AsSpan((from * words)..(to * words)).CopyTo(bits.AsSpan(from * words));
            for (int u = 0; u < count; u++)
            {
                foreach (int bit in new SetBits(halves.AsSpan((u * words) + (from >> 6), 1)))
                {
                    bits[((from + bit) * words) + (u >> 6)] |= 1UL << u;
                }
            }
        });
        return bits;
    }

    /// <summary>Links vertices to those before them in the order by degree.</summary>
    /// <param name="mirrors">Whether it also writes to the rows of those.</param>
    private sealed class Reader(Csr graph, int[] vertices, int[] byDegree, ulong[] bits, bool mirrors)
    {
        private readonly int words = Subgraph.WordsFor(vertices.Length);

        // Both hold the vertices met so far. The filter turns most strangers away without a branch.
        private readonly VertexTable met = new(vertices.Length);
        private readonly ulong[] filter =
            new ulong[System.Numerics.BitOperations.RoundUpToPowerOf2((uint)vertices.Length + 1)];

        /// <summary>The places in that order must ascend from call to call.</summary>
        public void Read(int from, int to)
        {
            int mask = (filter.Length * FilterBitsPerVertex) - 1;
            Span<int> passed = stackalloc int[256];
            foreach (int v in byDegree.AsSpan(met.Count..to))
            {
                ReadOnlySpan<int> rest = met.Count < from ? [] : graph.Neighbours(vertices[v]);
                if (rest.Length > SearchCost * met.Count)
                {
                    for (int index = 0; index < met.Count; index++)
                    {
                        if (rest.BinarySearch(met.Vertices[index]) >= 0)
                        {
                            Link(v, byDegree[index]);
                        }
                    }

                    rest = [];
                }

                for (int take; (take = Math.Min(rest.Length, passed.Length)) > 0; rest = rest[take..])
                {
                    foreach (int u in Filter(rest[..take], filter, mask, passed))
                    {
                        if (met.IndexOf(u) is >= 0 and var index)
                        {
                            Link(v, byDegree[index]);
                        }
                    }
                }

                met.Add(vertices[v]);
                Bitset.Add(filter, vertices[v] & mask);
            }
        }

        private static Span<int> Filter(ReadOnlySpan<int> list, ulong[] filter, int mask, Span<int> passed)
        {
            int count = 0;
            foreach (int u in list)
            {
                passed[count] = u;
                count += (int)(filter[(u & mask) >> 6] >> u) & 1;
            }

            return passed[..count];
        }

        private void Link(int v, int u)
        {
            bits[(v * words) + (u >> 6)] |= 1UL << u;
            if (mirrors)
            {
                bits[(u * words) + (v >> 6)] |= 1UL << v;
            }
        }
    }
}
