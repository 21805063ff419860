using QCStream.Graphs;
using QCStream.Runs.Results;
using QCStream.Runtime;

namespace QCStream.Runs.Report;

/// <summary>
/// The edges among <paramref name="Count"/> vertices. For j below i, pair (i, j) is bit i(i−1)/2 + j, low bit first.
/// </summary>
internal sealed record Adjacency(int Count, byte[] Bits)
{
    public static long BytesFor(int count) => (((long)count * (count - 1) / 2) + 7) / 8;

    public static Adjacency Of(Csr graph, int[] vertices, WorkerPool pool)
    {
        var induced = Subgraph.Induce(graph, vertices, pool);
        var bits = new byte[BytesFor(vertices.Length)];
        for (int i = 1, first = 0; i < vertices.Length; first += i++)
        {
            for (var others = new SetBits(induced.Row(i)); others.MoveNext() && others.Current < i;)
            {
                bits[(first + others.Current) >> 3] |= (byte)(1 << ((first + others.Current) & 7));
            }
        }

        return new Adjacency(vertices.Length, bits);
    }

    /// <summary>
    /// Places in <see cref="CommunityRow.Members"/>, best attached first. If there are more than
    /// <paramref name="limit"/>, an even sample that keeps the first and the last. Stored sketches rely on this order.
    /// </summary>
    public static int[] MemberOrder(ReadOnlySpan<int> innerDegrees, int limit)
    {
        long[] keys = new long[innerDegrees.Length];
        for (int place = 0; place < keys.Length; place++)
        {
            keys[place] = ((long)-innerDegrees[place] << 32) + place;
        }

        Array.Sort(keys);
        int[] order = Array.ConvertAll(keys, key => (int)key);
        return order.Length <= limit
            ? order
            : [.. Enumerable.Range(0, limit).Select(i => order[(int)((long)i * (order.Length - 1) / (limit - 1))])];
    }
}
