using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using QCStream.Graphs;
using QCStream.Models;

namespace QCStream.Search.Peeling;

/// <summary>Removes a vertex of least inner degree from a set in a bit matrix until the rest qualifies.</summary>
internal sealed class MatrixPeel(Model model)
{
    /// <summary>
    /// The degree of a removed vertex. It stays above all real ones, though neighbours still lower it.
    /// </summary>
    private const ushort Gone = ushort.MaxValue;
    private ushort[] degrees = [];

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
    /// Peels <paramref name="set"/> in place, ignoring connectivity, and returns its size, or gives up and returns the
    /// size at which it fell below <paramref name="least"/>. Rows are as long as the set.
    /// </summary>
    public int Run(ReadOnlySpan<ulong> matrix, Span<ulong> set, int least)
    {
        int words = set.Length, size = 0;
        if (degrees.Length < words * 64)
        {
            degrees = new ushort[words * 64];
        }

        Span<ushort> degree = degrees.AsSpan(0, words * 64);
        degree.Fill(Gone);
        long edges = 0;
        foreach (int v in new SetBits(set))
        {
            edges += degree[v] = (ushort)Bitset.CountCommon(matrix.Slice(v * words, words), set);
            size++;
        }

        edges /= 2;
        var lanes = MemoryMarshal.Cast<ushort, Vector256<ushort>>(degree);
        for (ushort lowest = Lowest(lanes, []); size >= least && !model.Accepts(size, edges, lowest);)
        {
            int v = IndexOf(lanes, lowest);
            degree[v] = Gone;
            Bitset.Remove(set, v);
            (size, edges) = (size - 1, edges - lowest);
            lowest = Lowest(lanes, MemoryMarshal.Cast<ulong, ushort>(matrix.Slice(v * words, words)));
        }

        Edges = edges;
        return size;
    }

    /// <summary>The least degree, after taking one from each whose bit is in the row. The row may be empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ushort Lowest(Span<Vector256<ushort>> degree, ReadOnlySpan<ushort> row)
    {
        var bits =
            Vector256.Create((ushort)1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768);
        var lanes = Vector256.Create(Gone);
        for (int at = 0; at < degree.Length; at++)
        {
            degree[at] += Vector256.Equals(Vector256.Create(at < row.Length ? row[at] : (ushort)0) & bits, bits);
            lanes = Vector256.Min(lanes, degree[at]);
        }

        Vector128<ushort> half = Vector128.Min(lanes.GetLower(), lanes.GetUpper());
        half = Vector128.Min(half, Vector128.Shuffle(half.AsUInt64(), Vector128.Create(1UL, 0)).AsUInt16());
        half = Vector128.Min(half, (half.AsUInt64() >> 32).AsUInt16());
        return Vector128.Min(half, (half.AsUInt64() >> 16).AsUInt16()).ToScalar();
    }

    /// <summary>Looks at 64 degrees at once, so that a small matrix has no branch to mispredict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int IndexOf(ReadOnlySpan<Vector256<ushort>> degree, ushort value)
    {
        var wanted = Vector256.Create(value);
        for (int at = 0; ; at += 4)
        {
            ulong found = Matches(degree[at], degree[at + 1], wanted)
                | ((ulong)Matches(degree[at + 2], degree[at + 3], wanted) << 32);
            if (found != 0)
            {
                return (16 * at) + BitOperations.TrailingZeroCount(found);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Matches(Vector256<ushort> first, Vector256<ushort> second, Vector256<ushort> wanted) =>
        Vector256.Equals(first, wanted).ExtractMostSignificantBits()
        | (Vector256.Equals(second, wanted).ExtractMostSignificantBits() << 16);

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
