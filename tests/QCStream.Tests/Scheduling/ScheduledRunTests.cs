using QCStream.Cli.Scheduling;
using QCStream.Runs;
using QCStream.Runs.Results;
using static QCStream.Tests.Scheduling.JobBench;

namespace QCStream.Tests.Scheduling;

public class ScheduledRunTests
{
    [Fact]
    public void OneQueryFollowsCommunitiesThroughAllRuns()
    {
        using var job = new JobBench();
        job.Succeed("1 2\n");
        job.Succeed(Cliques((0, 9), (20, 7), (40, 4)));
        job.Succeed(Cliques((0, 5), (5, 4), (20, 8), (60, 3)));
        job.Succeed(Cliques((0, 9), (20, 8)));

        string Table(string name) => $"read_parquet('{job.Output}/run=*/{name}.parquet', hive_partitioning = true)";
        Assert.Equal(
            [
                "02 born 9 null; 03 shrank 5 0.56; 04 grew 9 0.56",
                "02 born 7 null; 03 grew 8 0.88; 04 same 8 1.00",
                "02 born 4 null; 03 died null null",
                "03 split 4 0.44; 04 merged 9 0.44",
                "03 born 3 null; 04 died null null",
            ],
            DuckDb.Lines($"""
                select string_agg(concat_ws(' ', run[7:8], change, ifnull(size::text, 'null'),
                                            ifnull(printf('%.2f', jaccard), 'null')), '; ' order by run)
                from {Table("changes")} changes left join {Table("communities")} using (run, community_id)
                group by changes.lineage_id order by min(run), first(size order by run) desc
                """));
        Assert.Equal(["0"], DuckDb.Lines($"""
            select count(*) from {Table("communities")}
            anti join {Table("changes")} using (run, community_id, lineage_id)
            """));
        Assert.Equal(["4"], DuckDb.Lines($"""
            select distinct count(*) from parquet_schema('{job.Output}/run=*/*.parquet') where type is not null
            group by parse_filename(file_name), name, type, repetition_type
            """));
        Assert.Equal("run=20270104T020000Z", job.Latest);
    }

    [Fact]
    public void ACommunityThatStillQualifiesIsNotLostToChance()
    {
        string edges = Lines(TestGraph.Random(300, 0.5, seed: 1).Edges);
        using var job = new JobBench("\"Top\": 1, \"MaxSteps\": 50000");
        using var forgetful = new JobBench("\"Top\": 1, \"MaxSteps\": 1");
        job.Succeed(edges);
        int first = BestOf(job);

        job.Configure("\"Top\": 1, \"MaxSteps\": 1");
        job.Succeed(edges + "-5 -6\n");
        forgetful.Succeed(edges + "-5 -6\n");

        Assert.Equal(first, BestOf(job));
        Assert.True(BestOf(forgetful) < first);

        static int BestOf(JobBench job) => ResultFolder.ReadRecord(Path.Combine(job.Output, "latest")).Best.Size;
    }

    [Fact]
    public void OnlyContentAndOptionsDecideWhetherToSkip()
    {
        using var job = new JobBench();
        job.Succeed(Cliques((1, 4)));
        Assert.Equal(JobOutcome.Unchanged, job.Night(Cliques((1, 4))));

        job.Configure("\"Threads\": 1, \"Keep\": 5, \"Top\": 100.0");
        Assert.Equal(JobOutcome.Unchanged, job.Night());

        DateTime written = File.GetLastWriteTimeUtc(job.Input);
        File.WriteAllText(job.Input, Cliques((2, 4)));
        File.SetLastWriteTimeUtc(job.Input, written);
        job.Succeed();

        job.Configure("\"Top\": 7");
        job.Succeed();
        Assert.Equal(3, job.Runs.Length);
    }

    [Fact]
    public void AFailedNightLeavesEverythingAsItWas()
    {
        using var job = new JobBench("\"Keep\": 1");
        job.Succeed(Cliques((0, 4)));
        string[] before = Directory.GetFileSystemEntries(job.Output, "*", SearchOption.AllDirectories);

        Assert.Equal(JobOutcome.Refused, job.Night("1 2\n2 3\n4\n"));
        Assert.Contains("line 3", job.Log);
        Assert.Equal(JobOutcome.Refused, job.Night());
        File.Delete(job.Input);
        Assert.Equal(JobOutcome.Refused, job.Night());

        Assert.Equal(
            before.Order(), Directory.GetFileSystemEntries(job.Output, "*", SearchOption.AllDirectories).Order());
        Assert.Equal(JobOutcome.Unchanged, job.Night(Cliques((0, 4))));
    }

    [Theory]
    [InlineData("1 2\n1 3\n2 3\n3 4\n", false)]
    [InlineData("1 2\n1 3\n2", false)]
    [InlineData("1 2\n1 3\n2 4\n", true)]
    public void AnInputThatChangesWhileItIsReadFailsTheRun(string later, bool keepsItsTime)
    {
        using var job = new JobBench();
        job.Started = () =>
        {
            DateTime written = File.GetLastWriteTimeUtc(job.Input);
            File.WriteAllText(job.Input, later);
            File.SetLastWriteTimeUtc(job.Input, keepsItsTime ? written : written.AddSeconds(1));
        };

        Assert.Equal(JobOutcome.Refused, job.Night("1 2\n1 3\n2 3\n"));
        Assert.Contains("changed while it was being read", job.Log);
        Assert.Empty(job.Runs);
    }

