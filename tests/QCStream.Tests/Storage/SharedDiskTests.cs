using System.Diagnostics;
using QCStream.Tests.Runs;

namespace QCStream.Tests.Storage;

/// <summary>The program on a file system that behaves as NFS does.</summary>
[Trait("Category", "Native")]
public sealed class SharedDiskTests(SharedDisk shared) : IClassFixture<SharedDisk>, IDisposable
{
    private const string Drafts = ".qcstream-draft-*";

    /// <summary>A process on another machine, as its files name it.</summary>
    private const string Stranger = "node7_4711_99_0_1111111111_2222222222_33333333";

    private static readonly string Edges = Samples.Lines(Samples.Cliques);

    private readonly TempFolder disk = new();

    private string Input => disk.Write("edges.txt", Edges);

    private string Work => disk[".out.qcstream"];

    public void Dispose() => disk.Dispose();

    [SkippableTheory]
    [InlineData("")]
    [InlineData("no-flock")]
    public void An_ingest_removes_the_draft_of_a_dead_one_and_no_other(string faults)
    {
        using var living = new CliProcess(On(faults, "ingest", "-", "--out", disk["living.qcg"]));
        living.WaitUntil(() => Directory.GetFiles(disk.Root, Drafts).Length == 1);
        string[] staying =
        [
            .. Directory.GetFiles(disk.Root, Drafts), disk.Write($".qcstream-draft-{Stranger}", ""),
            disk.Write($".qcstream-draft-{Guid.NewGuid():N}", ""),
        ];
        using (var killed = new CliProcess(On(faults, "ingest", "-", "--out", disk["killed.qcg"])))
        {
            killed.WaitUntil(() => Directory.GetFiles(disk.Root, Drafts).Except(staying).Any());
        }

        CliProcess.Run(On(faults, "ingest", Input, "--out", disk["other.qcg"])).Succeeded();

        Assert.Equal(staying.Order(), Directory.GetFiles(disk.Root, Drafts).Order());
        living.Input.Write(Edges);
        living.Wait().Succeeded();
        Assert.Equal(File.ReadAllBytes(disk["other.qcg"]), File.ReadAllBytes(disk["living.qcg"]));
    }

    [SkippableFact]
    public void Without_locks_a_second_run_is_refused_and_a_killed_one_is_no_obstacle()
    {
        CliProcess Waiting()
        {
            string[] before = DraftsAtWork();
            var run = new CliProcess(On("no-flock", "run", "-", "--out", disk["out"]));
            run.WaitUntil(() => DraftsAtWork().Except(before).Any());
            return run;
        }

        Waiting().Dispose();
        using var first = Waiting();
        var second = CliProcess.Run(On("no-flock", "run", Input, "--out", disk["out"]));
        first.Input.Write(Edges);

        Assert.Equal(2, second.Code);
        Assert.Contains("another run is writing there", second.Error);
        Assert.Contains("Largest  8 vertices", first.Wait().Succeeded().Out);
        Assert.Equal(["edges.txt", "out"], Samples.Names(disk.Root));
    }

    [SkippableFact]
    public void The_claim_of_another_machine_falls_only_to_a_working_lock()
    {
        Directory.CreateDirectory(Work);
        string claim = disk.Write($".out.qcstream/lock.{Stranger}", "");

        var refused = CliProcess.Run(On("no-flock", "run", Input, "--out", disk["out"]));

        Assert.Equal(2, refused.Code);
        Assert.Contains($"delete {claim}", refused.Error);
        Assert.Equal([claim], Directory.GetFiles(Work));
        CliProcess.Run(On("", "run", Input, "--out", disk["out"])).Succeeded();
        Assert.False(Directory.Exists(Work));
    }

    [SkippableFact]
    public void Without_fallocate_a_full_disk_is_an_error_and_one_with_room_gives_the_same_graph()
    {
        // At this cap the arrays of so many vertices go to mapped scratch files.
        string input = disk.Write("wide.clq", "p edge 4000000 3\ne 1 2\ne 2 4000000\ne 1 4000000\n");
        object[] stats = ["stats", input, "--json", "--threads", 1, "--memory", "116M", "--work-dir", disk["work"]];

        var full = CliProcess.Run(On("full-early", stats));

        Assert.Equal(1, full.Code);
        Assert.Matches(@"\Aerror: .*disk is full.*\n\z", full.Error);
        Assert.Contains("\"degeneracy\": 2", CliProcess.Run(On("", stats)).Succeeded().Out);
        Assert.Empty(Directory.GetFileSystemEntries(disk["work"]));
    }

    [SkippableTheory]
    [InlineData("generate", "overlapping", "--out")]
    [InlineData("stats", null, "--work-dir")]
    public void Writes_that_the_server_refuses_later_are_not_taken_for_done(string command, string argument, string to)
    {
        var result = CliProcess.Run(On("full-late", command, argument ?? Input, to, disk["out"]));

        Assert.Equal(1, result.Code);
        Assert.Contains("disk is full", result.Error);
        Assert.False(File.Exists(disk["out"]));
    }

    [SkippableFact]
    public void A_run_that_spills_replaces_a_result_and_leaves_nothing_else()
    {
        string input = disk.Write("wide.clq", "p edge 4000000 3\ne 1 2\ne 2 4000000\ne 1 4000000\n");
        CliProcess.Run(On("", "run", Input, "--out", disk["out"])).Succeeded();

        var result = CliProcess.Run(
            On("", "run", input, "--out", disk["out"], "--threads", 1, "--memory", "116M", "--no-vertices"));

        Assert.Empty(result.Succeeded().Error);
        Assert.Equal(["3"], DuckDb.Lines($"select size from '{disk["out/communities.parquet"]}'"));
        Assert.Equal(["edges.txt", "out", "wide.clq"], Samples.Names(disk.Root));
    }

    private string[] DraftsAtWork()
    {
        try
        {
            return Directory.GetFiles(Work, Drafts, SearchOption.AllDirectories);
        }
        catch (DirectoryNotFoundException)
        {
            return [];
        }
    }

    private ProcessStartInfo On(string faults, params object[] arguments) => shared.StartInfo(disk, faults, arguments);
}
