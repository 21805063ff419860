using System.Runtime.Versioning;
using QCStream.Runs.Results;
using QCStream.Storage;

namespace QCStream.Tests.Runs;

[UnsupportedOSPlatform("windows")]
public sealed class OutputFolderTests : IDisposable
{
    private readonly TempFolder folder = new();

    private string Out => folder["result"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_users_files_folders_links_and_permissions_stay_and_stale_tables_go()
    {
        const UnixFileMode Mode =
            UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute | UnixFileMode.GroupExecute;
        Publish(Out, "old", ResultFolder.Vertices, ResultFolder.Report);
        Directory.CreateDirectory(folder["result/logs"]);
        folder.Write("result/.notes", "mine");
        File.CreateSymbolicLink(folder["result/dangling"], "nowhere");
        File.SetUnixFileMode(Out, Mode);
        using (var log = new StreamWriter(folder["result/logs/open.log"]))
        {
            Publish(Out, "new");
            log.Write("written after the swap");
        }

        Assert.Equal(
            [".notes", "communities.parquet", "dangling", "logs", "members.parquet", "run.json"], Samples.Names(Out));
        Assert.Equal("new", File.ReadAllText(folder["result/run.json"]));
        Assert.Equal("mine", File.ReadAllText(folder["result/.notes"]));
        Assert.Equal("written after the swap", File.ReadAllText(folder["result/logs/open.log"]));
        Assert.Equal("nowhere", new FileInfo(folder["result/dangling"]).LinkTarget);
        Assert.Equal(Mode, File.GetUnixFileMode(Out));
        Assert.Equal(["result"], Samples.Names(folder.Root));
    }

    [SkippableFact]
    public void The_folder_is_swapped_as_a_whole()
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        Publish(Out, "old");
        using var output = OutputFolder.Open(Out);
        string draft = Fill(output.BeginDraft(), "new");

        // Only a swap carries along a file that the renaming fallback does not know.
        File.WriteAllText(Path.Combine(draft, "witness"), "");
        output.Publish();

        Assert.Contains("witness", Samples.Names(Out));
    }

    [Fact]
    public void The_fallback_renames_run_json_last()
    {
        Publish(Out, "old", ResultFolder.Vertices);
        string draft = Fill(Directory.CreateDirectory(folder["draft"]).FullName, "new");
        Directory.CreateDirectory(folder["result/report.html"]);

        Assert.ThrowsAny<Exception>(() => new FolderSwap(ResultFolder.Files).MoveFiles(draft, Out));

        Assert.Equal("new", File.ReadAllText(folder["result/members.parquet"]));
        Assert.Equal("old", File.ReadAllText(folder["result/run.json"]));
        Directory.Delete(folder["result/report.html"]);
        new FolderSwap(ResultFolder.Files).MoveFiles(Fill(draft, "newer"), Out);
        Assert.Equal(["communities.parquet", "members.parquet", "run.json"], Samples.Names(Out));
        Assert.Equal("newer", File.ReadAllText(folder["result/run.json"]));
    }

    [SkippableFact]
    public void A_kill_just_after_the_swap_loses_none_of_the_users_files()
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        Publish(Out, "new");
        string retired = Fill(Directory.CreateDirectory(folder[".result.qcstream/retired"]).FullName, "old");
        Assert.True(Posix.TryLink(folder.Write("result/linked", "mine"), Path.Combine(retired, "linked")));
        Directory.CreateDirectory(Path.Combine(retired, "plan"));
        folder.Write(".result.qcstream/retired/plan/shard", "mine");
        File.CreateSymbolicLink(folder["result/plan"], "../.result.qcstream/retired/plan");
        folder.Write(".result.qcstream/retired/both", "before the kill");
        folder.Write("result/both", "after the kill");

        OutputFolder.Open(Out).Dispose();

        Assert.Equal("mine", File.ReadAllText(folder["result/plan/shard"]));
        Assert.Single(Directory.GetFiles(Out, "linked*"));
        Assert.Equal(
            ["after the kill", "before the kill"], Directory.GetFiles(Out, "both*").Order().Select(File.ReadAllText));
        Assert.Equal("new", File.ReadAllText(folder["result/run.json"]));
        Assert.Equal(["result"], Samples.Names(folder.Root));
    }

    [Fact]
    public void A_link_to_the_folder_stays_a_link_and_shares_its_lock()
    {
        Publish(Out, "old");
        Directory.CreateSymbolicLink(folder["link"], "result");
        Publish(folder["link"] + "/", "new");

        Assert.Equal("result", new DirectoryInfo(folder["link"]).LinkTarget);
        Assert.Equal("new", File.ReadAllText(folder["result/run.json"]));
        using var held = OutputFolder.Open(Out);
        Assert.Contains("another run", Assert.Throws<InputException>(() => OutputFolder.Open(folder["link"])).Message);
    }

    [Theory]
    [InlineData("run.json")]
    [InlineData("report.html")]
    [InlineData("vertices.parquet")]
    public void A_users_file_with_one_of_our_names_is_not_replaced(string name)
    {
        Directory.CreateDirectory(Out);
        folder.Write($"result/{name}", "{}");

        Assert.Contains(name, Assert.Throws<InputException>(() => OutputFolder.Open(Out)).Message);
        Assert.Equal(["result"], Samples.Names(folder.Root));
    }

    [Fact]
    public void A_failed_durable_write_leaves_the_old_file_and_nothing_else()
    {
        string path = folder.Write("state", "old");

        Assert.Throws<IOException>(() => DurableFile.Write(path, _ => throw new IOException()));

        Assert.Equal(["state"], Samples.Names(folder.Root));
        Assert.Equal("old", File.ReadAllText(path));
    }

    private static void Publish(string path, string text, params string[] more)
    {
        using var output = OutputFolder.Open(path);
        Fill(output.BeginDraft(), text, more);
        output.Publish();
        output.Sweep();
    }

    private static string Fill(string draft, string text, params string[] more)
    {
        foreach (string name in more.Concat([ResultFolder.Record, ResultFolder.Communities, ResultFolder.Members]))
        {
            File.WriteAllText(Path.Combine(draft, name), text);
        }

        return draft;
    }
}
