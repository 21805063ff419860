using static QCStream.Benchmarks.Tables.GraphFiles;
using static QCStream.Benchmarks.Tables.Markdown;

namespace QCStream.Benchmarks.Tables;

/// <summary>Times short and whole lists on three Kronecker graphs, and on a geometric graph with hubs.</summary>
internal static class HeavyCoreTable
{
    public static void Print(Bench bench)
    {
        // The largest has nearly as many edges as the large power-law graph.
        int scale = Math.Max(8, int.Log2(bench.Vertices) - 1);
        string[] graphs =
        [
            .. new[] { scale - 4, scale - 2, scale }.Select(bench.Files.Kronecker),
            bench.Files.Girg(bench.Vertices / 10),
        ];
        string? pigo = bench.Peers?.GetFiles("pigo").FirstOrDefault()?.FullName;
        Table("Graphs with hubs, from text, with `--lambda 0.7`",
            "Graph", "PIGO's load", "Top 100", "Best / bound, stopped by", "Whole list", "Peak private memory");
        foreach (string graph in graphs)
        {
            Measured top = bench.Run(graph, "--lambda 0.7");
            Measured all = bench.Run(graph, "--lambda 0.7 --top all --min-size 5");
            Row(NameOf(graph), pigo is null ? "" : bench.Time(pigo, graph).Time, top.Process.Time, top.Answer,
                all.Process.Time, all.Process.Memory);
        }
    }
}
