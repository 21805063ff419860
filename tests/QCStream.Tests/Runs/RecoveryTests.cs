using System.Diagnostics;
using QCStream.Runs;
using QCStream.Runs.Checkpoints;
using QCStream.Runs.Options;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage;

namespace QCStream.Tests.Runs;

/// <summary>Faults at a chosen stage. <see cref="Cli.FaultTests"/> has those that need a real process.</summary>
public sealed class RecoveryTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly RunSettings settings;

    // A dense part keeps the prover busy, and a long path makes the graph worth seeding and reducing.
    public RecoveryTests() => settings = Samples.Settings(
        folder,
        [.. TestGraph.Random(100, 0.5, seed: 2).Edges, .. Enumerable.Range(99, 9000).Select(v => (v, v + 1))],
        new() { Top = 3, Gamma = 0.8m, MaxSteps = 60_000 }) with
    { NoReport = true };

    public static TheoryData<string> Stages => [.. Enum.GetNames<Stage>()];

    private string Out => folder["result"];

    private string Work => OutputFolder.WorkFolderOf(Out);

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Stages))]
    public void What_a_kill_leaves_at_any_stage_is_the_earlier_result_and_resumes(string stage)
    {
        var whole = new RunJob(settings).Run().Record;
        string[] before = Samples.Contents(Out);
        using var frozen = new TempFolder();
        using (new StageTrap(stage, () => Copy(folder.Root, frozen.Root)))
        {
            new RunJob(settings).Run();
        }

        Directory.Delete(Out, recursive: true);
        Copy(frozen.Root, folder.Root);
        Assert.Equal(before, Samples.Contents(Out));
        var observer = new NoticeLog();

        var resumed = new RunJob(settings with { Resume = true }) { Observer = observer }.Run().Record;

        Assert.Contains(
            stage == nameof(Stage.Ingest) ? "starting afresh" : "as it was ingested", Assert.Single(observer.Notices));
        Assert.Equal(whole.Checksums, resumed.Checksums);
        Assert.Equal(["edges.txt", "result"], Samples.Names(folder.Root));
    }

    [Theory]
    [MemberData(nameof(Stages))]
    public void A_folder_that_becomes_unwritable_at_any_stage_spares_the_earlier_result(string stage)
    {
        new RunJob(settings).Run();
        string[] before = Samples.Contents(Out);

        // Permissions do not stop root; a file in the place of the work folder stops everyone.
        using var trap = new StageTrap(stage, () =>
        {
            Directory.Move(Work, folder["moved"]);
            File.WriteAllText(Work, "");
        });

        Assert.ThrowsAny<IOException>(() => new RunJob(settings).Run());
        Assert.Equal(before, Samples.Contents(Out));
    }

    [SkippableTheory]
    [InlineData(ResultFolder.Communities)]
    [InlineData(ResultFolder.Members)]
    [InlineData(ResultFolder.Vertices)]
    [InlineData(ResultFolder.Record)]
    public void A_disk_that_fills_at_any_file_is_named_and_spares_the_earlier_result(string name)
    {
        Skip.IfNot(File.Exists("/dev/full"));
        new RunJob(settings).Run();
        string[] before = Samples.Contents(Out);
        using var trap = new StageTrap(
            nameof(Stage.Write), () => File.CreateSymbolicLink(Path.Combine(Work, "draft", name), "/dev/full"));

        var error = Assert.Throws<IOException>(() => new RunJob(settings).Run());

        Assert.StartsWith("the disk is full", Failures.Describe(error));
        Assert.Equal(before, Samples.Contents(Out));
        Assert.False(Directory.Exists(Path.Combine(Work, "draft")));
    }

    [Fact]
    public void An_interrupted_run_resumes_without_its_input_being_read_and_loses_no_ground()
    {
        var interrupted = Interrupt(settings);
        Assert.Equal(("interrupted", "signal"), (interrupted.Status, interrupted.StoppedBy));
        var written = File.GetLastWriteTimeUtc(settings.Inputs[0]);
        folder.Write("edges.txt", new string('?', (int)new FileInfo(settings.Inputs[0]).Length));
        File.SetLastWriteTimeUtc(settings.Inputs[0], written);

        var resumed = new RunJob(settings with { Resume = true, Limits = new() { Threads = 1 } }).Run().Record;

        Assert.Equal("complete", resumed.Status);
        Assert.True(resumed.Best.Size >= interrupted.Best.Size);
        Assert.False(Checkpoint.ExistsFor(Out));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_stored_peel_and_sweep_spare_their_work_unless_they_are_damaged(bool damaged)
    {
        var longList = settings with { Search = settings.Search with { Top = 10 } };
        RunRecord interrupted = Interrupt(longList);
        foreach (string path in (string[])[FileStash.PathOf(Work, Pass.Peel), FileStash.PathOf(Work, Pass.Ceilings)])
        {
            byte[] bytes = File.ReadAllBytes(path);
            bytes[bytes.Length / 2] ^= (byte)(damaged ? 1 : 0);
            File.WriteAllBytes(path, bytes);
        }

        var observer = new SweepLog();
        var resumed = new RunJob(longList with { Resume = true }) { Observer = observer }.Run().Record;

        Assert.Equal(damaged, observer.SweptFromStart);
        Assert.Equal(("complete", interrupted.Graph), (resumed.Status, resumed.Graph));
        Assert.Equal(["edges.txt", "result"], Samples.Names(folder.Root));
    }

    [Fact]
    public void Resuming_refuses_other_options_or_another_graph_and_keeps_the_checkpoint()
    {
        Interrupt(settings);
        var resume = settings with { Resume = true };
        string edges = File.ReadAllText(settings.Inputs[0]);

        Assert.Contains(
            "--gamma 0.8, now --gamma 0.7", Refusal(resume with { Search = settings.Search with { Gamma = 0.7m } }));
        Assert.Contains(
            "no --target, now --target 50", Refusal(resume with { Search = settings.Search with { Target = 50 } }));
        folder.Write("edges.txt", edges + "1 5000\n");
        Assert.Contains("another graph", Refusal(resume));

        // The same graph in other bytes is welcome.
        folder.Write("edges.txt", "# again\n" + edges);
        var observer = new NoticeLog();
        new RunJob(resume) { Observer = observer }.Run();
        Assert.Contains("resuming from the checkpoint", observer.Notices);
    }

    [Fact]
    public void A_graph_that_was_not_synced_before_a_reboot_is_ingested_again()
    {
        Interrupt(settings);
        string path = Path.Combine(Work, Checkpoint.FileName);
        var checkpoint = Checkpoint.Read(path);
        (checkpoint with { UnsyncedBoot = "an earlier boot" }).Write(path, sync: false);
        File.WriteAllText(Directory.GetFiles(checkpoint.GraphFolder).Single(), "torn");

        Assert.Equal("complete", new RunJob(settings with { Resume = true }).Run().Record.Status);
    }

    [Fact]
    public void A_damaged_checkpoint_is_not_trusted_and_a_newer_one_is_refused()
    {
        Interrupt(settings);
        string path = Path.Combine(Work, Checkpoint.FileName);
        byte[] bytes = File.ReadAllBytes(path);
        bytes[^20]++;
        File.WriteAllBytes(path, bytes);
        Assert.Null(Checkpoint.Read(path));

        bytes[4]++;
        File.WriteAllBytes(path, bytes);
        Assert.Contains("newer QCStream", Refusal(settings with { Resume = true }));
        Assert.Equal("complete", new RunJob(settings).Run().Record.Status);
    }

    [Fact]
    public void A_fresh_run_removes_the_graph_that_an_interrupted_one_left_in_its_work_dir()
    {
        Interrupt(settings with { Limits = new() { WorkDirectory = folder["scratch"] } });
        folder.Write("scratch/mine", "");
        Assert.Single(Directory.GetDirectories(folder["scratch"]));

        new RunJob(settings).Run();

        Assert.Equal(["mine"], Samples.Names(folder["scratch"]));
        Assert.Equal(["edges.txt", "result", "scratch"], Samples.Names(folder.Root));
    }

    [Fact]
    public void A_signal_before_any_community_writes_nothing_but_keeps_the_graph()
    {
        using var signal = new CancellationTokenSource();

        Assert.ThrowsAny<OperationCanceledException>(() =>
            new RunJob(settings) { GraphReady = _ => signal.Cancel() }.Run(signal.Token));

        Assert.False(File.Exists(folder["result/run.json"]));
        Assert.True(Checkpoint.ExistsFor(Out));
    }

    private static string Refusal(RunSettings settings) =>
        Assert.Throws<InputException>(() => new RunJob(settings).Run()).Message;

    private static RunRecord Interrupt(RunSettings settings)
    {
        using var signal = new CancellationTokenSource();
        using var trap = new StageTrap(nameof(Stage.Prove), signal.Cancel);
        return new RunJob(settings).Run(signal.Token).Record;
    }

    private static void Copy(string from, string to)
    {
        foreach (string path in Directory.GetFiles(from, "*", SearchOption.AllDirectories).Where(
            path => Path.GetFileName(path) != "lock"))
        {
            string copy = Path.Combine(to, Path.GetRelativePath(from, path));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(path, copy, overwrite: true);
            File.SetLastWriteTimeUtc(copy, File.GetLastWriteTimeUtc(path));
        }
    }

    /// <summary>
    /// Acts once, when this test's own run first enters a stage, and fails the test if it never does.
    /// </summary>
    private sealed class StageTrap : IDisposable
    {
        private readonly Activity test = new Activity("test").Start();
        private readonly ActivityListener listener;
        private bool sprung;

        public StageTrap(string stage, Action act) => ActivitySource.AddActivityListener(listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == QCStream.Runtime.Telemetry.Name,
            Sample = (ref options) =>
            {
                if (options.Parent.TraceId == test.TraceId && !sprung
                    && stage.Equals(options.Name, StringComparison.OrdinalIgnoreCase))
                {
                    sprung = true;
                    act();
                }

                return ActivitySamplingResult.None;
            },
        });

        public void Dispose()
        {
            listener.Dispose();
            test.Dispose();
            Assert.True(sprung, "The run never reached the stage.");
        }
    }

    private sealed class SweepLog : RunObserver
    {
        public bool SweptFromStart { get; private set; }

        public override void Progress(Stage stage, long done, long total) =>
            SweptFromStart |= stage == Stage.Seed && done <= 256;
    }
}
