using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using QCStream.Runtime;

namespace QCStream.Graphs;

/// <summary>
/// Reads the edges. Each is looked for from one end only: its earlier end if the graph is oriented, and otherwise its
/// end of lower degree. Either way a hub costs no more than any other vertex.
/// </summary>
internal sealed partial class InducedMatrix<TRows>
{
    /// <summary>So many vertices fit four vector registers.</summary>
    private const int RegisterVertices = 64;

    /// <summary>Up to this mean length, comparing each entry with those registers is faster than a filter.</summary>
    private const int ShortList = 24;

    /// <summary>Workers share a matrix of at least so many rows, taking a few at a time.</summary>
    private const int SharedRows = 128, Grain = 16;

    /// <summary>Up to so many rows stay in the cache, so that an edge is best written to both of its rows.</summary>
    private const int CachedRows = 1024;

    // For a graph that is not oriented: the negated degree in the high half and the number in the low, ascending.
    private long[] byDegree = [];
    private Reader? ownReader;

    /// <summary>Fills the matrix, and returns its edges.</summary>
    public int Connect(WorkerPool? pool = null)
    {
        rows = rows.Length >= Count * Words ? rows : new ulong[Math.Min(Capacity, 64 * Words) * Words];
        rows.AsSpan(0, Count * Words).Clear();
        graph.PrefetchLater(Vertices);
        if (!TRows.IsOriented)
        {
            SortByDegree();
        }
        else if (Vector512.IsHardwareAccelerated && Count <= RegisterVertices && HasShortLists())
        {
            return ConnectInRegisters();
        }

        bool shares = Count >= SharedRows && pool is { IsAlone: false };
        return shares || Count > CachedRows
            ? ConnectByHalves(shares ? pool! : WorkerPool.Alone)
            : (ownReader ??= new Reader(this)).Begin().Read(0, Count, mirrors: true);
    }

    /// <summary>One bit for each of the 32 lanes that occurs in the list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Matches(ReadOnlySpan<int> list, Vector512<int> low, Vector512<int> high)
    {
        // The least difference is 0 exactly where a lane was met.
        Vector512<uint> lows = Vector512<uint>.AllBitsSet, highs = lows;
        foreach (int u in list)
        {
            Vector512<int> entry = Vector512.Create(u);
            lows = Vector512.Min(lows, (low ^ entry).AsUInt32());
            highs = Vector512.Min(highs, (high ^ entry).AsUInt32());
        }

        return Vector512.Equals(lows, Vector512<uint>.Zero).ExtractMostSignificantBits()
            | (Vector512.Equals(highs, Vector512<uint>.Zero).ExtractMostSignificantBits() << 16);
    }

    private void SortByDegree()
    {
        byDegree = byDegree.Length >= Count ? byDegree : new long[Math.Min(Capacity, 2 * Count)];
        for (int v = 0; v < Count; v++)
        {
            byDegree[v] = ((long)-graph.Degree(vertices[v]) << 32) | (uint)v;
        }

        byDegree.AsSpan(0, Count).Sort();
    }

    private bool HasShortLists()
    {
        int entries = 0;
        foreach (int v in Vertices)
        {
            entries += graph.Later(v).Length;
        }

        return entries <= ShortList * Count;
    }

    private int ConnectInRegisters()
    {
        ReadOnlySpan<int> all = vertices.AsSpan(0, RegisterVertices);
        Span<ulong> matrix = rows;
        Vector512<int> first = Vector512.Create(all), second = Vector512.Create(all[16..]);
        Vector512<int> third = Vector512.Create(all[32..]), fourth = Vector512.Create(all[48..]);
        int count = Count, edges = 0;
        for (int v = 0; v < count; v++)
        {
            ReadOnlySpan<int> later = graph.Later(all[v]);
            ulong row = Matches(later, first, second);
            row |= count > 32 ? Matches(later, third, fourth) << 32 : 0;
            row &= ulong.MaxValue >> -count;
            edges += BitOperations.PopCount(row);
            matrix[v] |= row;
            for (; row != 0; row &= row - 1)
            {
                matrix[BitOperations.TrailingZeroCount(row)] |= 1UL << v;
            }
        }

        return edges;
    }

