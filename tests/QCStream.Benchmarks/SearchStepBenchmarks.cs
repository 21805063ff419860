using BenchmarkDotNet.Attributes;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Solvers;
using QCStream.Search.Solvers.Catalog;

namespace QCStream.Benchmarks;

/// <summary>The cost of one step of each solver, on a random graph of density 0.9 like DIMACS's C family.</summary>
[MemoryDiagnoser]
public class SearchStepBenchmarks
{
    private const int Steps = 50_000;

    private ISolver solver = null!;
    private SearchTask task;

    [Params("auto", "nuqclq", "brkga-ig", "brkga-ls", "rls", "dls", "fdts", "dccplex")]
    public string Solver { get; set; } = "";

    [Params(250, 1000)]
    public int Vertices { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var rng = new Rng(1);
        int words = Subgraph.WordsFor(Vertices);
        var bits = new ulong[Vertices * words];
        for (int u = 0; u < Vertices; u++)
        {
            for (int v = 0; v < u; v++)
            {
                if (rng.NextDouble() < 0.9)
                {
                    Bitset.Add(bits.AsSpan(u * words), v);
                    Bitset.Add(bits.AsSpan(v * words), u);
                }
            }
        }

        Model model = SolverCatalog.Fitting(Model.Edge(0.95m)).Contains(Solver) ? Model.Edge(0.95m) : Model.Plex(2);
        solver = SolverCatalog.Create(Solver, new Dictionary<string, double>());
        task = new SearchTask(new Subgraph([.. Enumerable.Range(0, Vertices)], bits), model, 1) { MaxSteps = Steps };
    }

    [Benchmark(OperationsPerInvoke = Steps)]
    public int Step() => solver.Search(task).Members.Length;
}
