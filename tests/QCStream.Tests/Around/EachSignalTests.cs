using System.Diagnostics;
using System.Text.Json.Nodes;
using QCStream.Runs.Around;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Tests.Runs;

namespace QCStream.Tests.Around;

/// <summary>A signal makes <c>around --each</c> write the best so far, if there is one.</summary>
public sealed class EachSignalTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly string edges;

    /// <summary>No proof ends around the vertices 0 to 399. Those from 900 are a triangle.</summary>
    public EachSignalTests() => edges = folder.Write(
        "edges.txt", Samples.Lines([.. TestGraph.Random(400, 0.8, seed: 1).Edges, .. TestGraph.Clique(900, 3)]));

    private string Out => folder["out"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("900 1 901", 1, "900 True True|1 True False")]
    [InlineData("1 900", 2, "1 True False|900 True True")]
    public void The_finished_rows_are_written_with_the_best_of_those_cut_short(string ids, int threads, string rows)
    {
        using var each = CliProcess.Start(
            "around", edges, "--each", IdsFile(ids), "--out", Out, "--time-limit", 600, "--threads", threads);
        using var process = Process.GetProcessById(each.Id);
        each.WaitUntil(() => Directory.EnumerateFiles(
            folder.Root, AnswerTables.Answers,
            new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 }).Any());

        // Processor time, unlike a clock, ensures a first community on a busy machine too.
        TimeSpan enough = process.TotalProcessorTime + TimeSpan.FromSeconds(2);
        each.WaitUntil(() => process.TotalProcessorTime > enough);
        each.Signal(CliProcess.Terminate);
        CliResult result = each.Wait();

        Assert.Equal(143, result.Code);
        Assert.Contains("until a signal came", result.Out);
        Assert.Equal("interrupted", (string)JsonNode.Parse(File.ReadAllText(folder["out/around.json"]))["status"]);
        Assert.Equal(rows.Split('|'), DuckDb.Lines($"""
            select query, size = (select count(*) from '{Out}/members.parquet' m where m.community_id = a.community_id),
                optimal
            from read_parquet('{Out}/around.parquet', file_row_number = true) a order by file_row_number
            """));
    }

    [Fact]
    public void Rows_without_any_answer_do_not_replace_an_earlier_result()
    {
        string[] earlier = EarlierResult();
        using var signal = new CancellationTokenSource();

        Assert.ThrowsAny<OperationCanceledException>(
            () => Job("unknown 1", new AfterEachQuestion(signal.Cancel)).Run(signal.Token));
        Assert.Equal(earlier, Samples.Contents(Out));
    }

    [Fact]
    public void A_signal_does_not_wait_for_ids_from_a_stalled_pipe()
    {
        string[] earlier = EarlierResult();
        using var each = CliProcess.Start("around", edges, "--each", "-", "--out", Out);

        // More than a pipe holds, so the write returns only once the program is reading.
        each.Input.Write(new string('\n', 1 << 18));
        using var process = Process.GetProcessById(each.Id);
        each.WaitUntil(() => IsIdle(process));
        each.Signal(CliProcess.Terminate);
        each.WaitUntil(() => each.HasExited);

        Assert.Equal(143, each.Wait().Code);
        Assert.Equal(earlier, Samples.Contents(Out));
        Assert.False(Directory.Exists(OutputFolder.WorkFolderOf(Out)));
    }

    private static bool IsIdle(Process process)
    {
        TimeSpan before = process.TotalProcessorTime;
        Thread.Sleep(200);
        return process.TotalProcessorTime == before;
    }

    private string IdsFile(string ids) => folder.Write("ids.txt", ids.Replace(' ', '\n'));

    private EachJob Job(string ids, RunObserver observer) =>
        new(new RunSettings { Inputs = [edges], Output = Out, Limits = new() { Threads = 1 } }, IdsFile(ids), observer);

    private string[] EarlierResult()
    {
        Job("900", RunObserver.Silent).Run(default);
        return Samples.Contents(Out);
    }

    private sealed class AfterEachQuestion(Action action) : RunObserver
    {
        public override void Searched(double share) => action();
    }
}
