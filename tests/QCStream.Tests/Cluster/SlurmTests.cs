using System.Diagnostics;
using System.Text.Json.Nodes;
using QCStream.Cli.Cluster;
using QCStream.Runs.Cluster;
using QCStream.Runs.Results;
using QCStream.Tests.Scheduling;

namespace QCStream.Tests.Cluster;

public sealed class SlurmTests(SlurmCluster slurm) : IClassFixture<SlurmCluster>, IDisposable
{
    private const string Awkward = "it's a \"$(path)\" at 100%j";
    private readonly TempFolder temp = new();

    [SkippableFact]
    public void AKilledTaskIsRequeuedAndLosesOnlyItsOwnWork()
    {
        var graph = new TestGraph(300, TestGraph.Random(300, 0.5, seed: 1).Edges.Concat(TestGraph.Clique(100, 25)));
        string input = temp.Write(Awkward + ".txt", JobBench.Lines(graph.Edges));
        var folder = new PlanFolder(temp[Awkward]);

        // The time limit keeps a task alive until it is caught; the hold keeps the merge from racing the requeue.
        JsonNode ids = JsonNode.Parse(slurm.Ask(
            CliProcess.Executable, "submit", input, "--out", folder.Output, "--shards", "2", "--gamma", "1",
            "--top", "1", "--time-limit", "3", "--json", "--sbatch=--comment=a b", "--sbatch", "merge:--hold"));
        string task = $"{ids["solve"]}_1", merge = $"{ids["merge"]}";
        Assert.Equal("a b", slurm.Ask("squeue", "-h", "-o", "%k", "-j", merge));

        // The cluster's /proc shows only its own processes.
        const string FindWorker = "grep -lsxz SLURM_ARRAY_TASK_ID=1 /proc/[0-9]*/environ";
        string worker = null;
        WaitUntil(() => (worker = slurm.Run("sh", "-c", FindWorker).Out) is not "");
        slurm.Ask("sh", "-c", $"kill -KILL {worker.Split('/')[2]}");
        WaitUntil(() => StateOf(task) == "FAILED" && StateOf($"{ids["solve"]}_0") == "COMPLETED");
        Assert.Contains("shard 1 is missing", CliProcess.Run("merge", folder.Output).Error);

        slurm.Ask("scontrol", "requeue", task);
        slurm.Ask("scontrol", "update", $"JobId={task}", "StartTime=now");
        WaitUntil(() => StateOf(task) is "RUNNING" or "COMPLETED");
        slurm.Ask("scontrol", "release", merge);
        WaitUntil(() => StateOf(merge) is "COMPLETED" or "FAILED");

        CliProcess.Run("verify", input, "--result", folder.Output).Succeeded();
        Assert.Equal(
            Enumerable.Range(100, 25).Select(v => $"{v}"), ResultFolder.ReadRecord(folder.Output).Best.Members);
        Assert.Contains("Restarts=1", slurm.Ask("scontrol", "show", "job", task));
        Assert.Single(File.ReadLines(Path.Combine(folder.Logs, "solve-0.log")),
            line => line.StartsWith("Shard 0", StringComparison.Ordinal));
    }

    [SkippableFact]
    public void WaitingPrintsTheResultAndAFailedPlanLeavesNothingPending()
    {
        string input = temp.Write("edges.txt", JobBench.Cliques((0, 5))), output = temp[@"back\slash"];
        string[] submit = [CliProcess.Executable, "submit", input, "--out", output, "--shards", "1", "--wait"];
        Assert.Matches(@"^plan \d+\nsolve \d+\nmerge \d+\nLargest +5 vertices", slurm.Ask(submit));

        // The first plan and its result are still there, and must not pass for this one's.
        File.WriteAllText(input, "1 2\n2 3\n4\n");
        var (code, _, error) = slurm.Run(submit);

        Assert.Equal(1, code);
        Assert.Contains("CANCELLED", error);
        Assert.Contains("line 3", File.ReadAllText(Path.Combine(new PlanFolder(output).Logs, "plan.log")));
        WaitUntil(() => slurm.Ask("squeue", "-h") is "");
    }

    [SkippableFact]
    public void ARefusedJobTakesTheEarlierOnesWithIt()
    {
        var (code, _, error) = slurm.Run(
            CliProcess.Executable, "submit", temp.Write("edges.txt", "1 2\n"), "--out", temp["out"], "--shards", "2",
            "--sbatch=plan:--hold", "--sbatch=merge:--partition=absent");

        Assert.Equal(2, code);
        Assert.Matches("refused the merge job.*[Ii]nvalid partition", error);
        WaitUntil(() => slurm.Ask("squeue", "-h") is "");
    }

