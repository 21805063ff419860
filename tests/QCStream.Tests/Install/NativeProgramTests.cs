using System.Diagnostics;
using System.Text.Json.Nodes;

namespace QCStream.Tests.Install;

/// <summary>
/// One short use of each part that trimming or ahead-of-time compilation could break, on the sample graph, whose
/// communities are known. A new command, format or dependency gets a case here.
/// </summary>
[Trait("Category", "Native")]
public sealed class NativeProgramTests : IDisposable
{
    private static readonly string Sample = Path.Combine(Repository.Root, "data", "sample.txt");

    /// <summary>Largest first, each as its ascending ids.</summary>
    private static readonly string[] Planted =
        File.ReadAllLines(Path.Combine(Repository.Root, "data", "sample-truth.txt"));

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public void The_published_program_needs_no_runtime()
    {
        Skip.If(Published.NativeProgram is null, "No program was published.");
        Assert.False(File.Exists(Path.ChangeExtension(Published.NativeProgram, "dll")));
        Assert.Matches(@"\A\d+\.\d+\.\d+", Published.Run("--version"));
    }

    [Fact]
    public void The_main_job_finds_the_planted_communities_and_verify_agrees()
    {
        var run = JsonNode.Parse(
            Published.Run("run", Sample, "--lambda", "0.7", "--top", Planted.Length, "--out", folder["out"], "--json"));

        Assert.True((bool)run["best"]["optimal"]);
        Assert.Equal(Planted, Communities(folder["out"]));
        Assert.Contains(Planted[0].Split(' ')[^1], File.ReadAllText(folder["out/report.html"]));
        Published.Run("verify", Sample, "--result", folder["out"]);
    }

    [Fact]
    public void The_whole_list_is_found_and_shown()
    {
        int smallest = Planted[^1].Split(' ').Length;
        Published.Run("run", Sample, "--lambda", "0.7", "--top", "all", "--min-size", smallest, "--out", folder["out"]);

        string shown = Published.Run("show", folder["out"], "--format", "cmty");

        Assert.Equal(Planted, shown.Replace('\t', ' ').TrimEnd().Split('\n'));
    }

    [Fact]
    public void The_community_around_a_vertex_is_the_one_that_it_was_planted_in()
    {
        string[] members = Planted[3].Split(' ');
        var answer = JsonNode.Parse(Published.Run("around", Sample, "--vertex", members[0], "--json"));
        Published.Run("around", Sample, "--each", folder.Write("ids.txt", members[1]), "--out", folder["out"]);

        Assert.Equal(members, answer["best"]["members"].AsArray().Select(id => (string)id));
        Assert.Equal([$"{members.Length}"], DuckDb.Lines($"select size from '{folder["out/around.parquet"]}'"));
    }

    [Fact]
    public void The_shipped_job_runs_once_and_is_then_skipped()
    {
        var start = Published.StartInfo("schedule", Path.Combine(Repository.Root, "configs", "nightly.json"), "--once");
        start.Environment["Jobs__sample__Output"] = folder.Root;
        start.Environment["Jobs__sample__TimeZone"] = "Europe/Berlin";

        CliProcess.Run(start).Succeeded();
        CliProcess.Run(start).Succeeded();

        Assert.Single(Directory.GetDirectories(folder.Root, "run=*"));
        Assert.Equal(Planted, Communities(folder["latest"]));
        Assert.Equal([$"born {Planted.Length}"],
            DuckDb.Lines($"select change, count(*) from '{folder["latest"]}/changes.parquet' group by all"));
    }

    [Theory]
    [InlineData("bigint", "snappy")]
    [InlineData("varchar", "zstd")]
    [InlineData("int", "gzip")]
    [InlineData("bigint", "lz4_raw")]
    public void A_Parquet_table_gives_the_largest_community(string type, string compression)
    {
        DuckDb.Query($"""
            copy (from read_csv('{Sample}', skip = 1, delim = '\t', names = [src, dst], types = ['{type}', '{type}']))
            to '{folder["edges.parquet"]}' (compression {compression}, row_group_size 4096)
            """);

        AssertFindsTheLargest(folder["edges.parquet"]);
    }

    [SkippableTheory]
    [InlineData("gzip")]
    [InlineData("bzip2")]
    [InlineData("xz")]
    public void A_compressed_file_gives_the_largest_community(string compressor)
    {
        Skip.IfNot(File.Exists($"/bin/{compressor}"), $"{compressor} is not installed.");
        File.Copy(Sample, folder["edges"]);
        CliProcess.Run(new ProcessStartInfo($"/bin/{compressor}", [folder["edges"]])).Succeeded();

        AssertFindsTheLargest(Assert.Single(Directory.GetFiles(folder.Root)));
    }

    [Fact]
    public void GraphML_gives_the_largest_community()
    {
        string[][] edges = [.. File.ReadLines(Sample).Skip(1).Select(line => line.Split('\t'))];
        AssertFindsTheLargest(folder.Write("sample.graphml", $"""
            <graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="undirected">
            {string.Concat(edges.SelectMany(ends => ends).Distinct().Select(id => $"<node id='{id}'/>"))}
            {string.Concat(edges.Select(ends => $"<edge source='{ends[0]}' target='{ends[1]}'/>"))}
            </graph></graphml>
            """));
    }

    [Fact]
    public void IterQC_finds_the_largest_community() => AssertFindsTheLargest(Sample, "--solver", "iterqc");

    private void AssertFindsTheLargest(string input, params object[] options)
    {
        Published.Run(["run", input, "--model", "degree", "--top", 1, "--out", folder["out"], .. options]);
        Assert.Equal(Planted[..1], Communities(folder["out"]));
    }

    private static string[] Communities(string result) => DuckDb.Lines($"""
        select string_agg(vertex, ' ' order by vertex::bigint)
        from '{result}/communities.parquet' join '{result}/members.parquet' using (community_id)
        group by rank order by rank
        """);
}
