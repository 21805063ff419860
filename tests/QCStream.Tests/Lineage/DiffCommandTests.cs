using System.Text.Json.Nodes;
using QCStream.Runs;
using QCStream.Tests.Scheduling;

namespace QCStream.Tests.Lineage;

public class DiffCommandTests
{
    [Fact]
    public void ItAgreesWithTheChangesOfAScheduledRun()
    {
        using var job = new JobBench();
        job.Succeed(JobBench.Cliques((0, 9), (20, 5), (40, 4)));
        job.Succeed(JobBench.Cliques((0, 5), (5, 4), (21, 6), (60, 3)));
        string older = Path.Combine(job.Output, job.Runs[0]), newer = Path.Combine(job.Output, "latest");
        JsonNode diff = JsonNode.Parse(CliProcess.Run("diff", older, newer, "--json").Succeeded().Out);

        string[] columns = ["lineage_id", "change", "previous_community_id", "community_id"];
        Assert.Equal(
            DuckDb.Lines($"select {string.Join(',', columns)} from '{newer}/changes.parquet'"),
            diff["changes"].AsArray()
                .Select(row => string.Join(' ', columns.Select(column => (string)row[column] ?? "null"))));
        Assert.Equal("""["25","26"] ["20"]""",
            $"{diff["changes"][0]["joined"].ToJsonString()} {diff["changes"][0]["left"].ToJsonString()}");
        Assert.Equal((1, 0), ((int)diff["counts"]["split"], (int)diff["counts"]["merged"]));
    }

    [Fact]
    public void ItComparesPlainRunsAndRefusesADamagedOne()
    {
        using var folder = new TempFolder();
        new RunJob(new() { Inputs = [folder.Write("a.txt", JobBench.Cliques((1, 4)))], Output = folder["a"] }).Run();
        new RunJob(new() { Inputs = [folder.Write("b.txt", JobBench.Cliques((1, 5)) + "1 x\n")], Output = folder["b"] })
            .Run();

        Assert.Matches(@"grew +\w+ +4 +\w+ +5 +0\.80\n\n0 same, 1 grew",
            CliProcess.Run("diff", folder["a"], folder["b"]).Succeeded().Out);

        File.Copy(folder["a/members.parquet"], folder["b/members.parquet"], overwrite: true);
        var (code, _, error) = CliProcess.Run("diff", folder["a"], folder["b"]);
        Assert.Equal(2, code);
        Assert.Contains("members.parquet", error);
    }
}