    [SkippableFact]
    public void ThePrintedScriptSubmitsMoreShardsThanOneArrayHolds()
    {
        string input = temp.Write(Awkward + "\nEND\n.txt", "1 2\n");
        string script = temp.Write("submit.sh", slurm.Ask(
            CliProcess.Executable, "submit", input, "--out", temp[Awkward], "--shards", "1024", "--dry-run",
            "--sbatch=--hold"));
        Assert.False(Directory.Exists(temp[Awkward]));

        string[] ids = [.. slurm.Ask("sh", script).Split('\n').Select(line => line.Split(' ')[1])];
        try
        {
            Assert.Equal(1 + 1024 + 1, slurm.Ask("squeue", "-h", "--array").Split('\n').Length);
            Assert.Contains(Shell.Quote(input), slurm.Ask("scontrol", "write", "batch_script", ids[0], "-"));
            Assert.Contains(
                "--shard=$((1000 + SLURM_ARRAY_TASK_ID))", slurm.Ask("scontrol", "write", "batch_script", ids[2], "-"));
            Assert.Matches($"afterok:{ids[0]}.*afterany:{ids[1]}_.*afterany:{ids[2]}_",
                slurm.Ask("squeue", "-h", "-o", "%E", "-j", ids[3]));
        }
        finally
        {
            slurm.Ask(["scancel", .. ids]);
        }
    }

    [SkippableFact]
    public void EachStepAsksForTheMemoryCapUnlessTheUserAsksForAnotherAmount()
    {
        JsonNode jobs = JsonNode.Parse(slurm.Ask(
            CliProcess.Executable, "submit", temp.Write("edges.txt", "1 2\n"), "--out", temp["out"], "--shards", "1",
            "--memory", "8G", "--json", "--sbatch=--hold", "--sbatch=solve:--mem-per-cpu=9G"));
        string[] ids = [$"{jobs["plan"]}", $"{jobs["solve"]}", $"{jobs["merge"]}"];
        try
        {
            Assert.Equal(["8G", "9G", "8G"], ids.Select(id => slurm.Ask("squeue", "-h", "-o", "%m", "-j", id)));
        }
        finally
        {
            slurm.Ask(["scancel", .. ids]);
        }
    }

    [Theory]
    [InlineData("partition=long", "is not one option")]
    [InlineData("-p long", "is not one option")]
    [InlineData("--array=1-3", "would break the chain")]
    [InlineData("merge:--dependency=afterok:7", "only the plan")]
    public void OptionsThatSlurmWouldMisreadAreRefused(string option, string expected) => Assert.Contains(
        expected,
        Assert.Throws<InputException>(() => new SlurmChain(new() { Inputs = ["e"] }, 2, [option], ["qc"])).Message);

    [Fact]
    public void TheMemoryCapBecomesAnOptionRoundedUpToMebibytes()
    {
        var chain = new SlurmChain(
            new() { Inputs = ["e"], Limits = new() { Memory = (8L << 30) + 1 } }, 2, ["solve:--mem=1G"], ["qc"]);
        Assert.Equal(
            ["--mem=8193M", "--mem=1G", "--mem=8193M"],
            chain.Jobs.Select(job => Assert.Single(job.Options, option => option[2..5] is "mem")));
    }

    [Fact]
    public void EachStepGetsItsOwnOptionsLast()
    {
        var chain = new SlurmChain(
            new() { Inputs = ["e"] }, 2, ["solve:--mem=1G", "--mem=9G", "--dependency=afterok:7"], ["qc"]);
        Assert.Equal(
            ["--mem=9G --dependency=afterok:7", "--mem=9G --mem=1G", "--mem=9G"],
            chain.Jobs.Select(job => string.Join(' ', job.Options.Where(option => option[2..5] is "mem" or "dep"))));
    }

    [Theory]
    [InlineData("e.txt", 0, "--shards")]
    [InlineData("-", 2, "standard input")]
    public void BadUsageIsRefusedBeforeAnythingIsSubmitted(string input, int shards, string expected)
    {
        var (code, _, error) = CliProcess.Run("submit", input, "--dry-run", "--shards", shards);
        Assert.Equal(2, code);
        Assert.Contains(expected, error);
    }

    public void Dispose() => temp.Dispose();

    private static void WaitUntil(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(200))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(3), "It never happened.");
        }
    }

    private string StateOf(string job) => slurm.Ask("squeue", "-h", "-t", "all", "-o", "%T", "-j", job);
}
