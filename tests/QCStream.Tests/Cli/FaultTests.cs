using System.Diagnostics;
using System.Runtime.Versioning;
using QCStream.Runs;
using QCStream.Runs.Checkpoints;
using QCStream.Runs.Results;
using QCStream.Storage;
using QCStream.Tests.Runs;

namespace QCStream.Tests.Cli;

/// <summary>Signals, kills, limits, permissions and terminals, on a real process.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class FaultTests : IDisposable
{
    private const UnixFileMode ReadOnly = UnixFileMode.UserRead | UnixFileMode.UserExecute;

    private readonly TempFolder folder = new();
    private readonly string[] earlier;

    public FaultTests()
    {
        new RunJob(Samples.Settings(folder, Samples.Cliques)).Run();
        earlier = Samples.Contents(Out);
        folder.Write("hard.txt", Samples.Lines(Samples.Hard));
    }

    private string Out => folder["result"];

    private string CheckpointFile => Path.Combine(OutputFolder.WorkFolderOf(Out), Checkpoint.FileName);

    private object[] LongRun =>
        ["run", folder["hard.txt"], "--out", Out, "--top", 2, "--threads", 1, "--time-limit", 600];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_long_run_checkpoints_holds_its_lock_until_killed_and_resumes_until_terminated()
    {
        using (var killed = CliProcess.Start(LongRun))
        {
            killed.WaitUntil(() => Checkpoint.Read(CheckpointFile) is { HasState: true });
            Assert.Contains("another run", Assert.Throws<InputException>(() => OutputFolder.Open(Out)).Message);
            killed.Signal(CliProcess.Kill);
            killed.Wait();
        }

        Assert.Equal(earlier, Samples.Contents(Out));
        var written = File.GetLastWriteTimeUtc(CheckpointFile);
        using var resumed = CliProcess.Start([.. LongRun, "--resume"]);
        resumed.WaitUntil(() => File.GetLastWriteTimeUtc(CheckpointFile) != written);
        resumed.Signal(CliProcess.Terminate);
        var result = resumed.Wait();

        Assert.Equal(143, result.Code);
        Assert.Contains("as it was ingested", result.Error);
        Assert.Matches(@"\(gap \d+\)", result.Out);
        Assert.Equal("interrupted", ResultFolder.ReadRecord(Out).Status);
        CliProcess.Run("verify", folder["hard.txt"], "--result", Out).Succeeded();
    }

    [SkippableTheory]
    [InlineData("link,linkat")]
    [InlineData("renameat2")]
    public void A_kill_at_each_step_of_the_swap_leaves_a_whole_result_and_the_users_files(string calls)
    {
        const string Strace = "/usr/bin/strace";
        Skip.IfNot(
            File.Exists(Strace) && CliProcess.Run(new ProcessStartInfo(Strace, ["true"])).Code == 0,
            "strace delivers the kill.");
        Directory.CreateDirectory(folder["result/logs"]);
        string[] mine = [folder.Write("result/notes", "mine"), folder.Write("result/logs/old", "mine")];
        int step = 0;
        for (int code = -1; code != 0;)
        {
            code = CliProcess.Run(Through(
                Strace,
                ["-o", "/dev/null", "-e", $"inject={calls}:signal=KILL:when={++step}"],
                ["run", folder["edges.txt"], "--out", Out, "--gamma", 1, "--top", step, "--no-report"])).Code;

            Assert.True(code is 0 or 137, $"exit {code}");
            Assert.All(ResultFolder.ReadRecord(Out).Checksums,
                table => Assert.Equal(table.Value, Checksum.Of(Path.Combine(Out, table.Key))));
            Assert.All(mine, path => Assert.Equal("mine", File.ReadAllText(path)));
            OutputFolder.Open(Out).Dispose();
            Assert.Null(new FileInfo(folder["result/logs"]).LinkTarget);
        }

        Assert.True(step > 2);
    }

    [SkippableTheory]
    [InlineData(CliProcess.Interrupt, 130)]
    [InlineData(CliProcess.Terminate, 143)]
    public void A_signal_ends_a_run_that_waits_for_its_input(int signal, int code)
    {
        // A shell starts background jobs with SIGINT ignored, and their children inherit that.
        Skip.IfNot(OperatingSystem.IsLinux(), "GNU env restores the signal.");
        using var run = new CliProcess(Through("env", ["--default-signal=INT"], ["run", "-", "--out", Out]));
        run.WaitUntil(() => Directory.Exists(OutputFolder.WorkFolderOf(Out)));
        run.Signal(signal);
        run.WaitUntil(() => run.HasExited);

        Assert.Equal(code, run.Wait().Code);
        Assert.Equal(earlier, Samples.Contents(Out));
    }

    [Fact]
    public void A_limit_on_file_sizes_is_an_error_and_no_crash()
    {
        var start = Through("sh", ["-c", "ulimit -f 64; exec \"$@\"", "sh"], LongRun);

        // The JIT keeps its code in a file otherwise.
        start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        var result = CliProcess.Run(start);

        Assert.Equal(1, result.Code);
        Assert.Matches(@"\Aerror: .*(too large|disk).*\n\z", result.Error);
        Assert.Equal(earlier, Samples.Contents(Out));
        Assert.Equal(["edges.txt", "hard.txt", "result"], Samples.Names(folder.Root));
    }

    [SkippableFact]
    public void A_really_full_disk_is_one_error_wherever_it_strikes_and_a_mount_point_takes_a_result()
    {
        const string Unshare = "/usr/bin/unshare";
        string disk = Directory.CreateDirectory(folder["disk"]).FullName;
        string[] mount = ["-rm", "sh", "-c", "mount -t tmpfs -o size=1m none \"$0\" && \"$@\"", disk];
        Skip.IfNot(
            File.Exists(Unshare) && CliProcess.Run(new ProcessStartInfo(Unshare, [.. mount, "true"])).Code == 0,
            "This user cannot mount a small disk of their own.");

        // The free pages run out at the graph, the checkpoint, a table and the report; the last run has enough.
        string script = folder.Write("fill.sh", """
            set -e
            cd "$2"
            "$1" run ../edges.txt --out . >/dev/null
            before=$(cksum *)
            for pages in 0 1 3 8 100; do
                mount -o remount,size=$(($(du -k . | cut -f1) + 4 * pages))k "$2"
                "$1" run ../edges.txt --out . --top 1 --gamma 1 >/dev/null || echo "exit $?"
                [ "$before" = "$(cksum *)" ] && echo kept $(ls -A | wc -l) || echo replaced
            done
            """);

        var result = CliProcess.Run(Through(Unshare, [.. mount, "sh", script], [disk])).Succeeded();

        Assert.Equal(
            string.Concat(Enumerable.Repeat($"exit 1\nkept {earlier.Length}\n", 4)) + "replaced\n", result.Out);
        Assert.Equal(4, result.Error.Split('\n').Count(line => line.StartsWith("error: ", StringComparison.Ordinal)
            && line.Contains("disk is full")));
    }

    [SkippableFact]
    public void An_unwritable_folder_is_refused_at_once_and_an_unwritable_parent_is_no_obstacle()
    {
        var refused = RunWithReadOnly(Out, LongRun);
        Assert.Equal(2, refused.Code);
        Assert.Contains("not writable", refused.Error);
        Assert.Equal(2, RunWithReadOnly(folder.Root, ["run", folder["hard.txt"], "--out", folder["new"]]).Code);
        Assert.Equal(earlier, Samples.Contents(Out));

        RunWithReadOnly(folder.Root, ["run", folder["edges.txt"], "--out", Out, "--top", 1]).Succeeded();
        Assert.Single(ResultFolder.ReadCommunities(Out));
        Assert.Empty(Directory.GetDirectories(Out));
    }

    [SkippableFact]
    public void A_terminal_gets_progress_bars()
    {
        Skip.IfNot(
            OperatingSystem.IsLinux() && File.Exists("/usr/bin/script"), "util-linux's script provides the terminal.");
        var start = CliProcess.StartInfo("-qec",
            $"stty cols 100 rows 30; '{CliProcess.Executable}' run hard.txt --threads 1 --time-limit 1.5", "/dev/null");
        (start.FileName, start.WorkingDirectory, start.Environment["TERM"]) = ("/usr/bin/script", folder.Root, "xterm");

        string screen = CliProcess.Run(start).Succeeded().Out;

        Assert.Matches(@"ingest.*B/s", screen);
        Assert.Matches(@"search.*best \d+, bound \d+", screen);
    }

    private static ProcessStartInfo Through(string program, string[] before, object[] arguments)
    {
        var start = CliProcess.StartInfo([.. before, CliProcess.Executable, .. arguments]);
        start.FileName = program;
        return start;
    }

    private static CliResult RunWithReadOnly(string path, object[] arguments)
    {
        const string Drop = "/usr/bin/setpriv";
        Skip.If(Environment.IsPrivilegedProcess && !File.Exists(Drop), "Permissions do not bind root.");
        File.SetUnixFileMode(path, ReadOnly);
        try
        {
            return CliProcess.Run(Environment.IsPrivilegedProcess
                ? Through(Drop, ["--bounding-set=-dac_override", "--inh-caps=-dac_override"], arguments)
                : CliProcess.StartInfo(arguments));
        }
        finally
        {
            File.SetUnixFileMode(path, ReadOnly | UnixFileMode.UserWrite);
        }
    }
}
