using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Runs.Results;

/// <summary>
/// Measures communities on the whole graph, in time that follows their size and not their hubs' degrees.
/// </summary>
internal static class CommunityFigures
{
    public static CommunityRow[] Measure(StoredGraph graph, IReadOnlyList<Candidate> communities, WorkerPool pool)
    {
        var rows = new CommunityRow[communities.Count];
        pool.ForRanges(rows.Length, 128, (_, from, to) =>
        {
            for (int i = from; i < to; i++)
            {
                rows[i] = Measure(graph, communities[i], rank: i + 1);
            }
        });
        return rows;
    }

    /// <summary>
    /// XXH3-64 over the ids as text in ordinal order, each as its UTF-8 bytes after their 32-bit count.
    /// </summary>
    public static string IdOf(IEnumerable<string> members)
    {
        string[] sorted = [.. members];
        Array.Sort(sorted, StringComparer.Ordinal);
        byte[] bytes = new byte[sorted.Sum(id => sizeof(int) + Encoding.UTF8.GetByteCount(id))];
        var rest = bytes.AsSpan();
        foreach (string id in sorted)
        {
            int length = Encoding.UTF8.GetBytes(id, rest[sizeof(int)..]);
            BinaryPrimitives.WriteInt32LittleEndian(rest, length);
            rest = rest[(sizeof(int) + length)..];
        }

        return Convert.ToHexStringLower(XxHash3.Hash(bytes));
    }

    private static CommunityRow Measure(StoredGraph graph, Candidate community, int rank)
    {
        int[] inner = new int[community.Size];
        long volume = 0, innerSum = 0;
        for (int i = 0; i < inner.Length; i++)
        {
            var neighbours = graph.Csr.Neighbours(community.Members[i]);
            inner[i] = CountCommon(neighbours, community.Members);
            volume += neighbours.Length;
            innerSum += inner[i];
        }

        long boundary = volume - innerSum;
        string[] members = Array.ConvertAll(community.Members, graph.Ids.Text);
        return new CommunityRow
        {
            Rank = rank,
            Id = IdOf(members),
            Size = community.Size,
            Edges = innerSum / 2,
            Density = (double)(innerSum / 2) / Model.Pairs(community.Size),
            MinDegree = inner.Min(),
            BoundaryEdges = boundary,
            Conductance = boundary == 0 ? 0 : (double)boundary / Math.Min(volume, (2 * graph.Csr.EdgeCount) - volume),
            Solver = community.Solver,
            Members = members,
            InnerDegrees = inner,
        };
    }

    private static int CountCommon(ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        var few = first.Length <= second.Length ? first : second;
        var many = first.Length <= second.Length ? second : first;
        bool skewed = many.Length > 16L * few.Length;
        int common = 0;
        foreach (int vertex in few)
        {
            int at = skewed ? many.BinarySearch(vertex) : 0;
            for (at = at < 0 ? ~at : at; at < many.Length && many[at] < vertex; at++)
            {
            }

            many = many[at..];
            common += !many.IsEmpty && many[0] == vertex ? 1 : 0;
        }

        return common;
    }
}
