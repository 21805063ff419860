using System.Numerics;
using System.Runtime.CompilerServices;
using QCStream.Runtime;

namespace QCStream.Graphs;

/// <summary>
/// An induced subgraph as a symmetric bit matrix, numbered from 0, small enough to search in cache.
/// Bits past <see cref="Count"/> and the diagonal are clear.
/// </summary>
internal sealed class Subgraph
{
    /// <summary>Keeps the matrix under 32 MiB, and every inner degree within 16 bits.</summary>
    public const int MaxVertices = 16384;

    private readonly ulong[] bits;
    private readonly int[] degrees;

    /// <param name="vertices">The number in the whole graph of each vertex here.</param>
    /// <param name="bits">The rows, each <see cref="WordsFor"/> long.</param>
    public Subgraph(int[] vertices, ulong[] bits)
    {
        Vertices = vertices;
        Words = WordsFor(vertices.Length);
        this.bits = bits;
        degrees = new int[vertices.Length];
        for (int v = 0; v < degrees.Length; v++)
        {
            degrees[v] = Bitset.Count(Row(v));
            EdgeCount += degrees[v];
        }

        EdgeCount /= 2;
    }

    public int[] Vertices { get; }

    public int Count => Vertices.Length;

    public int Words { get; }

    public long EdgeCount { get; }

    public double Density => Count < 2 ? 0 : 2.0 * EdgeCount / Count / (Count - 1);

    public ReadOnlySpan<ulong> Bits => bits.AsSpan(0, Count * Words);

    public static int WordsFor(int count) => (count + 63) >> 6;

    /// <summary>The subgraph on distinct vertices, numbered in the order given.</summary>
    public static Subgraph Induce(Csr graph, int[] vertices, WorkerPool? pool = null) =>
        InducedMatrix.Of(new CsrRows(graph), vertices, pool);

    /// <summary>The subgraph on the set bits of <paramref name="keep"/>. Its vertices are numbers in this one.</summary>
    public Subgraph Restrict(ReadOnlySpan<ulong> keep)
    {
        int[] kept = Bitset.ToArray(keep);
        int words = WordsFor(kept.Length);
        var packed = new ulong[kept.Length * words];
        int[] used = [.. kept.Where((v, at) => at == 0 || v >> 6 != kept[at - 1] >> 6).Select(v => v >> 6)];
        for (int v = 0; v < kept.Length; v++)
        {
            ReadOnlySpan<ulong> row = Row(kept[v]);
            Span<ulong> target = packed.AsSpan(v * words, words);
            int at = 0;
            foreach (int word in used)
            {
                ulong part = Bitset.Extract(row[word], keep[word]);
                int count = BitOperations.PopCount(keep[word]);
                target[at >> 6] |= part << at;
                if ((at & 63) + count > 64)
                {
                    target[(at >> 6) + 1] = part >> (64 - at);
                }

                at += count;
            }
        }

        return new Subgraph(kept, packed);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<ulong> Row(int v) => bits.AsSpan(v * Words, Words);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasEdge(int u, int v) => ((bits[(u * Words) + (v >> 6)] >> v) & 1) != 0;

    public int Degree(int v) => degrees[v];

    /// <summary>The same graph as neighbour lists.</summary>
    public Csr ToCsr() => Csr.FromRows([.. Enumerable.Range(0, Count).Select(v => Bitset.ToArray(Row(v)))]);
}
