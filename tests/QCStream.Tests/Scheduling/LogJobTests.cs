using System.Diagnostics;
using QCStream.Cli.Scheduling;
using static QCStream.Tests.Scheduling.JobBench;

namespace QCStream.Tests.Scheduling;

public class LogJobTests
{
    [Fact]
    public void AWindowMovesWithTheClockThoughTheFileIsTheSame()
    {
        using var job = new JobBench("\"Where\": [\"at >= now-2d\", \"kind != a,b\"]");
        string Calls(int first, string day) =>
            Cliques((first, 3)).Replace(" ", "\t").Replace("\n", $"\t{day}T12:00\tcall\n");

        job.Succeed("source\ttarget\tat\tkind\n" + Calls(10, "2026-12-30") + Calls(20, "2026-12-31"));
        Assert.Equal(2, CommunitiesOf(job));
        job.Succeed();
        Assert.Equal(1, CommunitiesOf(job));

        Assert.Equal(JobOutcome.Refused, job.Night());
        Assert.Contains("none of the 6 rows matches Where, with now at 2027-01-03T02:00:00Z", job.Log);
    }

    [Fact]
    public void OnlyAWindowThatStandsStillIsSkipped()
    {
        using var job = new JobBench("\"Where\": \"3 <= now\"");
        job.Succeed(Cliques((10, 4)).Replace("\n", " 1700000000\n"));
        job.Succeed();

        job.Configure("\"Where\": \"3 <= now\", \"Now\": \"2026-01-01\"");
        job.Succeed();
        Assert.Equal(JobOutcome.Unchanged, job.Night());
    }

    [Fact]
    public void TheRemovedFilesLieBesideTheJobAndCountAsItsInput()
    {
        using var job = new JobBench("\"Remove\": [\"gone.txt\"]");
        job.Folder.Write("gone.txt", "");
        job.Succeed(Cliques((10, 3), (20, 3)));
        Assert.Equal(JobOutcome.Unchanged, job.Night());

        job.Folder.Write("gone.txt", "20 21\n");
        job.Succeed();

        Assert.Equal(1, CommunitiesOf(job));
    }

    [Fact]
    public void TheSampleJobFindsTheTeamsOfTheLastThirtyDays()
    {
        using var folder = new TempFolder();
        Directory.CreateDirectory(folder["configs"]);
        File.Copy(Path.Combine(Repository.Root, "configs", "window.json"), folder["configs/window.json"]);
        string script = Path.Combine(Repository.Root, "data", "write-calls.sh");
        CliProcess.Run(new ProcessStartInfo(script, [folder["data/calls"]])).Succeeded();

        CliProcess.Run("schedule", folder["configs/window.json"], "--once").Succeeded();

        var result = SavedResult.Open(folder["results/calls/latest"]);
        string[] teams = DuckDb.Lines($"""
            select distinct split_part(source, '-', 1) from '{folder["data/calls"]}/*.csv'
            where source like 'team%' and epoch(time) >= {result.Stored.Record.StartedAt.Subtract(DateTime.UnixEpoch)
                .TotalSeconds - (30 * 86_400)}
            group by source, target having count(*) >= 2 order by 1
            """);
        Assert.InRange(teams.Length, 3, 4);
        Assert.Equal(teams, DuckDb.Lines($"""
            select distinct split_part(vertex, '-', 1) from '{result.Folder}/members.parquet' order by 1
            """));
    }

    private static int CommunitiesOf(JobBench job) =>
        SavedResult.Open(Path.Combine(job.Output, "latest")).CommunityCount;
}
