using System.IO.Hashing;
using System.Text;
using QCStream.Cli.Terminal;
using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Models;
using QCStream.Runs;
using QCStream.Runs.Nights;
using QCStream.Runs.Results;
using QCStream.Runs.Verification;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;
using QCStream.Storage.Tables;

namespace QCStream.Tests.Results;

/// <summary>What follows a search, on lists that are given instead of found.</summary>
public sealed class LongListTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData("é")]
    public void A_list_of_several_row_groups_that_spills_comes_back_as_it_was_written(string prefix)
    {
        const int Count = 60_000, Size = 5;
        var cliques = Enumerable.Range(0, Count).Select(i => Enumerable.Range(Size * i, Size).ToArray()).ToList();
        using Workspace tight = new(threads: 3, memory: 1, folder.Root), roomy = new(threads: 1);

        // Each of the first half has 0 to 9 edges to one of the second: 3 make a link, and 7 a family.
        using var graph = GraphOf(cliques, prefix, roomy, Enumerable.Range(0, Count / 2).SelectMany(i => Enumerable
            .Range(0, i % 10).Select(edge => (cliques[i][edge % Size], cliques[^(i + 1)][edge / 2]))));

        var result = Write("tight", graph, cliques, prefix, tight);

        Assert.Equal(Write("roomy", graph, cliques, prefix, roomy).Record.Checksums, result.Record.Checksums);
        Assert.Equal(new FamiliesRecord(Count - (Count / 20 * 3), Count / 20 * 7, 0.25m), result.Record.Families);
        using var members = new ParquetTableReader(folder["tight/members.parquet"]);
        Assert.True(members.RowGroups > 2);
        Assert.Equal([$"{Count} {Count * Size}"], DuckDb.Lines($"""
            select count(distinct rank), count(*) filter (replace(vertex::text, 'é', '')::int // {Size} = rank - 1)
            from '{folder["tight/members.parquet"]}' join '{folder["tight/communities.parquet"]}' using (community_id)
            """));
        Assert.True(cliques.SelectMany(set => set.Select(v => $"{prefix}{v}").Order(StringComparer.Ordinal))
            .SequenceEqual(result.Communities.SelectMany(row => row.Members.Order(StringComparer.Ordinal))));
        Assert.Null(Verifier.FirstFalseClaim(result.Folder, result.Record, graph, tight));
        Assert.InRange(new FileInfo(folder["tight/report.html"]).Length, 1, 5_000_000);
    }

    [Fact]
    public void A_community_that_a_partial_run_did_not_reach_keeps_its_lineage_until_a_whole_one_decides()
    {
        int[] a = [0, 1, 2, 3, 4], b = [10, 11, 12, 13], c = [20, 21, 22];
        using var workspace = new Workspace(threads: 1);
        using var graph = GraphOf([a, b, c], "", workspace);
        StoredResult Night(string name, StoredResult before, double searched, params int[][] sets) =>
            Write(name, graph, sets, "", workspace, searched, follows: true, before);
        IEnumerable<string> Changes(string name) =>
            DuckDb.Lines($"select change from '{folder[name]}/changes.parquet'");
        IEnumerable<ChangeKind> Diff(string earlier, string later) =>
            SavedResult.Open(folder[later]).ChangesSince(SavedResult.Open(folder[earlier]))
                .Select(change => change.Kind);

        var first = Night("1", null, 1, a, b, c);
        string lineage = first.Communities.ElementAt(1).LineageId;
        var third = Night("3", Night("2", first, 0.5, a), 0.25, a);
        Assert.Equal([ChangeKind.Same], Diff("1", "3"));
        Directory.Delete(folder["1"], recursive: true);
        var fourth = Night("4", third, 1, a, b);

        Assert.Equal(["same"], Changes("3"));
        Assert.Equal(["same", "same", "died"], Changes("4"));
        Assert.Equal([ChangeKind.Same, ChangeKind.Same, ChangeKind.Died], Diff("3", "4"));
        Assert.Equal(lineage, fourth.Communities.Last().LineageId);
        Assert.Empty(Directory.GetFiles(folder["4"], "unreached*"));
    }

    [Fact]
    public void Each_rank_carries_its_bound_into_the_table_the_library_and_the_terminal()
    {
        int[][] sets = [[0, 1, 2, 3, 4], [10, 11, 12, 13], [20, 21, 22, 23], [30, 31, 32, 33], [40, 41, 42]];
        using var workspace = new Workspace(threads: 1);
        using var graph = GraphOf(sets, "", workspace);

        var result = Write("out", graph, sets, "", workspace, bounds: [new(3, 4), new(6, 2)]);

        var (saved, summary) = (SavedResult.Open(result.Folder), new StringWriter());
        Summary.Print(result, json: false, summary);
        Assert.Equal(["5", "5", "4", "4", "4"],
            DuckDb.Lines($"select upper_bound from '{result.Folder}/communities.parquet' order by rank"));
        Assert.Equal([true, false, true, true, false], saved.ReadCommunities().Select(found => found.IsOptimal));
        Assert.Equal(3, saved.OptimalRanks);
        Assert.Contains("3 of 5 proved optimal: 1, 3-4", summary.ToString());
        Assert.Equal(result.Digest.OptimalRanks, saved.Stored.Digest.OptimalRanks);
        Assert.Matches(@"\n +1  optimal [^$]*\n +2  at most 5 ", CliProcess.Run("show", result.Folder).Out);
        Assert.Null(Verifier.FirstFalseClaim(result.Folder, result.Record, graph, workspace));
    }

    [Theory]
    [InlineData("10 9 -3 100 9223372036854775807 -9223372036854775808")]
    [InlineData("b a ab \uFFFD \U0001F600 \uE000 \uD7FF é")]
    public void A_community_id_is_the_hash_that_the_manual_describes(string ids)
    {
        byte[] bytes = [.. ids.Split(' ').Order(StringComparer.Ordinal).Select(Encoding.UTF8.GetBytes)
            .SelectMany(id => BitConverter.GetBytes(id.Length).Concat(id))];
        string[] members = ids.Split(' ');
        var lines = members.SelectMany((u, i) => members.Skip(i + 1).Select(v => $"{u} {v}\n"));
        using var graph = Graph.Open(folder.Write("edges.txt", string.Concat(lines)), new() { Header = HeaderMode.No });

        Assert.Equal(Convert.ToHexStringLower(XxHash3.Hash(bytes)), graph.Search().Communities[0].Id);
    }

    private static StoredGraph GraphOf(
        IEnumerable<int[]> cliques, string prefix, Workspace workspace, IEnumerable<(int, int)> more = null)
    {
        var edges = cliques.SelectMany(set => TestGraph.Clique(set[0], set.Length)).Concat(more ?? []);
        return prefix == ""
            ? GraphLoader.FromEdges(edges.Select(edge => ((long)edge.Item1, (long)edge.Item2)), workspace)
            : GraphLoader.FromEdges(edges.Select(edge => (prefix + edge.Item1, prefix + edge.Item2)), workspace);
    }

    private StoredResult Write(
        string name, StoredGraph graph, IEnumerable<int[]> sets, string prefix, Workspace workspace,
        double searched = 1, bool follows = false, StoredResult before = null, RankBound[] bounds = null)
    {
        var settings = new RunSettings
        {
            Inputs = ["edges.txt"],
            Output = folder[name],
            Search = new() { Gamma = 1, Top = SearchOptions.All },
        };
        using var output = OutputFolder.Open(settings.Output);
        using var cores = CorePeel.Run(graph.Csr, workspace);
        var list =
            sets.Select(set => new Candidate([.. set.Select(v => graph.Ids.Find($"{prefix}{v}")).Order()], "given"));
        using var found = new Findings(new SearchOutcome
        {
            Communities = CommunityList.Of(list, workspace),
            UpperBound = 5,
            RankBounds = bounds ?? [],
            RemainderBound = searched < 1 ? 5 : 2,
            Searched = searched,
            StoppedBy = searched < 1 ? StopReason.Time : StopReason.Proof,
            Partitions = workspace.Allocate<int>(graph.Csr.VertexCount),
        }, cores);
        using var lineage =
            follows ? new Continuation(before, settings, graph, workspace, RunObserver.Silent, default) : null;
        return new ResultWriter(new RunFacts(settings), workspace, RunObserver.Silent)
            .Publish(output, graph, found, lineage);
    }
}
