using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Runs.Results;

namespace QCStream.Runs.Verification;

/// <summary>
/// Recounts one community at a time from the graph and checks it against the definition. It shares no code with the
/// search, on purpose. One instance serves one thread, and the caller adds the rank to its errors.
/// </summary>
internal sealed class CommunityCheck(StoredGraph graph, CommunityTable list, Definition definition, ListCheck whole)
{
    private readonly IdHasher hasher = new();
    private readonly List<int> sorted = [], places = [], inner = [], parents = [], newcomers = [];

    public void Members(int index)
    {
        ReadOnlySpan<int> members = whole.VerticesOf(index);
        Equal(list.FiguresOf(index).Size, members.Length, "size");
        Need(index == 0 || members.Length <= list.Size(index - 1), "it is larger than the rank before it.");
        if (members.Length < Math.Max(2, definition.MinSize))
        {
            throw new FalseClaimException($"its size {members.Length} is below min_size.");
        }

        Sort(members, vertex => vertex);
        for (int i = 0; i < members.Length; i++)
        {
            if (sorted[i] < 0 || (i > 0 && sorted[i] == sorted[i - 1]))
            {
                string fault = sorted[i] < 0 ? "not in the graph" : "listed twice";
                throw new FalseClaimException($"member {list[index].Members[places[i]]} is {fault}.");
            }
        }
    }

    public void Figures(int index)
    {
        ref Figures claimed = ref list.FiguresOf(index);
        ReadOnlySpan<int> members = whole.VerticesOf(index), degrees = list.InnerDegrees(index);
        int components = CountInnerEdges(members), least = int.MaxValue;
        long volume = 0, ends = 0;
        for (int i = 0; i < members.Length; i++)
        {
            if (degrees[i] != inner[i])
            {
                Equal(degrees[i], inner[i], $"inner_degree of member {list[index].Members[i]}");
            }

            (volume, ends, least) = (volume + graph.Csr.Degree(members[i]), ends + inner[i], Math.Min(least, inner[i]));
        }

        long boundary = volume - ends, lesser = Math.Min(volume, (2 * graph.Csr.EdgeCount) - volume);
        Equal(claimed.Edges, ends / 2, "edges");
        Equal(claimed.MinDegree, least, "min_degree");
        Equal(claimed.BoundaryEdges, boundary, "boundary_edges");
        Close(claimed.Density, ends / ((double)members.Length * (members.Length - 1)), "density");
        Close(claimed.Conductance, lesser == 0 ? 0 : (double)boundary / lesser, "conductance");
        if (hasher.Hash(list.Ids(index)) is var id && id != claimed.Id)
        {
            Equal(HexId.Text(claimed.Id), HexId.Text(id), "community_id");
        }

        var needed = definition.For(members.Length);
        if (claimed.Edges < needed.Edges || least < needed.Neighbours)
        {
            throw new FalseClaimException(claimed.Edges < needed.Edges
                ? $"it has {claimed.Edges} edges, and the model needs {needed.Edges}."
                : $"a member has {least} inner neighbours, and the model needs {needed.Neighbours}.");
        }

        Need(!definition.Connected || components == 1, "it is not connected.");
    }

    /// <summary>A newcomer needs enough links in all, and one to each member that would otherwise fall short.</summary>
    public void CannotGrow(int index)
    {
        ReadOnlySpan<int> members = whole.VerticesOf(index), degrees = list.InnerDegrees(index);
        var needed = definition.For(members.Length + 1);
        long links = Math.Max(1, Math.Max(needed.Neighbours, needed.Edges - list.FiguresOf(index).Edges));
        if (list.FiguresOf(index).MinDegree + 1 < needed.Neighbours || links > members.Length)
        {
            return;
        }

        // It touches one of any so many members, and those of least degree spare the hubs' rows.
        int scanned = members.Length - (int)links + 1;
        Sort(members, graph.Csr.Degree);
        newcomers.Clear();
        foreach (int place in CollectionsMarshal.AsSpan(places)[..scanned])
        {
            foreach (int neighbour in graph.Csr.Neighbours(members[place]))
            {
                if (!whole.IsListed(neighbour))
                {
                    newcomers.Add(neighbour);
                }
            }
        }

        newcomers.Sort();
        for (int at = 0, end; at < newcomers.Count; at = end)
        {
            int vertex = newcomers[at];
            for (end = at + 1; end < newcomers.Count && newcomers[end] == vertex; end++)
            {
            }

            int spare = end - at - 1;
            for (int i = scanned; i < members.Length && spare >= 0; i++)
            {
                spare -= Touches(members[places[i]], vertex) ? 0 : 1;
            }

            bool fits = spare >= 0;
            for (int i = 0; i < members.Length && fits; i++)
            {
                fits = degrees[i] >= needed.Neighbours || Touches(members[i], vertex);
            }

            if (fits)
            {
                throw new FalseClaimException(
                    $"it still qualifies with vertex {graph.Ids.Text(vertex)}, which is in no community.");
            }
        }
    }

    private static void Need(bool holds, string claim)
    {
        if (!holds)
        {
            throw new FalseClaimException(claim);
        }
    }

    private static void Equal<T>(T claimed, T actual, string figure) =>
        FalseClaimException.UnlessEqual(claimed, actual, null, figure);

    private static void Close(double claimed, double actual, string figure) =>
        Equal(claimed, Math.Abs(claimed - actual) <= 1e-9 * actual ? claimed : actual, figure);

    private bool Touches(int member, int vertex) => graph.Csr.Neighbours(member).BinarySearch(vertex) >= 0;

    /// <summary>Leaves the keys in <see cref="sorted"/>, and their members in <see cref="places"/>.</summary>
    private void Sort(ReadOnlySpan<int> members, Func<int, int> key)
    {
        sorted.Clear();
        places.Clear();
        for (int i = 0; i < members.Length; i++)
        {
            sorted.Add(key(members[i]));
            places.Add(i);
        }

        CollectionsMarshal.AsSpan(sorted).Sort(CollectionsMarshal.AsSpan(places));
    }

    /// <summary>Fills in <see cref="inner"/>, and returns the number of components.</summary>
    private int CountInnerEdges(ReadOnlySpan<int> members)
    {
        Sort(members, vertex => vertex);
        inner.Clear();
        parents.Clear();
        for (int i = 0; i < members.Length; i++)
        {
            inner.Add(0);
            parents.Add(i);
        }

        int components = members.Length;
        for (int i = 0; i < members.Length; i++)
        {
            var row = graph.Csr.Neighbours(sorted[i]);
            for (int j = i + 1; j < members.Length && !row.IsEmpty; j++)
            {
                int at = row[0] >= sorted[j] ? (row[0] == sorted[j] ? 0 : ~0) : row.BinarySearch(sorted[j]);
                row = row[(at < 0 ? ~at : at + 1)..];
                if (at >= 0)
                {
                    inner[places[i]]++;
                    inner[places[j]]++;
                    var (a, b) = (Root(i), Root(j));
                    parents[b] = a;
                    components -= a == b ? 0 : 1;
                }
            }
        }

        return components;
    }

    private int Root(int member)
    {
        while (parents[member] != member)
        {
            member = parents[member] = parents[parents[member]];
        }

        return member;
    }
}
