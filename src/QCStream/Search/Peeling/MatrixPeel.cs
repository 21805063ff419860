using System.Numerics;
using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Models;

namespace QCStream.Search.Peeling;

/// <summary>Removes a vertex of least inner degree from a set in a bit matrix until the rest qualifies.</summary>
internal sealed class MatrixPeel(Model model)
{
    private const short Gone = short.MaxValue;
    private short[] degrees = [];

    /// <summary>The inner edges of the set that the last run left.</summary>
    public long Edges { get; private set; }

    /// <summary>The community that peeling leaves of <paramref name="start"/>, connected if the model asks.</summary>
    public int[] Community(Subgraph graph, ReadOnlySpan<int> start)
    {
        ulong[] set = Bitset.Of(start, graph.Words);
        while (Run(graph.Bits, set, 2) >= 2)
        {
            if (!model.Connected || KeepDensestComponent(graph, set))
            {
                return Bitset.ToArray(set);
            }
        }

        return [];
    }

    /// <summary>
    /// Peels <paramref name="set"/> in place under the bare definition and returns its size, or gives up and
    /// returns the size at which it fell below <paramref name="least"/>. Rows are as long as the set.
    /// </summary>
    public int Run(ReadOnlySpan<ulong> matrix, Span<ulong> set, int least)
    {
        int words = set.Length, size = 0;
        if (degrees.Length < words * 64)
        {
            degrees = new short[words * 64];
        }

        Span<short> degree = degrees.AsSpan(0, words * 64);
        degree.Fill(Gone);
        long edges = 0;
        foreach (int v in new SetBits(set))
        {
            edges += degree[v] = (short)Bitset.CountCommon(matrix.Slice(v * words, words), set);
            size++;
        }

        for (edges /= 2; size >= least;)
        {
            short lowest = Lowest(degree);
            if (model.Accepts(size, edges, lowest))
            {
                break;
            }

            int v = degree.IndexOf(lowest);
            degree[v] = Gone;
            Bitset.Remove(set, v);
            (size, edges) = (size - 1, edges - lowest);
            ReadOnlySpan<ulong> row = matrix.Slice(v * words, words);
            for (int word = 0; word < words; word++)
            {
                for (ulong rest = row[word] & set[word]; rest != 0; rest &= rest - 1)
                {
                    degree[(word << 6) + BitOperations.TrailingZeroCount(rest)]--;
                }
            }
        }

        Edges = edges;
        return size;
    }

    private static short Lowest(ReadOnlySpan<short> values)
    {
        var lanes = new Vector<short>(Gone);
        foreach (Vector<short> next in MemoryMarshal.Cast<short, Vector<short>>(values))
        {
            lanes = Vector.Min(lanes, next);
        }

        short lowest = Gone;
        for (int lane = 0; lane < Vector<short>.Count; lane++)
        {
            lowest = Math.Min(lowest, lanes[lane]);
        }

        return lowest;
    }

    /// <summary>Cuts the set down to the component of its best-connected member. True if that was all of it.</summary>
    private bool KeepDensestComponent(Subgraph graph, ulong[] set)
    {
        int root = Bitset.ToArray(set).MaxBy(v => degrees[v]);
        ulong[] left = [.. set];
        Bitset.Remove(left, root);
        for (var stack = new Stack<int>([root]); stack.TryPop(out int v);)
        {
            ReadOnlySpan<ulong> row = graph.Row(v);
            for (int word = 0; word < left.Length; word++)
            {
                for (ulong rest = row[word] & left[word]; rest != 0; rest &= rest - 1)
                {
                    stack.Push((word << 6) + BitOperations.TrailingZeroCount(rest));
                }

                left[word] &= ~row[word];
            }
        }

        for (int word = 0; word < left.Length; word++)
        {
            set[word] &= ~left[word];
        }

        return Bitset.Count(left) == 0;
    }
}