    [Fact]
    public void IdsThatChangeTypeFailWithARemedyThatWorks()
    {
        using var job = new JobBench();
        job.Succeed(Cliques((1, 4)) + "1 x7\n");

        Assert.Equal(JobOutcome.Refused, job.Night(Cliques((1, 4))));
        Assert.Contains("set \"Ids\": \"text\"", job.Log);

        job.Configure("\"Ids\": \"text\"");
        job.Succeed();
        Assert.Equal(["same"], DuckDb.Lines($"select change from '{job.Output}/latest/changes.parquet'"));
    }

    [Fact]
    public void RetentionRemovesOnlyOurOwnFiles()
    {
        using var job = new JobBench("\"Keep\": 2");
        job.Succeed(Cliques((0, 3)));
        File.WriteAllText(Path.Combine(job.Output, job.Latest, "notes.txt"), "mine");
        Directory.CreateDirectory(Path.Combine(job.Output, "run=20200101T000000Z"));
        new RunJob(new() { Inputs = [job.Input], Output = Path.Combine(job.Output, "run=20200102T000000Z") }).Run();
        job.Succeed(Cliques((0, 4)));
        Directory.Move(Path.Combine(job.Output, job.Latest), job.Folder["archive"]);
        Directory.CreateSymbolicLink(Path.Combine(job.Output, job.Latest), job.Folder["archive"]);
        for (int size = 5; size < 8; size++)
        {
            job.Succeed(Cliques((0, size)));
        }

        Assert.Equal(["20200101", "20200102", "20270101", "20270102", "20270104", "20270105"],
            job.Runs.Select(run => run[4..12]));
        Assert.Equal("notes.txt", Path.GetFileName(Directory.GetFiles(Path.Combine(job.Output, job.Runs[2])).Single()));
        Assert.True(ResultFolder.HasRecord(job.Folder["archive"]));
        Assert.True(ResultFolder.HasRecord(Path.Combine(job.Output, job.Runs[1])));
    }

    [Fact]
    public void RunsStayInOrderWhenTheClockIsSetBack()
    {
        using var job = new JobBench("\"Keep\": 1");
        job.Succeed(Cliques((0, 3)));
        job.Time.AdjustTime(new DateTimeOffset(2001, 1, 1, 0, 0, 0, TimeSpan.Zero));
        job.Succeed(Cliques((0, 4)));

        Assert.Equal(["run=20270101T020001Z"], job.Runs);
        Assert.Equal(job.Runs[0], job.Latest);
    }

    [Fact]
    public void AJobThatIsStillRunningIsSkipped()
    {
        using var job = new JobBench();
        CliResult second = null;
        job.Started = () => second = CliProcess.Run("schedule", job.Config, "--once");
        job.Succeed(Cliques((0, 4)));

        Assert.Contains("still running", second.Succeeded().Error);
        Assert.Single(job.Runs);
    }

    [Fact]
    public void TheNextNightMendsALinkThatAKillLeftBehind()
    {
        using var job = new JobBench();
        job.Succeed(Cliques((0, 3)));
        job.Succeed(Cliques((0, 4)));
        File.Delete(Path.Combine(job.Output, "latest"));
        Directory.CreateSymbolicLink(Path.Combine(job.Output, "latest"), job.Runs[0]);
        Directory.CreateSymbolicLink(Path.Combine(job.Output, ".qcstream-latest"), job.Runs[1]);

        Assert.Equal(JobOutcome.Unchanged, job.Night());
        Assert.Equal(job.Runs[1], job.Latest);
    }

    [Fact]
    public void ADamagedRunIsRepeatedFromTheOneBefore()
    {
        using var job = new JobBench();
        job.Succeed(Cliques((0, 3)));
        job.Succeed(Cliques((0, 4)));
        File.WriteAllText(Path.Combine(job.Output, "latest", "members.parquet"), "PAR1");
        job.Succeed();

        Assert.Contains("damaged", job.Log);
        Assert.Equal(["grew"], DuckDb.Lines($"select change from '{job.Output}/latest/changes.parquet'"));
    }

    [Fact]
    public void AFolderNamedLatestIsNotReplaced()
    {
        using var job = new JobBench();
        Directory.CreateDirectory(Path.Combine(job.Output, "latest"));

        Assert.Equal(JobOutcome.Refused, job.Night(Cliques((0, 3))));
        Assert.Contains("is not a link", job.Log);
    }

    [Fact]
    public void StateOfVersion1OpensAndANewerOneIsRefused()
    {
        using var job = new JobBench();
        string path = Path.Combine(Directory.CreateDirectory(job.Output).FullName, JobState.FileName);
        const string Version1 = """
            { "format_version": 1, "handled_until": "2027-01-01T02:00:00+00:00", "last_success": null,
              "signatures": { "run=20270101T020000Z": "00ff" } }
            """;
        File.WriteAllText(path, Version1);
        Assert.Equal(job.Time.GetUtcNow(), JobState.Read(job.Output).HandledUntil);
        Assert.Equal("00ff", JobState.Read(job.Output).Signatures["run=20270101T020000Z"]);

        File.WriteAllText(path, Version1.Replace(": 1,", ": 2,"));
        Assert.Equal(JobOutcome.Refused, job.Night(Cliques((0, 3))));
        Assert.Contains("newer QCStream", job.Log);

        File.WriteAllText(path, Version1[..30]);
        job.Succeed();
    }
}
