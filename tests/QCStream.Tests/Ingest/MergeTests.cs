using QCStream.Ingest;
using QCStream.Runtime;
using QCStream.Tests.Runs;

namespace QCStream.Tests.Ingest;

/// <summary>A stored graph with its changes must be the graph that the same edges give when read as a whole.</summary>
public sealed class MergeTests : IDisposable
{
    private static readonly ReadOptions Pairs = new() { Format = GraphFormat.EdgeList, Header = HeaderMode.No };

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("dense")]
    [InlineData("sparse")]
    [InlineData("wide")]
    [InlineData("text")]
    [InlineData("mixed")]
    public void Each_night_gives_the_graph_of_its_dump(string kind)
    {
        var random = new Random(kind.Length);
        string Id() => (kind, random.Next(random.Next(2) == 0 ? 12 : 300)) switch
        {
            ("dense", var n) => $"{n % 14}",
            ("sparse", var n) => $"{(n * 1000) - 5000}",
            ("wide", var n) => $"{(n - 150) * 61_000_000_000_000_000}",
            ("text", var n) => $"{(n % 3 == 0 ? "é" : "a rather long name ")}{n}",
            (_, var n) => n % 60 == 59 ? $"x{n}" : $"{n}",
        };
        HashSet<(string, string)> Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => (U: Id(), V: Id()))
            .Where(edge => edge.U != edge.V)
            .Select(edge => string.CompareOrdinal(edge.U, edge.V) < 0 ? edge : (edge.V, edge.U))];
        HashSet<(string U, string V)> edges = Draw(60);
        Store(Write("first", edges));
        var types = new HashSet<bool>();
        for (int night = 0; night < 60; night++)
        {
            HashSet<(string, string)> added = Draw(random.Next(30)), removed = Draw(random.Next(10));
            removed.UnionWith(edges.Where(_ => random.Next(4) == 0));
            edges.UnionWith(added);
            int absent = removed.Except(edges).Count();
            edges.ExceptWith(removed);

            var options = Pairs with { Remove = [Write("gone", removed.Select(edge => (edge.Item2, edge.Item1)))] };
            var (merged, notices) = Store([folder["g.qcg"], Write("added", added)], options, 1 + (night % 3));

            Loaded dump = Loaded.Files([Write("dump", edges)], Pairs);
            Assert.Equal((dump.Edges, dump.Fingerprint), (merged.Edges, merged.Fingerprint));
            Assert.Equal(
                absent > 0 ? [$"{absent} of the {removed.Count}"] : [],
                notices.Where(text => text.Contains("to remove")).Select(text => text.Split("have ")[^1][..^17]));
            types.Add(merged.AreText);
        }

        Assert.Equal(kind == "mixed" ? 2 : 1, types.Count);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_large_graph_with_a_hub_is_merged_in_pieces_within_a_small_cap(int step)
    {
        // Without a step no old vertex moves. The hub's row spans pieces of the file.
        const int Count = 600_000;
        IEnumerable<(int, int)> Edges(Func<int, bool> has) => Enumerable.Range(1, Count).Where(has)
            .SelectMany(v => v % 3 == 0 ? [(0, v), (v - 1, v)] : new[] { (0, v) });
        bool IsNew(int v) => step == 0 ? v > Count - 50 : v % 997 == step;
        bool IsGone(int v) => step == 0 ? v % 999 == 0 && !IsNew(v) : v % 1009 == 5 && !IsNew(v);
        Store(Write("old", [.. Edges(v => !IsNew(v)), .. Edges(IsGone).Select(edge => (1, edge.Item2))]));
        var both = Edges(IsGone).Select(edge => (1, edge.Item2)).ToHashSet();

        var options = Pairs with { Remove = [Write("gone", Edges(IsGone))] };
        using var workspace = new Workspace(3, Workspace.Overhead(3), folder.Root);
        using var merged = GraphLoader.Load(
            [Write("added", Edges(IsNew)), folder["g.qcg"]], options, workspace, RunObserver.Silent, default);

        string dump = Write("dump", [.. Edges(v => !IsGone(v)), .. both]);
        using var whole = GraphLoader.Load([dump], Pairs, workspace, RunObserver.Silent, default);
        Assert.Equal(whole.Fingerprint, merged.Fingerprint);
    }

    [Theory]
    [InlineData("1 2,3 3,4 5", "", "4 5", "1 2 3")]
    [InlineData("1 2,3 3,4 5", "4 4", "4 5", "1 2 3 4")]
    [InlineData("1 2,3 3", "", "3 3,1 1", "1 2")]
    [InlineData("1 2,3 3", "", "3 1", "1 2 3")]
    [InlineData("1 2", "7 8", "8 7", "1 2")]
    [InlineData("1 2,2 3", "", "2.0 3,a b", "1 2")]
    [InlineData("1 a,1 2", "1.0 2", "", "1 1.0 2 a")]
    [InlineData("1 a,1 2,1.0 10", "", "1 a", "1 2 10")]
    [InlineData("1 2,2 10", "2 a", "2 a", "1 2 10")]
    public void The_vertices_are_those_of_a_dump(string old, string added, string removed, string ids)
    {
        string File(string name, string lines) => folder.Write(name, lines.Replace(',', '\n'));
        Store(File("old", old));

        var options = Pairs with { Remove = [File("gone", removed)] };
        Assert.Equal(ids.Split(' '), Loaded.Files([folder["g.qcg"], File("added", added)], options).Ids);
    }

    [Fact]
    public void Ids_that_were_pinned_to_text_stay_text()
    {
        Store([Write("old", [(1, 2), (2, 10), (3, 4)])], Pairs with { Ids = IdType.Text }, 1);

        var merged = Loaded.Files([folder["g.qcg"]], Pairs with { Remove = [Write("gone", [(3, 4)])] });

        Assert.Equal(["1", "10", "2"], merged.Ids);
    }

    [Fact]
    public void Edges_are_removed_from_any_input_and_filters_spare_the_removed_rows()
    {
        string log = folder.Write("log.csv", "source,target,kind\n1,2,pay\n2,3,pay\n3,4,pay\n4,5,refund\n");
        string[] gone = [folder.Write("a.csv", "source,target\n2,1\n"), folder.Write("b.txt", "3 4\n")];

        Assert.Equal("2~3", Loaded.Files([log], new() { Where = ["kind = pay"], Remove = gone }).Edges);
    }

    [Fact]
    public void A_file_of_version_1_is_merged()
    {
        string old = Directory.GetFiles(Path.Combine(Repository.Root, "tests"), "*.qcg", SearchOption.AllDirectories)
            .Order().First(path => File.ReadAllBytes(path)[8] == 1);
        (string U, string V)[] edges = Loaded.Files([old]).Pairs;
        string[] lone = [.. Loaded.Files([old]).Ids.Except(edges.SelectMany(edge => new[] { edge.U, edge.V }))];

        var merged = Loaded.Files([old, Write("added", [(edges[0].U, "-7")])], Pairs with
        {
            Remove = [Write("gone", edges[^1..])],
        });

        string dump = Write("dump", [.. edges[..^1], (edges[0].U, "-7"), .. lone.Select(id => (id, id))]);
        Assert.Equal(Loaded.Files([dump], Pairs).Fingerprint, merged.Fingerprint);
    }

    [Fact]
    public void What_cannot_be_merged_is_refused_and_the_old_file_stays()
    {
        string edges = Write("old", [(1, 2), (2, 3)]), old = folder["g.qcg"];
        Store(edges);
        byte[] before = File.ReadAllBytes(old);
        string Error(string[] inputs, ReadOptions options) => Loaded.Error(() => Store(inputs, options, 2).Graph);

        Assert.Contains("leaves no edge", Error([old], new() { Remove = [edges] }));
        Assert.Contains("leaves no edge", Error([edges], new() { Remove = [old] }));
        Assert.Contains("no such file", Error([old], new() { Remove = [folder["none"]] }));
        Assert.Contains("line 2", Error([old], new() { Remove = [folder.Write("cut", "1 2\n3\n")] }));
        Assert.Contains("only one .qcg", Error([old, old], new()));
        Assert.Contains("--min-count cannot", Error([old, edges], new() { MinCount = 2 }));
        Assert.Contains("--mutual cannot", Error([old, edges], new() { Mutual = true }));
        Assert.Contains("--where cannot", Error([old], new() { Where = ["1 > 0"], Remove = [edges] }));
        Assert.Contains("--weight cannot", Error([old], new() { Weight = "w", MinWeight = 1 }));
        Assert.Equal(before, File.ReadAllBytes(old));
        Assert.Equal(["cut", "g.qcg", "old"], Samples.Names(folder.Root));
    }

    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic", "0")]
    [InlineData("DOTNET_EnableHWIntrinsic", "1")]
    public void The_command_replaces_the_old_file_with_or_without_vector_instructions(string setting, string value)
    {
        (int, int)[] edges = [.. TestGraph.Random(700, 0.02, seed: 3).Edges.Select(edge => (2 * edge.U, 2 * edge.V))];
        (int, int)[] added = [(5, 4), (901, 0)];
        Store(Write("old", [.. edges, (333, 2)]));
        var start = CliProcess.StartInfo(
            "ingest", folder["g.qcg"], Write("added", added), "--remove", Write("gone", [(2, 333)]),
            "--out", folder["g.qcg"]);
        start.Environment[setting] = value;

        CliProcess.Run(start).Succeeded();

        Assert.Equal(
            Loaded.Files([Write("dump", [.. edges, .. added])]).Fingerprint,
            Loaded.Files([folder["g.qcg"]]).Fingerprint);
    }

    private string Write<T>(string name, IEnumerable<(T U, T V)> edges) =>
        folder.Write(name, string.Concat(edges.Select(edge => $"{edge.U}\t{edge.V}\n")));

    private void Store(string input)
    {
        using var workspace = new Workspace(2);
        GraphLoader.Load([input], Pairs, workspace, RunObserver.Silent, default, folder["g.qcg"]).Dispose();
    }

    private (Loaded Graph, string[] Notices) Store(string[] inputs, ReadOptions options, int threads)
    {
        using var workspace = new Workspace(threads);
        var log = new NoticeLog();
        var graph = GraphLoader.Load(inputs, options, workspace, log, default, folder["g.qcg"]);
        return (Loaded.Of(graph), [.. log.Notices]);
    }
}
