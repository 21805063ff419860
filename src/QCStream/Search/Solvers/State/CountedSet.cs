using System.Numerics;
using System.Runtime.CompilerServices;
using QCStream.Graphs;

namespace QCStream.Search.Solvers.State;

/// <summary>A set of vertices that counts, for every vertex of the subgraph, its neighbours in the set.</summary>
internal sealed class CountedSet
{
    private Subgraph graph = null!;

    public VertexSet Members { get; } = new();

    public Scores Neighbours { get; } = new();

    public int Size { get; private set; }

    public void Reset(Subgraph subgraph)
    {
        (graph, Size) = (subgraph, 0);
        Members.Clear(graph.Words);
        Neighbours.Reset(graph.Words);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int v)
    {
        Members.Add(v);
        Neighbours.AddWhere(graph.Row(v), 1);
        Size++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int v)
    {
        Members.Remove(v);
        Neighbours.AddWhere(graph.Row(v), -1);
        Size--;
    }

    /// <summary>Becomes the other set, at the cost of one pass for each vertex in which they differ.</summary>
    public void Become(ReadOnlySpan<ulong> other)
    {
        Span<ulong> own = Members.Bits;
        for (int word = 0; word < own.Length; word++)
        {
            for (ulong rest = own[word] ^ other[word]; rest != 0; rest &= rest - 1)
            {
                int bit = BitOperations.TrailingZeroCount(rest), change = ((int)(other[word] >> bit) & 1) * 2 - 1;
                Neighbours.AddWhere(graph.Row((word << 6) + bit), change);
                Size += change;
            }

            own[word] = other[word];
        }
    }
}
