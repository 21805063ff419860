using System.Diagnostics;
using System.IO.Hashing;
using System.Text.Json.Nodes;
using QCStream.Models;
using QCStream.Runs;
using QCStream.Runs.Checkpoints;
using QCStream.Runs.Cluster;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Tests.Scheduling;

namespace QCStream.Tests.Cluster;

public sealed class ShardedRunTests : IDisposable
{
    private static readonly string Sample = Path.Combine(Repository.Root, "data", "sample.txt");
    private readonly TempFolder temp = new();

    private PlanFolder Folder => new(temp["it's $HOME"]);

    [Fact]
    public void TheThreeCommandsGiveWhatRunGives()
    {
        CliProcess.Run("plan", Sample, "--out", Folder.Output, "--shards", 3, "--top", 12, "--lambda", 0.7).Succeeded();
        CliProcess.Run("solve", Folder.Output, "--shard", 2, "--threads", 1).Succeeded();
        foreach (var (variable, shard) in new[] { ("SLURM_ARRAY_TASK_ID", "1"), ("JOB_COMPLETION_INDEX", "0") })
        {
            var start = CliProcess.StartInfo("solve", Folder.Output);
            start.Environment[variable] = shard;
            Assert.StartsWith($"Shard {shard}:", CliProcess.Run(start).Succeeded().Out);
        }

        JsonNode merged = JsonNode.Parse(CliProcess.Run("merge", Folder.Output, "--json").Succeeded().Out);
        StoredResult single = new RunJob(
            new() { Inputs = [Sample], Output = temp["run"], Search = new() { Top = 12, Lambda = 0.7m } }).Run();

        CliProcess.Run("verify", Sample, "--result", Folder.Output).Succeeded();
        Assert.Equal(single.Communities.Select(row => row.Size),
            ResultFolder.ReadCommunities(Folder.Output).Select(row => row.Size));
        Assert.Equal((Sample, single.Record.UpperBound), ((string)merged["inputs"][0], (int)merged["upper_bound"]));
        Assert.Equal(Names(temp["run"]), Names(Folder.Output));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(12)]
    public void AWholeListIsShardedByRegionAndMergedWhole(int shards)
    {
        var settings = new RunSettings
        {
            Inputs = [Sample],
            Output = Folder.Output,
            Search = new() { Top = SearchOptions.All, Lambda = 0.7m, Partitions = 8 },
        };
        Plan plan = ShardedRun.Plan(settings, shards, RunObserver.Silent, default);
        var found = Enumerable.Range(0, shards).SelectMany(shard => Solve(shard)).ToList();
        RunRecord merged = Merge().Record, single = new RunJob(settings with { Output = temp["run"] }).Run().Record;

        CliProcess.Run("verify", Sample, "--result", Folder.Output).Succeeded();
        Assert.Equal(2, plan.FormatVersion);
        Assert.Equal(shards, plan.Shards.Count(shard => shard.Items > 0));
        Assert.Equal((single.Best.Size, single.Best.Size), (found.Max(find => find.Size), merged.Best.Size));
        Assert.Equal((1, 2), (merged.Searched, merged.RemainderBound));
        Assert.InRange(merged.Communities, single.Communities * 0.9, single.Communities * 1.1);
    }

    [Fact]
    public void TheMergeReadsThePlansPassesAndComputesThoseThatAreDamaged()
    {
        var settings = new RunSettings
        {
            Inputs = [Sample],
            Output = Folder.Output,
            Search = new() { Top = SearchOptions.All, Lambda = 0.7m, Partitions = 8 },
        };
        Plan plan = ShardedRun.Plan(settings, 2, RunObserver.Silent, default);
        Assert.All([0, 1], shard => Assert.NotEmpty(Solve(shard)));
        var passes = Folder.PassesOf(plan.Fingerprint, plan.SettingsOn(new()), RunObserver.Silent);
        Merge();
        byte[] members = File.ReadAllBytes(Path.Combine(Folder.Output, "members.parquet"));
        foreach (Pass pass in (Pass[])[Pass.Peel, Pass.Regions])
        {
            using (BinaryReader stored = passes.TryOpen(pass))
            {
                Assert.NotNull(stored);
            }

            string path = FileStash.PathOf(Folder.Root, pass);
            File.WriteAllBytes(path, File.ReadAllBytes(path)[..^9]);
        }

        Merge();
        Assert.Equal(members, File.ReadAllBytes(Path.Combine(Folder.Output, "members.parquet")));
    }

