using QCStream.Runs.Results;
using QCStream.Storage;
using QCStream.Tests.Runs;

namespace QCStream.Tests.Families;

/// <summary>Links and families, against a plain recount and a plain greedy merge.</summary>
public sealed class FamilyTests : IDisposable
{
    private readonly TempFolder folder = new();

    /// <summary>
    /// Cliques of 6, 5, 4 and 3 from ids 0, 10, 20 and 30. The first has 12 edges to the second and 3 to the third,
    /// and the last two have one edge between them.
    /// </summary>
    internal static IEnumerable<(int U, int V)> Pieces =>
    [
        .. TestGraph.Clique(0, 6), .. TestGraph.Clique(10, 5), .. TestGraph.Clique(20, 4), .. TestGraph.Clique(30, 3),
        .. Enumerable.Range(0, 6).SelectMany(u => new[] { (u, 10 + (u % 5)), (u, 10 + ((u + 2) % 5)) }),
        (0, 20), (1, 21), (2, 22), (23, 30),
    ];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1, "0", "0.25")]
    [InlineData(2, "0", "0.05")]
    [InlineData(3, "0", "0.4")]
    [InlineData(4, "0.4", "0.25")]
    [InlineData(5, "0.7", "0.15")]
    public void They_are_what_the_densest_pair_first_gives(int seed, string overlap, string density)
    {
        // Loose groups of 20, and a hub whose list is longer than a batch.
        var random = new Random(seed);
        var truth = new TestGraph(5000,
        [
            .. TestGraph.Clique(0, 160).Where(edge => random.NextDouble() < (edge.U / 20 == edge.V / 20 ? 0.5 : 0.03)),
            .. Enumerable.Range(0, 5000).Select(v => (v, 7)),
        ]);
        var options = new SearchOptions
        {
            Gamma = 1,
            Top = 60,
            MaxOverlap = decimal.Parse(overlap),
            FamilyDensity = decimal.Parse(density),
        };
        var settings = Samples.Settings(folder, truth.Edges, options);
        using var graph = Graph.Open(settings.Inputs[0], limits: new() { Threads = 3 });

        var (found, saved) = (graph.Search(options), SavedResult.Run(settings));

        var (list, taken) = (found.Communities, new HashSet<long>());
        long[][] own = [.. list.Select(community => community.IntegerMembers.Where(taken.Add).ToArray())];
        int Between(IEnumerable<long> a, IEnumerable<long> b) =>
            a.Sum(u => b.Count(v => truth.Rows[u].Contains((int)v)));
        var links = TestGraph.Clique(0, list.Count).Select(pair => (A: pair.V, B: pair.U)).Order()
            .Select(pair => (pair.A, pair.B, Edges: Between(own[pair.A], own[pair.B])))
            .Where(link => link.Edges >= 2 && 10 * link.Edges >= own[link.A].Length * own[link.B].Length).ToList();
        var families = Merged(list, own, links, options.FamilyDensity).Select(group =>
        {
            long[] union = [.. group.SelectMany(index => list[index].IntegerMembers).Distinct()];
            string id = Assert.Single(group.Select(index => list[index].FamilyId).Distinct());
            return $"{id} {group.Count} {union.Length} {Between(union, union) / 2}";
        }).ToList();

        Assert.InRange(families.Count, 1, list.Count - 1);
        Assert.Equal(overlap != "0", own.Sum(members => members.Length) < list.Sum(community => community.Size));
        Assert.All([found.Links, saved.ReadLinks()], rows => Assert.Equal(
            links.Select(link => (list[link.A].Id, list[link.B].Id, (long)link.Edges,
                (double)link.Edges / (own[link.A].Length * own[link.B].Length))),
            rows.Select(link => (link.CommunityId, link.OtherId, link.Edges, link.Density))));
        Assert.All([found.Families, saved.ReadFamilies()], rows => Assert.Equal(
            families, rows.Select(family => $"{family.Id} {family.CommunityCount} {family.Size} {family.Edges}")));
        Assert.Equal(families,
            DuckDb.Lines($"select family_id, communities, size, edges from '{saved.Folder}/families.parquet'"));
        Assert.Equal(list.Select(row => row.FamilyId), saved.ReadCommunities().Select(row => row.FamilyId));
        Assert.Null(graph.Verify(saved));
    }

    [Fact]
    public void A_family_keeps_its_id_when_ranks_shift_and_far_edges_come()
    {
        using var before = Graph.FromEdges(Pieces);
        using var after = Graph.FromEdges(Pieces.Concat(TestGraph.Clique(50, 7)).Append((0, 50)).Append((3, 99)));
        using var whole = Graph.FromEdges(TestGraph.Clique(0, 15).Where(e => e is { U: < 6 or > 9, V: < 6 or > 9 }));
        string[] Ids(Graph graph) => [.. graph.Search(new() { Gamma = 1 }).Families.Select(family => family.Id)];

        Assert.Equal(3, Ids(before).Length);
        Assert.Equal(Ids(before), Ids(after)[1..]);
        Assert.Equal(whole.Search().Communities[0].Id, Ids(before)[0]);
    }

    [Fact]
    public void Without_families_the_tables_go_and_the_column_is_null()
    {
        Run(new() { Gamma = 1 });
        var saved = Run(new() { Gamma = 1, NoFamilies = true });

        Assert.DoesNotContain(Samples.Names(saved.Folder), name => name is "links.parquet" or "families.parquet");
        Assert.Equal(["4 0"],
            DuckDb.Lines($"select count(*), count(family_id) from '{saved.Folder}/communities.parquet'"));
        Assert.Equal((0, 0, null),
            (saved.FamilyCount, saved.ReadLinks().Count(), saved.ReadCommunities().First().FamilyId));
        Assert.Null(Verdict());
    }

    [Fact]
    public void A_users_file_is_not_taken_for_a_table_that_its_result_lacks()
    {
        string earlier = Path.Combine(Repository.Root, "tests/QCStream.Tests/Results/Version1");
        Directory.CreateDirectory(folder["result"]);
        Array.ForEach(Directory.GetFiles(Path.Combine(earlier, "result")),
            file => File.Copy(file, folder[$"result/{Path.GetFileName(file)}"]));
        string theirs = folder.Write("result/links.parquet", "mine");

        Assert.Contains("links.parquet is not from QCStream", Assert.Throws<InputException>(() => Run(new())).Message);
        Assert.Equal("mine", File.ReadAllText(theirs));
        using var graph = Graph.Open(Path.Combine(earlier, "edges.txt"));
        Assert.Null(graph.Verify(SavedResult.Open(folder["result"])));
    }

    [Theory]
    [InlineData("links", "select * replace (edges + 1 as edges) from T", "are given a link of 13 edges")]
    [InlineData("links", "select * replace (density / 2 as density) from T", "but have 12 of 30 possible edges")]
    [InlineData("links", "from T where edges > 3", "ranks 1 and 3 have 3 edges between them, but no link")]
    [InlineData("links", "from T union all from T", "row 3 of links.parquet: it is out of the order")]
    [InlineData("links", "select * replace (repeat('0', 16) as other_id) from T", "a community that is not listed")]
    [InlineData("families", "select * replace (size + 1 as size) from T", "size is given as 12, but is 11")]
    [InlineData("families", "select * replace (edges - 1 as edges) from T", "edges is given as 36, but is 37")]
    [InlineData("families", "select * replace (density / 2 as density) from T", "density is given as")]
    [InlineData("families", "select * replace (1 as communities) from T", "communities is given as 1, but is 2")]
    [InlineData("families", "from T where size > 3", "rank 4: its family is not in families.parquet")]
    [InlineData("communities", "select * replace (null::text as family_id) from T", "rank 1: its family_id is null")]
    public void Verify_names_a_false_row(string table, string select, string claim)
    {
        Run(new() { Gamma = 1 });
        Rewrite(table, "from T");
        Assert.Null(Verdict());

        Rewrite(table, select);
        Assert.Contains(claim, Verdict());
    }

    [Fact]
    public void Verify_holds_the_families_to_their_rule_and_their_ids()
    {
        var truth = Run(new() { Gamma = 1 }).Stored.Record;
        string With(FamiliesRecord families)
        {
            folder.Write("result/run.json", (truth with { Families = families }).ToJson());
            return Verdict();
        }

        Assert.Contains("its links hold 12 of 30 possible edges", With(truth.Families with { Density = 0.41m }));
        Assert.Contains("they should be one", With(truth.Families with { Density = 0.06m }));
        Assert.Contains("the number of links", With(truth.Families with { Links = 3 }));
        Assert.Contains("do not come together", With(null));
        Assert.Null(With(truth.Families with { Density = 0.4m }));

        Rewrite("communities", "select * replace (reverse(family_id) as family_id) from T");
        Rewrite("families", "select * replace (reverse(family_id) as family_id) from T");
        Assert.Contains("family_id is given as", Verdict());
    }

    [Fact]
    public void An_empty_list_of_a_bipartite_graph_comes_with_advice_that_works()
    {
        (int, int)[] edges =
        [
            .. TestGraph.Clique(0, 12).Where(edge => edge.U % 2 != edge.V % 2),
            .. Enumerable.Range(20, 10).Select(leaf => (40, leaf)),
        ];
        string Summary(IEnumerable<(int, int)> of, params string[] options) => CliProcess.Run(
            ["run", folder.Write("edges.txt", Samples.Lines(of)), "--out", folder["result"], .. options]).Out;

        string advice = Assert.Single(Summary(edges).Split('\n'), line => line.Contains("--gamma"));

        Assert.Matches(@"\b12 vertices[^$]*\b1 community in",
            Summary(edges, advice[advice.IndexOf('-')..^1].Split(' ')));
        Assert.Contains("a lower --gamma", Summary([(1, 2), (2, 3), (3, 4), (4, 5), (5, 1)]));
    }

    /// <summary>The families as places in the list, by their highest ranks.</summary>
    private static IEnumerable<List<int>> Merged(
        IReadOnlyList<Community> list, long[][] own, List<(int A, int B, int Edges)> links, decimal least)
    {
        var groups = list.Select((community, index) => (community.Id, index))
            .ToDictionary(at => at.Id, at => new List<int> { at.index });
        while (true)
        {
            var groupOf = groups.SelectMany(group => group.Value.Select(index => (index, group.Key))).ToDictionary();
            int Size(string id) => groups[id].Sum(index => own[index].Length);
            var (pair, density) = links.Where(link => groupOf[link.A] != groupOf[link.B])
                .GroupBy(link =>
                    string.Join(' ', new[] { groupOf[link.A], groupOf[link.B] }.Order(StringComparer.Ordinal)))
                .Select(both => (both.Key, Density: (decimal)both.Sum(link => link.Edges)
                    / (Size(both.Key[..16]) * Size(both.Key[17..]))))
                .OrderByDescending(both => both.Density).ThenBy(both => both.Key, StringComparer.Ordinal)
                .FirstOrDefault();
            if (density < least)
            {
                return groups.Values.OrderBy(group => group.Min());
            }

            groups.Remove(pair[17..], out var merged);
            groups[pair[..16]].AddRange(merged);
        }
    }

    private SavedResult Run(SearchOptions options) => SavedResult.Run(Samples.Settings(folder, Pieces, options));

    private void Rewrite(string table, string select)
    {
        string name = $"{table}.parquet", path = folder[$"result/{name}"];
        DuckDb.Query($"copy ({select.Replace("from T", $"from '{path}'")}) to '{folder[name]}'");
        File.Move(folder[name], path, overwrite: true);
        var record = ResultFolder.ReadRecord(folder["result"]);
        var checksums = new Dictionary<string, string>(record.Checksums) { [name] = Checksum.Of(path) };
        folder.Write("result/run.json", (record with { Checksums = checksums }).ToJson());
    }

    private string Verdict()
    {
        using var graph = Graph.Open(folder["edges.txt"]);
        return graph.Verify(SavedResult.Open(folder["result"]));
    }
}
