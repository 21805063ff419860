using System.Text.Json;
using QCStream.Runs.Around;
using QCStream.Runtime;

namespace QCStream.Tests.Around;

public sealed class AroundCommandTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly string edges;

    /// <summary>A clique of 0 to 9, which 10 touches with seven edges and 11 with one; and a triangle.</summary>
    public AroundCommandTests() => edges = folder.Write("edges.txt", string.Concat(
        TestGraph.Clique(0, 10).Concat(Enumerable.Range(0, 7).Select(v => (U: v, V: 10))).Append((U: 0, V: 11))
            .Concat(TestGraph.Clique(20, 3)).Select(edge => $"{edge.U} {edge.V}\n")));

    [Fact]
    public void One_question_is_answered_in_words_or_as_json()
    {
        string summary = CliProcess.Run("around", edges, "--vertex", 10, "--vertex", 0).Succeeded().Out;
        Assert.Contains("11 vertices, optimal", summary);
        Assert.Contains("10 is a loose member: it touches 7 of the other 10", summary);
        Assert.Equal((2, 11), (summary.Split("loose").Length, summary.Split("Vertex\n")[1].Count(c => c == '\n')));

        string printed = CliProcess.Run("around", "--vertex", 11, edges, "--json").Succeeded().Out;
        var json = JsonDocument.Parse(printed).RootElement;
        Assert.Equal(("11", 0.7m, JsonValueKind.Null, 2), (json.GetProperty("query")[0].GetString(),
            json.GetProperty("model").GetProperty("lambda").GetDecimal(), json.GetProperty("best").ValueKind,
            json.GetProperty("upper_bound").GetInt32()));
    }

    [Theory]
    [InlineData("--vertex 010", "--vertex '010' is not in the graph; did you mean '10'?")]
    [InlineData("--json", "either --vertex")]
    [InlineData("--each ids.txt", "needs --out")]
    [InlineData("--vertex 1 --top 5", "--top is not an option")]
    public void Misuse_exits_with_2(string arguments, string message)
    {
        CliResult result = CliProcess.Run(["around", edges, .. arguments.Split(' ')]);
        Assert.Equal(2, result.Code);
        Assert.Contains(message, result.Error);
    }

    [Fact]
    public void Each_id_gets_one_row_and_each_community_its_members_once()
    {
        CliResult Each(string ids) =>
            CliProcess.Run("around", edges, "--each", folder.Write("ids.txt", ids), "--out", folder["out"]);
        string[] Rows() => DuckDb.Lines($"""
            select typeof(query), query, size, upper_bound, optimal, (select count(*) || '/' || sum(inner_degree)
                from '{folder["out"]}/members.parquet' m where m.community_id = a.community_id) as members
            from read_parquet('{folder["out"]}/around.parquet', file_row_number = true) a order by file_row_number
            """);

        Assert.Contains("lacks 1 of the ids", Each("\uFEFF21\r\n3\n\n 4 \n11\n99\n3\n").Succeeded().Error);
        Assert.Equal(
        [
            "BIGINT 21 3 3 True 3/6", "BIGINT 3 11 11 True 11/104", "BIGINT 4 11 11 True 11/104",
            "BIGINT 11 null 2 null null", "BIGINT 99 null null null null",
        ], Rows());

        // A second result replaces the first, a failure leaves it, and the user's files stay.
        folder.Write("out/mine.txt", "mine");
        Each("id\n20\n").Succeeded();
        Assert.Equal(2, Each("20\n\0\n").Code);
        Assert.Equal(["VARCHAR id null null null null", "VARCHAR 20 3 3 True 3/6"], Rows());
        Assert.Equal(["around.json", "around.parquet", "members.parquet", "mine.txt"],
            Directory.GetFileSystemEntries(folder["out"]).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void Many_batches_give_the_same_tables_on_any_threads_and_replace_no_run()
    {
        const int Triangles = 1500;
        var settings = new RunSettings
        {
            Inputs = [folder.Write("many.txt", string.Concat(Enumerable.Range(0, Triangles)
                .SelectMany(i => TestGraph.Clique(3 * i, 3)).Select(edge => $"v{edge.U} v{edge.V}\n")))],
        };
        string ids = folder.Write("ids.txt", string.Concat(Enumerable.Range(0, 3 * Triangles).Select(v => $"v{v}\n")));
        string[] Tables(int threads)
        {
            string output = folder[$"{threads}"];
            new EachJob(settings with { Output = output, Limits = new() { Threads = threads } },
                ids, RunObserver.Silent).Run(default);
            return [.. Read("around"), .. Read("members")];

            string[] Read(string table) => DuckDb.Lines($"from '{output}/{table}.parquet'");
        }

        string[] one = Tables(1);
        Assert.Equal(6 * Triangles, one.Distinct().Count());
        Assert.Equal(one, Tables(3));

        SavedResult.Run(new RunSettings { Inputs = [edges], Output = folder["2"] });
        Assert.Contains("result of a run", Assert.Throws<InputException>(() => Tables(2)).Message);
    }

    public void Dispose() => folder.Dispose();
}
