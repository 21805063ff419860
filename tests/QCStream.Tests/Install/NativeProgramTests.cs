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