    /// <summary>Each vertex writes to its own row only, and the other half is added by transposition.</summary>
    private int ConnectByHalves(WorkerPool pool)
    {
        var readers = new Reader[pool.Threads];
        pool.ForRanges(Count, Grain, (worker, from, to) =>
            (readers[worker] ??= new Reader(this).Begin()).Read(from, to, mirrors: false));
        BitMatrix.Symmetrize(rows, Count, pool);
        return Bitset.Count(Rows) / 2;
    }

    /// <summary>One worker's pass over the lists.</summary>
    private sealed class Reader(InducedMatrix<TRows> matrix)
    {
        private const int Chunk = 256;

        private readonly int[] passed = new int[Chunk + VertexFilter.Lanes];

        // For a small set, a filter in registers spares the gathers of the one in memory.
        private readonly VertexFilter registers = new();
        private bool usesRegisters;

        // The vertices that are looked for: all in an oriented graph, and otherwise those of higher degree.
        private ulong[] filter = [];
        private int filterWords, sought;

        public Reader Begin()
        {
            (filterWords, sought) = (Sieve.FilterWords(matrix.Count), 0);
            filter = filter.Length >= filterWords ? filter : new ulong[filterWords];
            filter.AsSpan(0, filterWords).Clear();
            usesRegisters = TRows.IsOriented && Avx512F.IsSupported && matrix.Count <= VertexFilter.MostMembers;
            registers.Reset(usesRegisters ? matrix.Vertices : []);
            return this;
        }

        /// <summary>Reads the lists at these places, which ascend from call to call, and counts their edges.</summary>
        /// <param name="mirrors">Whether an edge is also written to the row of its other end.</param>
        public int Read(int from, int to, bool mirrors)
        {
            Span<ulong> bits = filter.AsSpan(0, filterWords);
            int edges = 0;
            for (int place = from; place < to; place++)
            {
                for (; sought < (TRows.IsOriented ? matrix.Count : place); sought++)
                {
                    Sieve.AddToFilter(bits, matrix.vertices[NumberAt(sought)]);
                }

                int v = NumberAt(place);
                ReadOnlySpan<int> rest = matrix.graph.Later(matrix.vertices[v]);
                if (TRows.IsSorted && rest.Length > InducedMatrix.SearchCost * sought)
                {
                    edges += Bisect(v, rest, mirrors);
                    continue;
                }

                for (int take; (take = Math.Min(rest.Length, Chunk)) > 0; rest = rest[take..])
                {
                    int count = usesRegisters && rest.Length >= VertexFilter.Lanes
                        ? registers.Sift(rest, take, passed)
                        : Sieve.KeepLikely(rest[..take], bits, passed);
                    edges += Link(v, passed.AsSpan(0, count), mirrors);
                }
            }

            return edges;
        }

        private int NumberAt(int place) => TRows.IsOriented ? place : (int)matrix.byDegree[place];

        private int Bisect(int v, ReadOnlySpan<int> list, bool mirrors)
        {
            int edges = 0;
            for (int place = 0; place < sought; place++)
            {
                int vertex = matrix.vertices[NumberAt(place)];
                edges += list.BinarySearch(vertex) >= 0 ? Link(v, [vertex], mirrors) : 0;
            }

            return edges;
        }

        /// <summary>Links a vertex to those of some neighbours that the matrix holds, and counts new edges.</summary>
        private int Link(int v, ReadOnlySpan<int> neighbours, bool mirrors)
        {
            InducedMatrix<TRows> owner = matrix;
            Span<ulong> rows = owner.rows;
            int words = owner.Words, edges = 0;
            foreach (int vertex in neighbours)
            {
                if (owner.NumberOf(vertex) is >= 0 and var u)
                {
                    ref ulong word = ref rows[(v * words) + (u >> 6)];
                    edges += TRows.IsOriented ? 1 : (int)(~word >> u) & 1;
                    word |= 1UL << u;
                    if (mirrors)
                    {
                        rows[(u * words) + (v >> 6)] |= 1UL << v;
                    }
                }
            }

            return edges;
        }
    }
}
