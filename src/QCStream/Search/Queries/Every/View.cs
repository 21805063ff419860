using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QCStream.Graphs;
using QCStream.Search.Partitioning;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// A few vertices of the regions, numbered from 0, and their bit matrix. The matrix is read from later neighbours
/// alone, so a hub costs no more than its core number. One instance serves one thread.
/// </summary>
internal sealed class View(RegionGraph graph)
{
    public const int Capacity = Subgraph.MaxVertices;

    // Vertices that meet here have numbers close together, so their low bits are a good hash.
    private const int Mask = (1 << 15) - 1;

    // Both hold a number plus one, or 0 for none.
    private readonly ushort[] heads = new ushort[Mask + 1], chain = new ushort[Capacity];
    private readonly int[] vertices = new int[Capacity];
    private int[] passed = new int[256];
    private ulong[] rows = new ulong[1024];

    public int Count { get; private set; }

    public int Words => Subgraph.WordsFor(Count);

    public ReadOnlySpan<int> Vertices => vertices.AsSpan(0, Count);

    /// <summary>As of the last <see cref="Connect"/>.</summary>
    public ReadOnlySpan<ulong> Rows => rows.AsSpan(0, Count * Words);

    public ReadOnlySpan<ulong> Row(int number) => rows.AsSpan(number * Words, Words);

    /// <summary>Holds just these distinct vertices, which must not be its own span.</summary>
    public void Reset(ReadOnlySpan<int> start)
    {
        KeepFirst(0);
        foreach (int v in start)
        {
            Add(v);
        }
    }

    public void KeepFirst(int count)
    {
        while (Count > count)
        {
            Count--;
            heads[vertices[Count] & Mask] = chain[Count];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int v)
    {
        (vertices[Count], chain[Count]) = (v, heads[v & Mask]);
        heads[v & Mask] = (ushort)++Count;
    }

    /// <summary>The vertex's number, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(int v)
    {
        int number = heads[v & Mask] - 1;
        while (number >= 0 && vertices[number] != v)
        {
            number = chain[number] - 1;
        }

        return number;
    }

    /// <summary>Fills the matrix, and returns its edges.</summary>
    public int Connect()
    {
        rows = rows.Length >= Count * Words ? rows : new ulong[64 * Words * Words];
        rows.AsSpan(0, Count * Words).Clear();
        graph.PrefetchLater(Vertices);
        return Vector512.IsHardwareAccelerated && Count <= 64 ? ConnectByVectors() : ConnectByTable();
    }

    /// <summary>The connected matrix for a solver, valid until the view changes.</summary>
    public Subgraph ToSubgraph() => new(Vertices.ToArray(), rows);

    /// <summary>The whole view stays in registers, and each entry is compared with all of it at once.</summary>
    private int ConnectByVectors()
    {
        ReadOnlySpan<int> all = vertices.AsSpan(0, 64);
        Span<ulong> matrix = rows.AsSpan(0, 64);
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

    private int ConnectByTable()
    {
        int words = Words, edges = 0;
        Span<ulong> matrix = rows;
        for (int v = 0; v < Count; v++)
        {
            foreach (int vertex in Sift(graph.Later(vertices[v])))
            {
                if (NumberOf(vertex) is >= 0 and var u)
                {
                    matrix[(v * words) + (u >> 6)] |= 1UL << u;
                    matrix[(u * words) + (v >> 6)] |= 1UL << v;
                    edges++;
                }
            }
        }

        return edges;
    }

    /// <summary>The entries that may be in the view, found without a branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> Sift(ReadOnlySpan<int> list)
    {
        passed = passed.Length >= list.Length ? passed : new int[2 * list.Length];
        Span<int> kept = passed;
        ReadOnlySpan<ushort> table = heads.AsSpan(0, Mask + 1);
        int count = 0;
        foreach (int u in list)
        {
            kept[count] = u;
            count += -table[u & Mask] >>> 31;
        }

        return kept[..count];
    }
}
