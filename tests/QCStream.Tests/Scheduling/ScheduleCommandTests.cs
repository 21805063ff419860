using System.Diagnostics;
using System.Text.Json.Nodes;
using QCStream.Cli.Scheduling;
using QCStream.Runs.Checkpoints;
using QCStream.Runs.Results;
using QCStream.Search.Queries;

namespace QCStream.Tests.Scheduling;

public class ScheduleCommandTests
{
    [Fact]
    public void OneFailedJobDoesNotStopTheOthers()
    {
        using var folder = new TempFolder();
        folder.Write("good.txt", JobBench.Cliques((0, 4)));
        string config = folder.Write("jobs.json", """
            { "Jobs": { "a": { "Input": "absent.txt" }, "b": { "Input": "good.txt", "Json": true } } }
            """);
        var (code, output, error) = CliProcess.Run("schedule", config, "--once", "--log-format", "json");

        Assert.Equal(2, code);
        Assert.Equal(4, (int)JsonNode.Parse(output)["best"]["size"]);
        Assert.Equal(
            ["a Error", "b Information", "b Information"],
            error.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line))
                .Select(line => $"{line["State"]["Job"]} {line["LogLevel"]}"));
    }

    [Fact]
    public void SigtermKeepsTheBestSoFarAndTheNextStartResumesIt()
    {
        using var job = new JobBench();
        job.Succeed(JobBench.Cliques((0, 4)));
        job.Configure("\"Top\": 1, \"TimeLimit\": 600, \"Threads\": 1");
        string good = job.Latest;
        File.WriteAllText(job.Input, JobBench.Lines(TestGraph.Random(600, 0.8, seed: 1).Edges));
        JobState.Update(job.Output, state => state with { HandledUntil = DateTimeOffset.UtcNow.AddDays(-3) });

        using (var service = CliProcess.Start("schedule", job.Config))
        {
            service.WaitUntil(() => Directory.GetDirectories(job.Output, ".run=*")
                .Any(work => Checkpoint.Read(Path.Combine(work, Checkpoint.FileName)) is { HasState: true }));
            service.Signal(CliProcess.Terminate);
            Assert.Equal(143, service.Wait().Code);
        }

        string interrupted = job.Runs[^1];
        Assert.Equal("interrupted", ResultFolder.ReadRecord(Path.Combine(job.Output, interrupted)).Status);
        Assert.Equal(good, job.Latest);

        // With its time marked as spent, the resumed run completes at once, however fast the machine is.
        string file = Path.Combine(OutputFolder.WorkFolderOf(Path.Combine(job.Output, interrupted)), Checkpoint.FileName);
        var saved = Checkpoint.Read(file);
        var search = SearchState.Read(Checkpoint.ReadState(file));
        search.Seconds = 600;
        saved.Write(file, sync: true, stream => search.Write([.. search.Communities], stream));

        using var restarted = CliProcess.Start("schedule", job.Config);
        restarted.WaitUntil(() => job.Latest == interrupted);
        restarted.Signal(CliProcess.Terminate);
        Assert.Contains("resuming from the checkpoint", restarted.Wait().Error);
        Assert.Equal("complete", ResultFolder.ReadRecord(Path.Combine(job.Output, "latest")).Status);
        Assert.Empty(Directory.GetDirectories(job.Output, ".*"));
    }

    [Fact]
    public void AKilledRunHoldsNoLockAndItsWorkIsClearedAway()
    {
        using var job = new JobBench("\"TimeLimit\": 100, \"Threads\": 1");
        File.WriteAllText(job.Input, JobBench.Lines(TestGraph.Random(600, 0.8, seed: 1).Edges));
        using (var killed = CliProcess.Start("schedule", job.Config, "--once"))
        {
            killed.WaitUntil(() => Directory.Exists(job.Output)
                && Directory.GetDirectories(job.Output, ".run=*")
                    .Any(work => File.Exists(Path.Combine(work, Checkpoint.FileName))));
        }

        job.Configure("");
        job.Succeed(JobBench.Cliques((0, 4)));
        Assert.Single(job.Runs);
        Assert.Empty(Directory.GetDirectories(job.Output, ".*"));
    }

    [Fact]
    public void TheShippedJobRunsOnTheSample()
    {
        using var folder = new TempFolder();
        var start =
            CliProcess.StartInfo("schedule", Path.Combine(Repository.Root, "configs", "nightly.json"), "--once");
        start.Environment["Jobs__sample__Output"] = folder.Root;
        CliProcess.Run(start).Succeeded();

        Assert.Equal(["born 12"],
            DuckDb.Lines($"select change, count(*) from '{folder["latest"]}/changes.parquet' group by all"));
        CliProcess.Run("verify", Path.Combine(Repository.Root, "data", "sample.txt"), "--result", folder["latest"])
            .Succeeded();
    }

    [SkippableFact]
    public void SystemdAcceptsTheShippedUnit()
    {
        Skip.IfNot(File.Exists("/usr/bin/systemd-analyze"), "systemd is not installed.");
        var result = CliProcess.Run(new ProcessStartInfo(
            "/usr/bin/systemd-analyze", ["verify", Path.Combine(Repository.Root, "configs", "qcstream.service")]));

        // An unknown key is only a warning.
        Assert.DoesNotContain("qcstream.service", result.Succeeded().Error);
    }
}
