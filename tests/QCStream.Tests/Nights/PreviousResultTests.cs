using QCStream.Runs;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Tests.Runs;
using QCStream.Tests.Support;

namespace QCStream.Tests.Nights;

/// <summary>
/// What <c>--previous</c> trusts, what it says when it does not, and that the result before is never lost.
/// </summary>
public sealed class PreviousResultTests : IDisposable
{
    /// <summary>Vertex 30 joins the clique of four, and the clique of five loses vertex 14.</summary>
    private static readonly (int U, int V)[] Tuesday =
        [.. Samples.Cliques.Where(edge => edge.U != 14), (30, 20), (30, 21), (30, 22)];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void OneCommandServesTheFirstNightAndAllLaterOnes()
    {
        CliResult Night(IEnumerable<(int, int)> edges) => CliProcess.Run(
            "run", folder.Write("edges.txt", Samples.Lines(edges)),
            "--gamma", 1, "--out", folder["result"], "--previous", folder["result"]).Succeeded();
        IEnumerable<string> Lineages() =>
            DuckDb.Lines($"select lineage_id from '{folder["result/communities.parquet"]}' order by lineage_id");

        Assert.Contains("holds no result yet", Night(Samples.Cliques).Error);
        string[] lineages = [.. Lineages()];
        CliResult second = Night(Tuesday);

        Assert.Equal("", second.Error);
        Assert.Contains("9 vertices touched; communities: 1 same, 1 grew, 1 shrank", second.Out);
        Assert.Contains("rank 2 grew from 4 to 5 members", second.Out);
        Assert.Contains("\"touched_vertices\":9", File.ReadAllText(folder["result/report.html"]));
        Assert.Equal(lineages, Lineages());
        CliProcess.Run("verify", folder["edges.txt"], "--result", folder["result"]).Succeeded();
    }

    [Theory]
    [InlineData("options", "was made with another SearchOptions.MinSize")]
    [InlineData("partial", "is the partial list")]
    [InlineData("small", "has no neighbour-hashes.bin")]
    [InlineData("deleted", "has lost its neighbour-hashes.bin")]
    [InlineData("damaged", "has lost its neighbour-hashes.bin")]
    [InlineData("text", "has text ids")]
    public void AListThatCannotBeContinuedIsNamedAndKeepsItsLineages(string fault, string notice)
    {
        RunSettings monday =
            Samples.Settings(folder, Samples.Cliques, new() { Gamma = 1 }) with { Output = folder["monday"] };
        SavedResult.Run(fault switch
        {
            "options" => monday with { Search = monday.Search with { MinSize = 4 } },
            "small" => monday with { NoVertices = true },
            "text" => monday with { Read = new() { Ids = IdType.Text } },
            _ => monday,
        });
        string hashes = folder["monday/neighbour-hashes.bin"], record = folder["monday/run.json"];
        Action spoil = fault switch
        {
            "deleted" => () => File.Delete(hashes),
            "damaged" => () => File.WriteAllBytes(hashes, [.. File.ReadAllBytes(hashes)[..^1], 0x55]),
            "partial" => () => File.WriteAllText(
                record, File.ReadAllText(record).Replace("\"searched\": 1", "\"searched\": 0.5")),
            _ => () => Assert.True(File.Exists(record)),
        };
        spoil();

        var result =
            SavedResult.Run(Samples.Settings(folder, Tuesday, monday.Search) with { Previous = monday.Output });

        Assert.Contains(notice, Assert.Single(result.Notices));
        Assert.Null(result.Stored.Record.Changes.TouchedVertices);
        Assert.Equal(["same", "grew", "shrank"], result.Stored.Record.Changes.Counts.Keys);
    }

    [Theory]
    [InlineData("members.parquet")]
    [InlineData("run.json")]
    public void ADamagedResultIsRefusedAndLeftAsItIs(string file)
    {
        RunSettings settings = Samples.Settings(folder, Samples.Cliques) with { Previous = folder["result"] };
        SavedResult.Run(settings);
        File.WriteAllBytes(folder[$"result/{file}"], File.ReadAllBytes(folder[$"result/{file}"])[..100]);
        string[] before = Samples.Contents(folder["result"]);

        Assert.Contains(file, Assert.Throws<InputException>(() => SavedResult.Run(settings)).Message);
        Assert.Equal(before, Samples.Contents(folder["result"]));
    }

