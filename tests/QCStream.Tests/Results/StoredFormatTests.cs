using QCStream.Runs;
using QCStream.Runs.Checkpoints;
using QCStream.Runs.Options;
using QCStream.Runs.Results;
using QCStream.Tests.Runs;

namespace QCStream.Tests.Results;

/// <summary>What release 1.0 wrote must open in every later one. Never write these files again.</summary>
public sealed class StoredFormatTests
{
    private static readonly string Version1 = Path.Combine(Repository.Root, "tests/QCStream.Tests/Results/Version1");

    [Fact]
    public void A_result_of_version_1_verifies() => CliProcess.Run(
        "verify", Path.Combine(Version1, "edges.txt"), "--result", Path.Combine(Version1, "result")).Succeeded();

    [Fact]
    public void A_checkpoint_of_version_1_resumes()
    {
        using var folder = new TempFolder();
        var settings = new RunSettings
        {
            Inputs = [Path.Combine(Version1, "edges.txt")],
            Output = folder["result"],
            Resume = true,
        };
        string work = Directory.CreateDirectory(OutputFolder.WorkFolderOf(settings.Output)).FullName;
        File.Copy(Path.Combine(Version1, Checkpoint.FileName), Path.Combine(work, Checkpoint.FileName));
        var log = new NoticeLog();

        Assert.Equal(4, new RunJob(settings) { Observer = log }.Run().Record.Best.Size);
        Assert.Equal(["resuming from the checkpoint"], log.Notices);
    }

    [Theory]
    [InlineData("""{ "format_version": 2, "unheard_of": true }""", "newer QCStream")]
    [InlineData("""{ "format_version": 1 }""", "damaged")]
    [InlineData("""{ "format_vers""", "damaged")]
    [InlineData("[]", "damaged")]
    public void A_newer_or_damaged_run_json_is_refused(string json, string cause)
    {
        using var folder = new TempFolder();
        folder.Write(ResultFolder.Record, json);

        Assert.Contains(cause, Assert.Throws<InputException>(() => ResultFolder.ReadRecord(folder.Root)).Message);
    }
}
