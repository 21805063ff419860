using QCStream.Graphs;
using QCStream.Runs.Results;
using QCStream.Runtime;
using static QCStream.Runs.Verification.FalseClaimException;

namespace QCStream.Runs.Verification;

/// <summary>Recounts each community's figures from the graph, plainly, and holds them against the definition.</summary>
internal sealed class CommunityCheck(StoredGraph graph, Definition definition, Workspace workspace) : IDisposable
{
    /// <summary>For each vertex, the last rank that holds it, or 0.</summary>
    private readonly NativeArray<int> rankOf = workspace.Allocate<int>(graph.Csr.VertexCount);
    private readonly NativeArray<int> links = workspace.Allocate<int>(graph.Csr.VertexCount);

    public void Run(IReadOnlyList<CommunityRow> rows, CancellationToken cancel)
    {
        var members = new int[rows.Count][];
        for (int i = 0; i < rows.Count; i++)
        {
            cancel.ThrowIfCancellationRequested();
            UnlessEqual(rows[i].Rank, i + 1, $"row {i + 1} of {ResultFolder.Communities}", "rank");
            Unless(i == 0 || rows[i].Size <= rows[i - 1].Size, $"rank {i + 1}", "it is larger than the rank before it");
            members[i] = CheckMembers(rows[i]);
            CheckFigures(rows[i], members[i]);
        }

        for (int i = 0; i < rows.Count && definition.Maximal; i++)
        {
            cancel.ThrowIfCancellationRequested();
            CheckMaximal(rows[i], members[i]);
        }
    }

    public void Dispose()
    {
        rankOf.Dispose();
        links.Dispose();
    }

    private static void UnlessClose(double claimed, double actual, string where, string figure) =>
        UnlessEqual(claimed, Math.Abs(claimed - actual) <= 1e-9 * actual ? claimed : actual, where, figure);

    private int[] CheckMembers(CommunityRow row)
    {
        string where = $"rank {row.Rank}";
        UnlessEqual(row.Size, row.Members.Length, where, "size");
        Unless(row.Size >= Math.Max(2, definition.MinSize), where, $"its size {row.Size} is below min_size");
        int[] members = Array.ConvertAll(row.Members, graph.Ids.Find);
        int shared = 0;
        for (int i = 0; i < members.Length; i++)
        {
            if (members[i] < 0 || rankOf[members[i]] == row.Rank)
            {
                throw new FalseClaimException(
                    $"{where}: member {row.Members[i]} is {(members[i] < 0 ? "not in the graph" : "listed twice")}.");
            }

            shared += rankOf[members[i]] == 0 ? 0 : 1;
            rankOf[members[i]] = row.Rank;
        }

        Unless(shared <= definition.SharedAllowed(row.Size), where,
            $"{shared} of its members are in higher ranks too, more than max_overlap allows");
        return members;
    }

    private void CheckFigures(CommunityRow row, int[] members)
    {
        string where = $"rank {row.Rank}";
        long volume = 0, ends = 0;
        for (int i = 0; i < members.Length; i++)
        {
            int inner = 0;
            foreach (int neighbour in graph.Csr.Neighbours(members[i]))
            {
                volume++;
                inner += rankOf[neighbour] == row.Rank ? 1 : 0;
            }

            UnlessEqual(row.InnerDegrees[i], inner, where, $"inner_degree of member {row.Members[i]}");
            ends += inner;
        }

        long boundary = volume - ends, lesser = Math.Min(volume, (2 * graph.Csr.EdgeCount) - volume);
        UnlessEqual(row.Edges, ends / 2, where, "edges");
        UnlessEqual(row.MinDegree, row.InnerDegrees.Min(), where, "min_degree");
        UnlessEqual(row.BoundaryEdges, boundary, where, "boundary_edges");
        UnlessClose(row.Density, ends / ((double)row.Size * (row.Size - 1)), where, "density");
        UnlessClose(row.Conductance, lesser == 0 ? 0 : (double)boundary / lesser, where, "conductance");
        UnlessEqual(row.Id, CommunityFigures.IdOf(row.Members), where, "community_id");

        long edges = definition.EdgesNeeded(row.Size), neighbours = definition.NeighboursNeeded(row.Size);
        Unless(row.Edges >= edges, where, $"it has {row.Edges} edges, and the model needs {edges}");
        Unless(row.MinDegree >= neighbours, where,
            $"a member has {row.MinDegree} inner neighbours, and the model needs {neighbours}");
        Unless(!definition.Connected || IsConnected(members, row.Rank), where, "it is not connected");
    }

    private bool IsConnected(int[] members, int rank)
    {
        HashSet<int> reached = [members[0]];
        for (var frontier = new Stack<int>(reached); reached.Count < members.Length && frontier.TryPop(out int v);)
        {
            foreach (int neighbour in graph.Csr.Neighbours(v))
            {
                if (rankOf[neighbour] == rank && reached.Add(neighbour))
                {
                    frontier.Push(neighbour);
                }
            }
        }

        return reached.Count == members.Length;
    }

    /// <summary>A newcomer needs enough links in all, and one to each member that would otherwise fall short.</summary>
    private void CheckMaximal(CommunityRow row, int[] members)
    {
        long needed = definition.NeighboursNeeded(row.Size + 1);
        long least = Math.Max(1, Math.Max(needed, definition.EdgesNeeded(row.Size + 1) - row.Edges));
        if (row.MinDegree + 1 < needed)
        {
            return;
        }

        int[] wanting = [.. members.Where((_, i) => row.InnerDegrees[i] < needed)];
        foreach (int member in members)
        {
            foreach (int free in graph.Csr.Neighbours(member))
            {
                if (rankOf[free] == 0 && ++links[free] == least && Touches(free, wanting))
                {
                    string id = graph.Ids.Text(free);
                    throw new FalseClaimException(
                        $"rank {row.Rank}: it still qualifies with vertex {id}, which is in no community.");
                }
            }
        }

        foreach (int member in members)
        {
            foreach (int neighbour in graph.Csr.Neighbours(member))
            {
                links[neighbour] = 0;
            }
        }
    }

    private bool Touches(int vertex, int[] others) =>
        Array.TrueForAll(others, other => graph.Csr.HasEdge(vertex, other));
}