    [Fact]
    public void AMistypedFolderIsNoFirstNight()
    {
        RunSettings settings = Samples.Settings(folder, Samples.Cliques) with { Previous = folder["reslut"] };
        Assert.Contains("there is no run.json", Assert.Throws<InputException>(() => SavedResult.Run(settings)).Message);
    }

    [Fact]
    public void ASignalLeavesThePreviousResultInItsPlaceAndTheRunResumes()
    {
        var drifting = new DriftingGraph(2100, seed: 3);
        RunSettings Settings() => Continuing(drifting.Graph.Edges, new() { Top = SearchOptions.All, MinSize = 4 });
        SavedResult.Run(Settings());
        string[] before = Samples.Contents(folder["result"]);
        int touched = drifting.Edit(40).Count;

        using var signal = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(
            () => new RunJob(Settings()) { Observer = new SignalAtSearch(signal) }.Run(signal.Token));
        Assert.Equal(before, Samples.Contents(folder["result"]));

        var resumed = SavedResult.Run(Settings() with { Resume = true });
        Assert.Contains("resuming", Assert.Single(resumed.Notices));
        Assert.Equal((touched, true), (resumed.Stored.Record.Changes.TouchedVertices, resumed.Stored.Record.IsWhole));
    }

    [Fact]
    public void AClusterContinuesTheListToo()
    {
        string edges = folder.Write("edges.txt", Samples.Lines(Samples.Cliques));
        CliProcess.Run("run", edges, "--gamma", 1, "--out", folder["monday"]).Succeeded();
        folder.Write("edges.txt", Samples.Lines(Tuesday));
        CliProcess.Run("plan", edges, "--gamma", 1, "--out", folder["result"], "--shards", 1,
            "--previous", folder["monday"]).Succeeded();
        CliProcess.Run("solve", folder["result"], "--shard", 0).Succeeded();
        CliProcess.Run("merge", folder["result"]).Succeeded();

        Assert.Equal(9, StoredResult.Open(folder["result"]).Record.Changes.TouchedVertices);
    }

    [Fact]
    public void ANewEdgeRaisesTheBoundWithTheOptimum()
    {
        // Enough vertices that the pass is a local one.
        (int, int)[] edges = [.. TestGraph.Clique(0, 7).Skip(1), .. Enumerable.Range(10, 300).Select(v => (v, v + 1))];
        (int, bool) BoundWith(params (int, int)[] added)
        {
            var result = SavedResult.Run(Continuing([.. edges, .. added], new() { Gamma = 1 }));
            return (result.UpperBound, result.IsOptimal);
        }

        Assert.Equal([(6, true), (6, true), (7, true)], [BoundWith(), BoundWith((10, 12)), BoundWith((0, 1))]);
    }

    [Fact]
    public void ANewEdgeAtAHubCostsNoMoreWithTenTimesTheNeighbours()
    {
        long StepsWith(int groups)
        {
            // The hub touches two members of each clique of five, and so can join none.
            (int, int)[] edges = [.. Enumerable.Range(1, groups)
                .SelectMany(group => TestGraph.Clique(5 * group, 5).Concat([(0, 5 * group), (0, (5 * group) + 1)]))];
            var options = new SearchOptions { Gamma = 1, Top = SearchOptions.All, MinSize = 4 };
            SavedResult.Run(Continuing(edges, options) with { Previous = null });
            return SavedResult.Run(Continuing([.. edges, (0, 7)], options)).Stored.Record.Steps;
        }

        Assert.InRange(StepsWith(20_000), 1, 2 * StepsWith(2000));
    }

    private RunSettings Continuing(IEnumerable<(int, int)> edges, SearchOptions options) =>
        Samples.Settings(folder, edges, options) with { Previous = folder["result"] };

    private sealed class SignalAtSearch(CancellationTokenSource signal) : RunObserver
    {
        public override void Progress(Stage stage, long done, long total)
        {
            if (stage == Stage.Solve)
            {
                signal.Cancel();
            }
        }
    }
}
