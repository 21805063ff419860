namespace QCStream.Tests.Scheduling;

/// <summary>Version1 holds two jobs as release 1.0.0 left them, one with few options and one with many.</summary>
public class ReleasedJobTests
{
    [Fact]
    public void AnUpgradeIsNoReasonToRunAJobAgainButANewInputIs()
    {
        using var folder = new TempFolder();
        string stored = Path.Combine(Repository.Root, "tests", "QCStream.Tests", "Scheduling", "Version1");
        foreach (string file in Directory.GetFiles(stored, "*", SearchOption.AllDirectories))
        {
            string copy = folder[Path.GetRelativePath(stored, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }

        string Night() => CliProcess.Run("schedule", folder["jobs.json"], "--once").Succeeded().Error;

        Assert.Matches(@"\A.*plain: skipped.*\n.*tuned: skipped.*\n\z", Night());
        File.AppendAllText(folder["edges.txt"], "8 9\n");
        Night();
        Assert.Equal(["same"], DuckDb.Lines($"select change from '{folder["plain/latest/changes.parquet"]}'"));
    }
}
