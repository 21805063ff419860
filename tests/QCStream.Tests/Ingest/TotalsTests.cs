using QCStream.Ingest;
using QCStream.Ingest.Messages;
using QCStream.Runtime;

namespace QCStream.Tests.Ingest;

public sealed class TotalsTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", 3, null, false)]
    [InlineData("", null, 0.6, false)]
    [InlineData("", 2, 0.3, true)]
    [InlineData("user ", 4, null, true)]
    [InlineData("user ", null, 1.0, false)]
    public void The_edges_are_those_whose_totals_in_a_dictionary_pass(
        string prefix, int? count, double? sum, bool mutual)
    {
        var random = new Random(prefix.Length + (count ?? 0));

        // Large ids wait for their codes, while small ones do not; one pair has more rows than a worker takes.
        string Id(int n) => n % 5 == 0 ? $"{prefix}{n}000000000000" : $"{prefix}{n}";
        (string U, string V, decimal Weight)[] rows = [.. Enumerable.Range(0, 150_000).Select(row =>
            random.Next(1, 5000) is var u && row % 2 == 0
                ? (Id(1), Id(2), 0.1m)
                : (Id(u), Id(Math.Max(1, u + random.Next(-5, 6))), random.Next(-2, 6) / 10m))];
        var kept = rows.GroupBy(row => string.CompareOrdinal(row.U, row.V) < 0 ? (row.U, row.V) : (row.V, row.U))
            .Where(edge => !(edge.Count() < count) && !(edge.Sum(row => row.Weight) < (decimal?)sum))
            .SelectMany(edge => edge);
        var expected = Loaded.Files([Write("kept.csv", kept)], new() { Mutual = mutual });
        var options = new ReadOptions { MinCount = count, MinWeight = sum, SumWeights = sum > 0, Mutual = mutual };

        foreach (int threads in new[] { 1, 3 })
        {
            random.Shuffle(rows);
            using var workspace = new Workspace(threads, threads == 3 ? Workspace.Overhead(3) : null, folder.Root);
            var loaded =
                Loaded.Of(GraphLoader.Load([Write("log.csv", rows)], options, workspace, RunObserver.Silent, default));

            Assert.Equal(
                (expected.Fingerprint, expected.Duplicates, expected.SelfLoops),
                (loaded.Fingerprint, loaded.Duplicates, loaded.SelfLoops));
        }
    }

    [Theory]
    [InlineData("0.1 0.7 0.2", 1, true)]
    [InlineData("0.1 0.2", 0.30000000000000004, false)]
    [InlineData("1e300 1 -1e300", 1, true)]
    [InlineData("1e308 1e308 -1e308 -1e308", 1, false)]
    [InlineData("Infinity -5", 1, true)]
    [InlineData("1e-20 1", 1, true)]
    [InlineData("-1e-20 1", 1, false)]
    public void A_sum_is_that_of_the_decimals_as_written(string weights, double least, bool reaches)
    {
        string log = "source,target,weight\n8,9,1e9\n" + string.Concat(weights.Split(' ').Select(w => $"1,2,{w}\n"));

        var loaded = Loaded.Text(log, options: new() { MinWeight = least, SumWeights = true });

        Assert.Equal(reaches ? "1~2 8~9" : "8~9", loaded.Edges);
    }

    [Fact]
    public void Parquet_floats_are_summed_as_they_were_written()
    {
        DuckDb.Query($"""
            copy (select range % 2 as source, 5 as target, 0.7::float as weight from range(19))
            to '{folder["log.parquet"]}'
            """);

        Assert.Equal("0~5", Loaded.Files([folder["log.parquet"]], new() { MinWeight = 7, SumWeights = true }).Edges);
    }

    [Theory]
    [InlineData("g.mtx", "%%MatrixMarket matrix coordinate real general\n4 4 3\n1 2 60\n2 1 60\n2 3 90\n")]
    [InlineData("g.gr", "p sp 4 3\na 1 2 60\na 2 1 60\na 2 3 90\n")]
    [InlineData("g.net", "*Vertices 4\n*Arcs\n1 2 60\n2 1 60\n2 3 90\n")]
    [InlineData("g.gml", """
        graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ] edge [ source 1 target 2 weight 60 ]
        edge [ source 2 target 1 weight 60 ] edge [ source 2 target 3 weight 90 ] ]
        """)]
    [InlineData("g.csv", ",1,2,3,4\n1,0,60,0,0\n2,60,0,90,0\n3,0,0,0,0\n4,0,0,0,0\n")]
    public void Declared_vertices_stay_when_their_edges_fall_short(string name, string text)
    {
        ReadOptions[] thresholds = [new() { MinWeight = 100, SumWeights = true }, new() { MinCount = 2 }];
        foreach (ReadOptions options in thresholds)
        {
            var loaded = Loaded.Text(text, name, options);

            Assert.Equal(("1~2", "1 2 3 4"), (loaded.Edges, string.Join(' ', loaded.Ids)));
        }

        Assert.Contains("keeps all 3", Loaded.Text(text, name, new() { MinWeight = 1 }).Notices[^1]);
        Assert.Contains("no edges that reach", Loaded.Text(text, name, new() { MinWeight = 91 }).Notices[^1]);
    }

    [Fact]
    public void The_ids_of_dropped_edges_leave_no_trace()
    {
        var loaded = Loaded.Text("source,target\n10,9\n9,10\n9,bob\n", options: new() { MinCount = 2 });

        Assert.Equal(("9~10", false, 2), (loaded.Edges, loaded.AreText, loaded.Ids.Length));
    }

    [Fact]
    public void Both_sides_of_a_matrix_stay_declared()
    {
        const string Text = "%%MatrixMarket matrix coordinate real general\n2 3 3\n1 2 1\n1 2 1\n2 1 1\n";

        var loaded = Loaded.Text(Text, "g.mtx", new() { MinCount = 2 });

        Assert.Equal(("c2~r1", 5), (loaded.Edges, loaded.Ids.Length));
    }

    [Fact]
    public void What_makes_no_sense_or_leaves_nothing_is_refused()
    {
        static string Error(ReadOptions options) =>
            Assert.Throws<InputException>(() => ReadOptionText.Validate(options)).Message;

        Assert.Contains("Add --min-weight", Error(new() { SumWeights = true }));
        Assert.Contains("Add --min-weight", Error(new() { Weight = "amount" }));
        Assert.Contains("at least 1", Error(new() { MinCount = 0 }));
        Assert.Contains("different weights", Error(new() { MinWeight = 1, Weight = "3", Columns = "1,2,4" }));
        Assert.Contains(
            "together reach --min-count",
            Loaded.Error(() => Loaded.Text("1 2\n2 3\n", options: new() { MinCount = 2 })));
    }

    private string Write(string name, IEnumerable<(string U, string V, decimal Weight)> rows) => folder.Write(
        name, "source,target,weight\n" + string.Concat(rows.Select(row => $"{row.U},{row.V},{row.Weight}\n")));
}
