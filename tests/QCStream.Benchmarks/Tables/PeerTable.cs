using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Runtime;
using static QCStream.Benchmarks.Tables.GraphFiles;
using static QCStream.Benchmarks.Tables.Markdown;

namespace QCStream.Benchmarks.Tables;

/// <summary>Times other programs as black boxes, each on the format that it reads. Converting is not timed.</summary>
internal static class PeerTable
{
    public const string Help = "A folder with any of: pigo EDGES.txt, which loads a symmetric CSR; "
        + "iterqc GRAPH.bin GAMMA; kpex GRAPH.bin K.";

    public static void Print(Bench bench)
    {
        string? Find(string name) => bench.Peers?.GetFiles(name).FirstOrDefault()?.FullName;
        if (Find("pigo") is { } pigo)
        {
            Loading(bench, pigo);
        }

        string geometric = bench.Files.Geometric(bench.Vertices / 10);
        (string Peer, string Graph, string Value, string Options)[] proofs =
        [
            ("iterqc", bench.Small, "0.9", "--model degree --gamma"),
            ("iterqc", geometric, "0.9", "--model degree --gamma"),
            ("kpex", geometric, "3", "--model plex --k"),
            ("kpex", bench.Files.Uniform(300, 0.3m), "3", "--model plex --k"),
        ];
        foreach (var (index, (peer, graph, value, options))
            in proofs.Where(each => Find(each.Peer) is not null).Index())
        {
            if (index == 0)
            {
                Table("Proving the largest community, each from its own binary format", "Peer", "Graph", "Model",
                    "Peer, one thread", "QCStream, one thread", "Speed", $"{Environment.ProcessorCount} threads",
                    "Best / bound, stopped by", "The peer's last figures");
            }

            Execution theirs = bench.Time(Find(peer)!, Binary(bench, graph), value);
            Measured Ours(string threads) => bench.Run(bench.Stored(graph).Path,
                $"{options} {value} --top 1 --no-vertices --no-report "
                + $"--time-limit {bench.Timeout.TotalSeconds} {threads}");
            Measured one = Ours("--threads 1");
            Row(peer, NameOf(graph), $"`{options} {value}`", theirs.Time, one.Process.Time,
                Figure(theirs.Seconds / one.Process.Seconds, "0.0×"), Ours("").Process.Time, one.Answer,
                theirs.Output.Split('\n').LastOrDefault(line => line.Any(char.IsDigit)) ?? "");
        }
    }

    private static void Loading(Bench bench, string pigo)
    {
        Execution theirs = bench.Time(pigo, bench.Large);
        void Line(string name, Execution run) =>
            Row(name, run.Time, Figure(run.Seconds / theirs.Seconds, "0.00×"), run.Memory);
        Table($"From the text of {NameOf(bench.Large)}, all on {Environment.ProcessorCount} cores",
            "Program", "Time", "Against PIGO", "Peak private memory");
        Line("PIGO, which only loads it", theirs);
        Line("`qcstream ingest`, which also stores it", bench.Stored(bench.Large).Ingest);
        Line("`qcstream run`", bench.Run(bench.Large).Process);
    }

    private static string Binary(Bench bench, string graph) => bench.Files.Create($"{NameOf(graph)}.bin", file =>
    {
        using var workspace = new Workspace();
        using var stored = GraphLoader.Load([graph], new ReadOptions(), workspace, RunObserver.Silent, default);
        WriteBinary(stored.Csr, file);
    });

    /// <summary>32-bit integers: 4, the vertices, twice the edges, each degree, each neighbour list.</summary>
    private static void WriteBinary(Csr graph, Stream file)
    {
        int[] head =
        [
            sizeof(int), graph.VertexCount, checked((int)(2 * graph.EdgeCount)),
            .. Enumerable.Range(0, graph.VertexCount).Select(graph.Degree),
        ];
        file.Write(MemoryMarshal.AsBytes(head.AsSpan()));
        for (int u = 0; u < graph.VertexCount; u++)
        {
            file.Write(MemoryMarshal.AsBytes(graph.Neighbours(u)));
        }
    }
}
