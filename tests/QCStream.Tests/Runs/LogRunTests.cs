using QCStream.Runs;
using QCStream.Runs.Checkpoints;
using QCStream.Runs.Cluster;
using QCStream.Runtime;

namespace QCStream.Tests.Runs;

/// <summary>What runs, their checkpoints and their records make of conditions and removed files.</summary>
public sealed class LogRunTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_resumed_run_keeps_its_time_and_refuses_another()
    {
        RunSettings settings = Window();
        DateTimeOffset then = DateTimeOffset.UtcNow.AddDays(-10);
        Interrupt(settings with { Read = settings.Read with { Now = then } });
        var other = settings with { Resume = true, Read = settings.Read with { Now = then.AddDays(1) } };
        Assert.Contains("other options (--now", Assert.Throws<InputException>(() => new RunJob(other).Run()).Message);
        var log = new NoticeLog();

        var resumed = new RunJob(settings with { Resume = true }) { Observer = log }.Run();

        Assert.Equal((2, then), (resumed.Record.Communities, SavedResult.Open(resumed.Folder).ReadOptions.Now));
        Assert.Contains(log.Notices, notice => notice.Contains("now stays"));
        Assert.Equal(1, new RunJob(settings).Run().Record.Communities);
    }

    [Fact]
    public void A_result_is_verified_against_the_window_of_its_run()
    {
        RunSettings settings = Window();
        string log = settings.Inputs[0], result = settings.Output;
        new RunJob(settings with { Read = settings.Read with { Now = DateTimeOffset.UtcNow.AddDays(-10) } }).Run();

        Assert.Equal(settings.Read.Where, SavedResult.Open(result).ReadOptions.Where);
        CliProcess.Run("verify", log, "--result", result).Succeeded();
        CliProcess.Run("verify", log, "--result", result, "--where", "at >= now-30d").Succeeded();
        Assert.Equal(1, CliProcess.Run("verify", log, "--result", result, "--now", $"{DateTime.UtcNow:s}").Code);
    }

    [Fact]
    public void A_plan_reads_the_clock_once_for_all_steps()
    {
        RunSettings settings = Window();
        Plan plan = ShardedRun.Plan(settings, 1, RunObserver.Silent, default);

        Assert.NotNull(plan.SettingsOn(new()).Read.Now);
        Assert.Equal(plan.Id, ShardedRun.Plan(settings with { Resume = true }, 1, RunObserver.Silent, default).Id);
    }

    [Fact]
    public void A_checkpoint_notices_that_a_removed_file_has_changed()
    {
        var settings = Samples.Settings(folder, TestGraph.Clique(0, 5), new()) with
        {
            Read = new() { Remove = [folder.Write("gone.txt", "0 1\n")] },
        };
        Interrupt(settings);
        folder.Write("gone.txt", "0 1\n2 3\n");

        var error = Assert.Throws<InputException>(() => new RunJob(settings with { Resume = true }).Run());

        Assert.Contains("is of another graph", error.Message);
    }

    [Fact]
    public void Every_command_sees_the_graph_without_the_removed_edges()
    {
        string all = folder.Write("all.txt", Samples.Lines(TestGraph.Clique(10, 4))), old = folder["old.qcg"];
        string gone = folder.Write("gone.txt", "13 10\n13 11\n13 12\n"), result = folder["result"];
        CliProcess.Run("ingest", all, "--out", old).Succeeded();

        CliProcess.Run("run", old, "--remove", gone, "--out", result).Succeeded();

        Assert.Equal(2, CliProcess.Run("around", old, "--remove", gone, "--vertex", 13).Code);
        CliProcess.Run("verify", old, "--result", result).Succeeded();
        CliProcess.Run("verify", all, "--remove", gone, "--result", result).Succeeded();
        File.Delete(gone);
        string dump = folder.Write("dump.txt", Samples.Lines(TestGraph.Clique(10, 3)));
        CliProcess.Run("verify", dump, "--result", result).Succeeded();
    }

    /// <summary>Leaves a checkpoint with the graph.</summary>
    private static void Interrupt(RunSettings settings)
    {
        using var signal = new CancellationTokenSource();
        Record.Exception(() => new RunJob(settings) { GraphReady = _ => signal.Cancel() }.Run(signal.Token));
        Assert.True(Checkpoint.ExistsFor(settings.Output));
    }

    /// <summary>One triangle is a day old, and the other left the window five days ago.</summary>
    private RunSettings Window()
    {
        string Calls(int first, int age) => string.Concat(
            TestGraph.Clique(first, 3).Select(edge => $"{edge.U},{edge.V},{DateTime.UtcNow.AddDays(-age):s},call\n"));
        return new RunSettings
        {
            Inputs = [folder.Write("log.csv", "source,target,at,kind\n" + Calls(10, 1) + Calls(20, 35))],
            Output = folder["result"],
            Read = new() { Where = ["at >= now-30d", "kind != a,b"] },
            NoReport = true,
        };
    }
}