    [Fact]
    public void ADenseGraphIsShardedBySeedAndTheMergeUsesTheFinds()
    {
        Plan plan = PlanDense(4, new() { Gamma = 1, Top = 5, MaxSteps = 40_000 });
        IReadOnlyList<Candidate>[] finds = [.. Enumerable.Range(0, plan.Shards.Count).Select(shard => Solve(shard))];
        Assert.Distinct(finds.Select(own => string.Join(' ', own.SelectMany(find => find.Members))));

        var found = finds.SelectMany(own => own).ToList();
        StoredResult merged = Merge();
        Assert.Equal(found.Max(find => find.Size), merged.Record.Timeline.First(point => point.Size > 0).Size);
    }

    [Fact]
    public async Task SolvingTwiceOrAtOnceIsHarmlessAndNeedsNoGraph()
    {
        PlanDense(2, new() { Top = 3, MaxSteps = 40_000 });
        File.Delete(Folder.Graph);
        Assert.NotEmpty(Solve(0, threads: 1));
        byte[] alone = File.ReadAllBytes(Folder.FoundOf(0));
        Assert.Null(Solve(0));

        File.Delete(Folder.FoundOf(0));
        await Task.WhenAll(Task.Run(() => Solve(0, threads: 3)), Task.Run(() => Solve(0, threads: 2)));
        Assert.Equal(alone, File.ReadAllBytes(Folder.FoundOf(0)));
    }

    [Fact]
    public void MergeNamesWhatIsWrongAndItsCommandMendsIt()
    {
        PlanSample(4, seed: 2);
        Solve(3);
        byte[] foreign = File.ReadAllBytes(Folder.FoundOf(3));
        PlanSample(4);
        Assert.False(File.Exists(Folder.FoundOf(3)));
        File.WriteAllBytes(Folder.FoundOf(3), foreign);
        Solve(0);
        File.WriteAllBytes(Folder.FoundOf(1), File.ReadAllBytes(Folder.FoundOf(0))[..^1]);

        string message = Assert.Throws<InputException>(Merge).Message;
        Assert.Matches("shard 2 is missing; .* shard 1 is damaged; .* shard 3 is from another plan", message);
        Assert.False(ResultFolder.HasRecord(Folder.Output));

        var shell = new ProcessStartInfo("/bin/sh", ["-ec", message.Split("after: ")[1]]);
        shell.Environment["PATH"] = $"{AppContext.BaseDirectory}:{shell.Environment["PATH"]}";
        shell.Environment["DOTNET_ROOT"] = CliProcess.StartInfo().Environment["DOTNET_ROOT"];
        CliProcess.Run(shell).Succeeded();
        Assert.Equal("complete", Merge().Record.Status);
    }

    [Fact]
    public void ManyMissingShardsMakeOneShortLine()
    {
        PlanSample(30);
        Solve(1);
        Assert.Matches(
            @"shards 0, 2-29 are missing.*for i in 0 \$\(seq 2 29\); do", Assert.Throws<InputException>(Merge).Message);
    }

    [Fact]
    public void PlanningAgainKeepsSolvedShardsAndResumingKeepsThePlan()
    {
        Plan first = PlanSample(2);
        Solve(1);
        DateTime stored = File.GetLastWriteTimeUtc(Folder.Graph);
        Assert.Equal(first.Id, PlanSample(2, resume: true).Id);
        Assert.Equal(stored, File.GetLastWriteTimeUtc(Folder.Graph));

        File.WriteAllText(Folder.WorkOf(0), "");
        Assert.Contains("run qcstream plan again", Assert.Throws<InputException>(() => Solve(0)).Message);
        Assert.Equal(first.Id, PlanSample(2, resume: true, threads: 1).Id);
        Assert.NotNull(Solve(0));
        Assert.Null(Solve(1));
    }

    [Fact]
    public void APlanThatWasTamperedWithIsRefused()
    {
        PlanSample(1);
        Solve(0);
        Assert.Contains("from 0 to 0", Assert.Throws<InputException>(() => Solve(1)).Message);

        CliProcess.Run("ingest", temp.Write("other.txt", JobBench.Cliques((0, 3))), "--out", Folder.Graph).Succeeded();
        Assert.Contains("not the graph of this plan", Assert.Throws<InputException>(Merge).Message);

        byte[] newer = File.ReadAllBytes(Folder.FoundOf(0))[..^8];
        newer[8]++;
        File.WriteAllBytes(Folder.FoundOf(0), [.. newer, .. XxHash3.Hash(newer)]);
        Assert.Contains("version 2 is from a newer QCStream", Assert.Throws<InputException>(Merge).Message);

        string manifest = File.ReadAllText(Folder.Manifest);
        File.WriteAllText(Folder.Manifest, manifest.Replace("gamma=0.9", "gamma=0.5"));
        Assert.Contains("damaged or edited", Assert.Throws<InputException>(Merge).Message);
        File.WriteAllText(Folder.Manifest, manifest.Replace("\"format_version\": 2", "\"format_version\": 3"));
        Assert.Contains("plan.json: format version 3", Assert.Throws<InputException>(Merge).Message);
    }

