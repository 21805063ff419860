using BenchmarkDotNet.Attributes;
using QCStream.Generation;
using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Benchmarks;

/// <summary>Core decomposition of a power-law graph with ten edges a vertex.</summary>
public class PeelBenchmark
{
    private Workspace Workspace { get; set; } = null!;

    private StoredGraph Graph { get; set; } = null!;

    public static IEnumerable<int> ThreadCounts => new[] { 1, Environment.ProcessorCount }.Distinct();

    [Params(1_000_000)]
    public int Vertices { get; set; }

    [ParamsSource(nameof(ThreadCounts))]
    public int Threads { get; set; }

    [GlobalSetup]
    public void Generate()
    {
        Workspace = new Workspace(Threads);
        string path = Path.GetTempFileName();
        using (var file = File.Create(path))
        {
            var generated = new PowerLawGraph(Vertices, 10L * Vertices, 100, 120, 21, 0.08m, seed: 1);
            GraphWriter.WriteEdges(generated, file, Workspace.Pool);
        }

        Graph = GraphLoader.Load([path], new ReadOptions(), Workspace, RunObserver.Silent, default);
        File.Delete(path);
    }

    [Benchmark]
    public int Peel()
    {
        using var cores = CorePeel.Run(Graph.Csr, Workspace);
        return cores.Degeneracy;
    }

    [GlobalCleanup]
    public void Release()
    {
        Graph.Dispose();
        Workspace.Dispose();
    }
}
