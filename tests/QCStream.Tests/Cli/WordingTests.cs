using Microsoft.Extensions.Time.Testing;
using QCStream.Cli.Terminal;
using QCStream.Runs;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Tests.Runs;
using QCStream.Tests.Scheduling;

namespace QCStream.Tests.Cli;

/// <summary>What a run says about how far it is, and about what it has proved.</summary>
public sealed class WordingTests
{
    [Fact]
    public void A_long_run_without_a_terminal_prints_its_share_and_the_time_left_now_and_then()
    {
        var time = new FakeTimeProvider();
        List<string> lines = [];
        using var observer = new TerminalObserver(interactive: false, time, lines.Add);
        observer.Improved(12, 14);

        for (int second = 0; second <= 75; second++, time.Advance(TimeSpan.FromSeconds(1)))
        {
            observer.Progress(Stage.Seed, 1, 2);
            observer.Searched(second / 160.0);
        }

        Assert.Equal(
        [
            "search 30.0 s  18.1%, seed, best 12, bound 14",
            "search 60.0 s  36.8%, 2 min left of the pass, seed, best 12, bound 14",
        ], lines);
    }

    [Fact]
    public void A_job_logs_what_was_proved_and_warns_of_a_partial_list()
    {
        using var job = new JobBench("\"Top\": \"all\"");
        job.Succeed(Samples.Lines(Samples.Cliques));
        Assert.Matches("proved that (rank 1 is a largest community|every rank is optimal) and the list is whole",
            job.Log);
        Assert.DoesNotContain("partial", job.Log);

        job.Configure("\"Top\": \"all\", \"Target\": 4");
        job.Succeed(Samples.Lines(Samples.Hard));
        Assert.Contains("is partial", job.Log);
        Assert.DoesNotContain("died", DuckDb.Lines($"select change from '{job.Output}/latest/changes.parquet'"));
    }

    [Fact]
    public void The_summary_tells_a_partial_list_from_a_whole_one_and_names_what_the_proof_shows()
    {
        using var folder = new TempFolder();
        var result = new RunJob(Samples.Settings(folder, Samples.Cliques, new() { Gamma = 1 })).Run();
        string Summarised(RunRecord record)
        {
            var text = new StringWriter();
            Summary.Print(new StoredResult(result.Folder, record), json: false, text);
            return text.ToString();
        }

        string whole = Summarised(result.Record with { RemainderBound = 2, OptimalRanks = 1 });
        string open = Summarised(result.Record with { RemainderBound = 3, OptimalRanks = 1 });
        string exact = Summarised(result.Record with { RemainderBound = 3, OptimalRanks = 3 });
        string partial = Summarised(result.Record with { RemainderBound = 8, Searched = 0.9999, StoppedBy = "time" });

        Assert.Contains("whole: no community of 3 or more is left", whole);
        Assert.Contains("rank 1 is a largest community and the list is whole", whole);
        Assert.Contains("17 vertices, 89.4% of the graph", whole);
        Assert.Contains("not proved whole", open);
        Assert.Contains("only that rank 1 is a largest community", open);
        Assert.Contains("it shows that every rank is optimal\n", exact);
        Assert.Contains("partial: only 99.9%", partial);
        Assert.DoesNotContain("partial", whole + open);
    }
}
