using System.Diagnostics;
using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Solvers;

namespace QCStream.Benchmarks;

/// <summary>
/// The table of docs/solvers.md: each solver alone on whole public graphs, without the pipeline's seeds and
/// reductions, until it reaches the best known size or runs out of steps.
/// </summary>
internal static class SolverTable
{
    private const int Seeds = 10;

    // The mean sizes that the papers print, after 1,000 s: three solvers of the edge model, or four of the plex model.
    private static readonly string[] EdgePapers = ["nuqclq", "nuqclq-gdi", "brkga-ls"];
    private static readonly string[] PlexPapers = ["dccplex", "dccplex-gdi", "fdts", "fdts-gdi"];

    private static readonly Case[] Cases =
    [
        Edge("brock800_3", 0.8m, 94, 94, null, 93),
        Edge("C500.9", 0.999m, 58, 58, null, 57),
        Edge("C1000.9", 0.95m, 222, 222, null, 219),
        Edge("DSJC1000.5", 0.8m, 41, 41, null, 40),
        Edge("frb40-19-1", 0.999m, 40, 40, null, 38.1),
        Edge("san400_0.7_3", 0.95m, 40, 39.6, 39.9, 38.9),
        Edge("Harvard500", 0.5m, 37, 37, null, 32.4),
        Edge("California", 0.7m, 14, 14, null, 12),
        new("brock200_2", "λ = γ = 1", Model.Edge(1, 1, false), 12, []),
        new("wiki-Vote", "λ 0.8, γ 0.9", Model.Edge(0.9m, 0.8m, false), 31, []),
        new("wiki-Vote", "degree, γ 0.75", Model.Degree(0.75m, false), 38, []),
        Plex("C1000.9", 2, 82, 81.8, 82, 81.2, 82),
        Plex("gen400_p0.9_65", 2, 74, 73.1, 73, 72, 73.1),
        Plex("brock800_1", 3, 30, 29.3, 29.9, 29.7, 29.5),
        Plex("san400_0.7_2", 3, 47, 46.4, 47, 46.1, 47),
        Plex("wiki-Vote", 3, 24),
    ];

    public static int Run(string[] options)
    {
        if (options is not [string folder, .. var only] || !Directory.Exists(folder))
        {
            Console.Error.WriteLine("Usage: solvers FOLDER [GRAPH or SOLVER...], where FOLDER holds these:");
            Console.Error.WriteLine(string.Join(' ', Cases.Select(known => known.Graph).Distinct()));
            return 2;
        }

        using var workspace = new Workspace();
        string[] solvers = Chosen([.. SolverCatalog.Names.Except(["iterqc"])], only);
        string[] graphs = Chosen([.. Cases.Select(known => known.Graph)], only);
        Console.WriteLine($"| Graph | Model | Best known | `{string.Join("` | `", solvers)}` |");
        Console.WriteLine(string.Concat(Enumerable.Repeat("|---", solvers.Length + 3)) + "|");
        foreach (Case known in Cases.Where(known => graphs.Contains(known.Graph)))
        {
            if (Directory.EnumerateFiles(folder, known.Graph + ".*", SearchOption.AllDirectories).Min() is not { } path)
            {
                Console.Error.WriteLine($"{folder} has no file of {known.Graph}; its row is left out.");
                continue;
            }

            using var stored = GraphLoader.Load([path], new ReadOptions(), workspace, RunObserver.Silent, default);
            var graph = Subgraph.Induce(stored.Csr, [.. Enumerable.Range(0, stored.Csr.VertexCount)]);
            var cells = solvers.Select(solver =>
                SolverCatalog.Fitting(known.Model).Contains(solver) ? Measure(solver, known, graph, workspace) : "");
            Console.WriteLine($"| {known.Graph} | {known.Label} | {known.Best} | {string.Join(" | ", cells)} |");
        }

        return 0;
    }

    private static string[] Chosen(string[] all, string[] only) =>
        all.Any(only.Contains) ? [.. all.Intersect(only)] : all;

    private static string Measure(string name, Case known, Subgraph graph, Workspace workspace)
    {
        var runs = new (int Size, double Milliseconds)[Seeds];
        workspace.Pool.For(Seeds, (_, seed) =>
        {
            // A step on a large graph costs several times as much.
            ISolver solver = SolverCatalog.Create(name, new Dictionary<string, double>());
            var task = new SearchTask(graph, known.Model, Rng.Derive(1, seed))
            {
                MaxSteps = graph.Count <= 1000 ? 1_000_000 : 200_000,
                Target = known.Best,
                Variant = seed,
            };
            solver.Search(task with { MaxSteps = 5000 });
            long start = Stopwatch.GetTimestamp();
            runs[seed] = (solver.Search(task).Members.Length, Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        });

        double size = runs.Average(run => run.Size), time = runs.Average(run => run.Milliseconds);
        string paper = known.Papers.GetValueOrDefault(name) is { } mean ? $" [{mean}]" : "";
        return $"{size:0.#}{paper}<br>{time.ToString(time < 10 ? "0.0" : "0", null)} ms";
    }

    private static Case Edge(string graph, decimal gamma, int best, params double?[] means) =>
        new(graph, $"γ {gamma}", Model.Edge(gamma, connected: false), best, EdgePapers.Zip(means).ToDictionary());

    private static Case Plex(string graph, int k, int best, params double?[] means) =>
        new(graph, $"k {k}", Model.Plex(k, false), best, PlexPapers.Zip(means).ToDictionary());

    private sealed record Case(string Graph, string Label, Model Model, int Best, Dictionary<string, double?> Papers);
}