    [Fact]
    public void ASignalLeavesNoResultButATimeLimitDoes()
    {
        PlanDense(1, new() { TimeLimit = TimeSpan.FromHours(1) });
        using var signal = new CancellationTokenSource(100);
        Assert.ThrowsAny<OperationCanceledException>(() => SolveStep.Run(Folder, 0, new(), signal.Token));
        Assert.False(File.Exists(Folder.FoundOf(0)));
        PlanDense(1, new() { TimeLimit = TimeSpan.FromSeconds(0.5) });
        Assert.NotNull(Solve(0));
    }

    [Fact]
    public void AGraphWithoutCommunitiesGivesEmptyTables()
    {
        string path = temp.Write("path.txt", JobBench.Lines(Enumerable.Range(0, 500).Select(v => (v, v + 1))));
        SearchOptions patient = new() { TimeLimit = TimeSpan.FromHours(1) };
        PlanStep.Run(
            new() { Inputs = [path], Output = Folder.Output, Search = patient }, 2, RunObserver.Silent, default);
        Assert.Empty(Solve(0).Concat(Solve(1)));
        Assert.Empty(Merge().Communities);
    }

    [Fact]
    public void APlanOfVersion1IsStillSolvedAndMerged()
    {
        var (stored, solved) = FinishPlan("Version1");
        Assert.Equal([0, 1, 2, 3, 4, 5], stored[0].Members);
        Assert.Equal([0, 1, 2, 3, 4, 5], solved[0].Members);
    }

    [Fact]
    public void APlanOfRegionsOfVersion2IsStillSolvedAndMerged()
    {
        var (stored, solved) = FinishPlan("Version2");
        Assert.Equal([0, 1, 2, 3, 4, 5], Assert.Single(stored).Members);
        Assert.Equal([6, 7, 8, 9], Assert.Single(solved).Members);
    }

    public void Dispose() => temp.Dispose();

    private static IEnumerable<string> Names(string folder) =>
        Directory.GetFiles(folder).Select(Path.GetFileName).Order();

    /// <summary>Takes a stored plan of two cliques, whose first shard is solved, to its result.</summary>
    private (Candidate[] Stored, IReadOnlyList<Candidate> Solved) FinishPlan(string version)
    {
        Directory.CreateDirectory(Folder.Root);
        string fixture = Path.Combine(Repository.Root, "tests", "QCStream.Tests", "Cluster", version);
        foreach (string file in Directory.GetFiles(fixture))
        {
            File.Copy(file, Path.Combine(Folder.Root, Path.GetFileName(file)));
        }

        using var workspace = new Workspace(1);
        using var stored = new CommunityList(workspace);
        Assert.Equal(ShardState.Solved, Folder.ReadFound(Folder.ReadPlan(), 0, stored));
        IReadOnlyList<Candidate> solved = Solve(1);
        Assert.Equal(["1 2 3 4 5 6", "11 12 13 14"], Merge().Communities.Select(row => string.Join(' ', row.Members)));
        return ([.. stored], solved);
    }

    private Plan PlanSample(int shards, long seed = 1, bool resume = false, int threads = 2) => PlanStep.Run(
        new()
        {
            Inputs = [Sample],
            Output = Folder.Output,
            Search = new() { Top = 12, Seed = seed, MaxSteps = 50_000 },
            Resume = resume,
            Limits = new() { Threads = threads },
        },
        shards, RunObserver.Silent, default);

    private Plan PlanDense(int shards, SearchOptions search) => PlanStep.Run(
        new()
        {
            Inputs = [temp.Write("dense.txt", JobBench.Lines(TestGraph.Random(300, 0.6, seed: 1).Edges))],
            Output = Folder.Output,
            Search = search,
        },
        shards, RunObserver.Silent, default);

    private IReadOnlyList<Candidate> Solve(int shard, int threads = 2) =>
        SolveStep.Run(Folder, shard, new() { Limits = new() { Threads = threads } }, default);

    private StoredResult Merge() => MergeStep.Run(Folder, new(), RunObserver.Silent, default);
}
