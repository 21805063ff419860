using QCStream.Runs;
using QCStream.Runs.Results;

namespace QCStream.Tests.Runs;

public sealed class RunJobTests : IDisposable
{
    private readonly TempFolder folder = new();

    private string Out => folder["result"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void DuckDB_recomputes_every_figure_from_the_edges()
    {
        // The hub's long row takes the binary search in counting inner degrees.
        var edges =
            TestGraph.Random(150, 0.08, seed: 3).Edges.Concat(Enumerable.Range(1, 400).Select(v => (0, v))).Distinct();
        var record =
            new RunJob(Samples.Settings(folder, edges, new() { Gamma = 0.7m, MaxSteps = 20_000 })).Run().Record;

        var expected = DuckDb.Lines($"""
            with edge as (from read_csv('{folder["edges.txt"]}', delim = ' ', header = false) t(u, v)),
            arc as (select u, v from edge union all select v, u from edge),
            member as (from '{Out}/members.parquet'),
            counted as (select a.community_id, a.inner_degree, count(*) as degree, count(b.vertex) as inside
                from member a join arc on u = a.vertex
                left join member b on b.vertex = v and b.community_id = a.community_id
                group by a.community_id, a.vertex, a.inner_degree)
            select community_id, count(*), sum(inside) // 2, sum(inside) / count(*) / (count(*) - 1), min(inside),
                sum(degree - inside),
                sum(degree - inside) / least(sum(degree), (select count(*) from arc) - sum(degree))
            from counted group by 1 having bool_and(inner_degree = inside) order by 1
            """).Select(Rounded);

        Assert.True(record.Communities > 10);
        Assert.Equal(expected, DuckDb.Lines($"""
            select community_id, size, edges, density, min_degree, boundary_edges, conductance
            from '{Out}/communities.parquet' order by 1
            """).Select(Rounded));
    }

    [Fact]
    public void The_folder_holds_the_whole_result_and_nothing_is_left_beside_it()
    {
        var result = new RunJob(Samples.Settings(folder, Samples.Cliques, new() { Gamma = 1 })).Run();

        var record = ResultFolder.ReadRecord(Out);
        Assert.Equal(result.Record.ToJson(), record.ToJson());
        Assert.Equal(
            ("complete", "proof", 3, 8), (record.Status, record.StoppedBy, record.Communities, record.UpperBound));
        Assert.Equal(["0", "1", "2", "3", "4", "5", "6", "7"], record.Best.Members);
        Assert.True(record.Best.Optimal);
        Assert.Equal(record.Seconds["total"],
            record.Seconds.Where(stage => stage.Key is not ("search" or "total")).Sum(stage => stage.Value), 1e-4);
        Assert.Equal(["1 8", "2 5", "3 4"], DuckDb.Lines($"select rank, size from '{Out}/communities.parquet'"));
        Assert.Equal(["7 8 7", "10 5 4", "31 1 1"],
            DuckDb.Lines($"select vertex, degree, core from '{Out}/vertices.parquet' where vertex in (7, 10, 31)"));
        Assert.Equal(["edges.txt", "result"], Samples.Names(folder.Root));
    }

    [Fact]
    public void Text_ids_come_back_as_written_and_the_community_id_ignores_their_type()
    {
        var settings = Samples.Settings(folder, TestGraph.Clique(8, 4));
        string asIntegers = new RunJob(settings).Run().Communities.First().Id;
        folder.Write("edges.txt", Samples.Lines(TestGraph.Clique(8, 4)) + "007 é\né 名\n名 007\n");

        var rows = new RunJob(settings).Run().Communities.ToList();

        Assert.Equal(asIntegers, rows[0].Id);
        Assert.Equal(["007", "é", "名"],
            DuckDb.Lines($"select vertex from '{Out}/members.parquet' where community_id = '{rows[1].Id}' order by 1"));
    }

    [Fact]
    public void An_empty_result_is_a_set_of_empty_tables()
    {
        var record = new RunJob(Samples.Settings(folder, [(1, 2), (2, 3)]) with { NoVertices = true }).Run().Record;

        Assert.Contains("\"best\": null", record.ToJson());
        Assert.Empty(
            DuckDb.Query($"from '{Out}/communities.parquet' join '{Out}/members.parquet' using (community_id)"));
        Assert.False(File.Exists(folder["result/vertices.parquet"]));
    }

    [Fact]
    public void A_bad_input_or_a_failed_last_check_leaves_the_earlier_result()
    {
        var settings = Samples.Settings(folder, Samples.Cliques);
        new RunJob(settings).Run();
        string[] before = Samples.Contents(Out);
        var broken = settings with { Inputs = [folder.Write("broken.txt", "1 2\n2 3\n4\n")] };
        var circular = settings with { Inputs = [folder["result/members.parquet"]] };
        var late = new RunJob(settings) { BeforePublish = () => throw new InputException("changed") };

        Assert.Contains("line 3", Assert.Throws<InputException>(() => new RunJob(broken).Run()).Message);
        Assert.Contains("replace the input", Assert.Throws<InputException>(() => new RunJob(circular).Run()).Message);
        Assert.Equal(["broken.txt", "edges.txt", "result"], Samples.Names(folder.Root));
        Assert.Throws<InputException>(() => late.Run());
        Assert.Equal(before, Samples.Contents(Out));
    }

    private static string Rounded(string line) =>
        string.Join(' ', line.Split(' ').Select((field, i) => i == 0 ? field : $"{double.Parse(field):F9}"));
}
