using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage.Tables;
using static QCStream.Runs.Verification.FalseClaimException;

namespace QCStream.Runs.Verification;

/// <summary>
/// Recounts the links and the families by plain code that shares nothing with their finder. It checks what the rule
/// leaves, not the order of its merges: each family hangs together by links that are dense enough, and no two families
/// could still merge.
/// </summary>
internal sealed class FamilyCheck(
    StoredGraph graph, CommunityTable list, ListCheck members, FamilyTables claimed, Workspace workspace) : IDisposable
{
    private const int None = -1;

    // For each vertex the highest rank that holds it, or 0, and for each community the vertices that it so owns.
    private readonly NativeArray<int> rankOf = workspace.Allocate<int>(graph.Csr.VertexCount);
    private readonly NativeArray<int> owned = workspace.Allocate<int>(list.Count);

    // For each community its family's row and the next community there, and for each row its first and own vertices.
    private readonly NativeArray<int> familyOf = workspace.Allocate<int>(list.Count);
    private readonly NativeArray<int> next = workspace.Allocate<int>(list.Count);
    private readonly NativeArray<(int First, int Owned)> families =
        workspace.Allocate<(int, int)>(claimed.Families.Count);

    // The rows of links.parquet, by the places of their communities in the list, and each one's first row.
    private readonly NativeArray<int> others = workspace.Allocate<int>(claimed.Links.Count);
    private readonly NativeArray<int> firstLink = workspace.Allocate<int>(list.Count + 1L);

    public static void Run(
        string folder, RunRecord record, StoredGraph graph, CommunityTable list, ListCheck members, Workspace workspace,
        CancellationToken cancel)
    {
        const string Where = ResultFolder.Record;
        bool has = record.Families is not null;
        Unless(record.Checksums.ContainsKey(ResultFolder.Links) == has
            && record.Checksums.ContainsKey(ResultFolder.Families) == has, Where,
            "its families and their two tables do not come together");
        for (int index = 0; index < list.Count; index++)
        {
            if (list.FiguresOf(index).Family.HasValue != has)
            {
                throw new FalseClaimException(
                    $"rank {index + 1}: its family_id is {(has ? "null" : "given, but the result has no families")}.");
            }
        }

        if (record.Families is { } told)
        {
            Unless(told.Density is > 0 and <= 1, Where, "the density of the families is not a share");
            using var claimed = FamilyTables.Load(folder, record, workspace);
            using var check = new FamilyCheck(graph, list, members, claimed, workspace);
            check.FindOwners();
            check.PlaceLinks();
            check.PlaceFamilies();
            check.ForEach(list.Count, check.Links, cancel);
            check.ForEach((int)claimed.Families.Count, check.Figures, cancel);
            check.Rule(told.Density);
            UnlessEqual(told.Links, claimed.Links.Count, Where, "the number of links");
            UnlessEqual(told.Count, claimed.Families.Count, Where, "the number of families");
        }
    }

    public void Dispose() => workspace.Pool.DisposeAll(rankOf, owned, familyOf, next, families, others, firstLink);

    private static bool IsClose(double given, double actual) => Math.Abs(given - actual) <= 1e-9 * actual;

    private void ForEach(int count, Action<int> check, CancellationToken cancel)
    {
        if (ListCheck.FirstFalse(workspace.Pool, count, (_, index) => check(index), cancel) is (_, { } claim))
        {
            throw new FalseClaimException(claim);
        }
    }

    private void FindOwners()
    {
        for (int index = 0; index < list.Count; index++)
        {
            foreach (int vertex in members.VerticesOf(index))
            {
                if (rankOf[vertex] == 0)
                {
                    rankOf[vertex] = index + 1;
                    owned[index]++;
                }
            }
        }
    }

    private void PlaceLinks()
    {
        using var places = new Places(list.Count, index => list.FiguresOf(index).Id, workspace);
        var before = (None, None);
        for (int row = 0; row < claimed.Links.Count; row++)
        {
            var (first, second) = (places.Of(claimed.Links[row].Id), places.Of(claimed.Links[row].OtherId));
            if (first == None || second <= first || before.CompareTo((first, second)) >= 0)
            {
                string fault = first == None || second == None
                    ? "it names a community that is not listed"
                    : "it is out of the order of the ranks, or repeated";
                throw new FalseClaimException($"row {row + 1} of {ResultFolder.Links}: {fault}.");
            }

            (others[row], before) = (second, (first, second));
            firstLink[first + 1L]++;
        }

        for (int index = 0; index < list.Count; index++)
        {
            firstLink[index + 1L] += firstLink[index];
        }
    }

    private void PlaceFamilies()
    {
        using var places = new Places((int)claimed.Families.Count, row => claimed.Families[row].Id, workspace);
        families.Span.Fill((None, 0));
        for (int index = list.Count - 1; index >= 0; index--)
        {
            int row = familyOf[index] = places.Of(list.FiguresOf(index).Family!.Value);
            if (row == None)
            {
                throw new FalseClaimException($"rank {index + 1}: its family is not in {ResultFolder.Families}.");
            }

            (next[index], families[row]) = (families[row].First, (index, families[row].Owned + owned[index]));
        }
    }

    private void Links(int index)
    {
        Dictionary<int, long> between = [];
        foreach (int vertex in members.VerticesOf(index))
        {
            foreach (int neighbour in rankOf[vertex] == index + 1 ? graph.Csr.Neighbours(vertex) : [])
            {
                if (members.IsListed(neighbour) && rankOf[neighbour] - 1 is var other && other > index)
                {
                    between[other] = between.GetValueOrDefault(other) + 1;
                }
            }
        }

        long Pairs(int other) => (long)owned[index] * owned[other];
        bool IsLink(int other, long edges) => edges >= 2 && 10 * edges >= Pairs(other);
        FalseClaimException False(int other, string claim) =>
            new($"{ResultFolder.Links}: ranks {index + 1} and {other + 1} {claim}.");

        for (int row = firstLink[index]; row < firstLink[index + 1L]; row++)
        {
            var (other, link) = (others[row], claimed.Links[row]);
            between.Remove(other, out long edges);
            if (link.Edges != edges || !IsLink(other, edges) || !IsClose(link.Density, (double)edges / Pairs(other)))
            {
                throw False(other, $"are given a link of {link.Edges} edges and density {link.Density}, "
                    + $"but have {edges} of {Pairs(other)} possible edges between them");
            }
        }

        foreach (var (other, edges) in between)
        {
            if (IsLink(other, edges))
            {
                throw False(other, $"have {edges} edges between them, but no link");
            }
        }
    }

    private void Figures(int row)
    {
        FamilyRow family = claimed.Families[row];
        string where = $"family {HexId.Text(family.Id)}";
        var (union, ids, communities, edges) = (new HashSet<int>(), new PlainValues(), 0, 0L);
        byte[] digits = new byte[MemberIds.MostDigits];
        for (int index = families[row].First; index != None; index = next[index], communities++)
        {
            MemberIds member = list.Ids(index);
            foreach (int vertex in members.VerticesOf(index))
            {
                if (member.MoveNext() && union.Add(vertex))
                {
                    ids.AddText(member.AsText(digits));
                }
            }
        }

        UnlessEqual(family.Communities, communities, where, "the number of communities");
        Unless(communities > 0, where, "no community belongs to it");
        UnlessEqual(family.Size, union.Count, where, "size");

        // A lone community's edges were recounted with its other figures.
        foreach (int vertex in communities > 1 ? union : [])
        {
            ReadOnlySpan<int> neighbours = graph.Csr.Neighbours(vertex);
            foreach (int other in union)
            {
                edges += other > vertex && neighbours.BinarySearch(other) >= 0 ? 1 : 0;
            }
        }

        edges = communities > 1 ? edges : list.FiguresOf(families[row].First).Edges;
        double density = 2.0 * edges / union.Count / (union.Count - 1);
        UnlessEqual(family.Edges, edges, where, "edges");
        UnlessEqual(family.Density, IsClose(family.Density, density) ? family.Density : density, where, "density");
        ulong id = new IdHasher().Hash(new MemberIds(ids.Bytes, areText: true));
        UnlessEqual(HexId.Text(family.Id), HexId.Text(id), where, "family_id");
    }

    private void Rule(decimal density)
    {
        using var parents = workspace.Allocate<int>(list.Count);
        using var pairs = workspace.Allocate<(long Families, long Edges)>(claimed.Links.Count);
        using var inner = workspace.Allocate<long>(families.Length);
        int Root(int index)
        {
            for (; parents[index] != 0; index = parents[index] - 1)
            {
                parents[index] = parents[parents[index] - 1] is > 0 and var above ? above : parents[index];
            }

            return index;
        }

        int count = 0;
        for (int index = 0; index < list.Count; index++)
        {
            for (int row = firstLink[index]; row < firstLink[index + 1L]; row++)
            {
                var (a, b, edges) = (familyOf[index], familyOf[others[row]], claimed.Links[row].Edges);
                if (a != b)
                {
                    pairs[count++] = (((long)Math.Min(a, b) << 32) + Math.Max(a, b), edges);
                    continue;
                }

                inner[a] += edges;
                if ((Root(index), Root(others[row])) is var (first, second) && first != second)
                {
                    parents[second] = first + 1;
                }
            }
        }

        string NameOf(long row) => HexId.Text(claimed.Families[row].Id);
        for (int row = 0; row < families.Length; row++)
        {
            var (possible, before, connected) = (0L, 0L, true);
            for (int index = families[row].First; index != None; index = next[index])
            {
                (possible, before) = (possible + (before * owned[index]), before + owned[index]);
                connected &= Root(index) == Root(families[row].First);
            }

            if (!connected || inner[row] < density * possible)
            {
                throw new FalseClaimException($"family {NameOf(row)}: " + (connected
                    ? $"its links hold {inner[row]} of {possible} possible edges, too few for its density {density}."
                    : "its links do not connect its communities."));
            }
        }

        pairs.Span[..count].Sort();
        for (int at = 0; at < count;)
        {
            var (both, edges) = (pairs[at].Families, 0L);
            for (; at < count && pairs[at].Families == both; at++)
            {
                edges += pairs[at].Edges;
            }

            if (edges >= density * families[both >> 32].Owned * families[(int)both].Owned)
            {
                throw new FalseClaimException($"families {NameOf(both >> 32)} and {NameOf((int)both)}: their links "
                    + $"reach the density {density}, so they should be one.");
            }
        }
    }

    /// <summary>Finds a row by its id.</summary>
    private sealed class Places : IDisposable
    {
        private readonly NativeArray<ulong> ids;
        private readonly NativeArray<int> rows;

        public Places(int count, Func<int, ulong> idOf, Workspace workspace)
        {
            (ids, rows) = (workspace.Allocate<ulong>(count), workspace.Allocate<int>(count));
            for (int row = 0; row < count; row++)
            {
                (ids[row], rows[row]) = (idOf(row), row);
            }

            ids.Span.Sort(rows.Span);
        }

        public int Of(ulong id) => ids.Span.BinarySearch(id) is >= 0 and var at ? rows[at] : None;

        public void Dispose()
        {
            ids.Dispose();
            rows.Dispose();
        }
    }
}
