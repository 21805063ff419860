using QCStream.Benchmarks.Tables;
using QCStream.Models;
using QCStream.Search.Solvers.Catalog;

namespace QCStream.Benchmarks;

/// <summary>Each solver's mean size with <c>--whole-graph</c> at fixed steps; docs/performance.md sums it up.</summary>
internal static class SolverTable
{
    private const int Seeds = 5;
    private const int Steps = 300_000;

    private static readonly Case[] QuasiCliques =
    [
        Edge("brock800_3", 0.8m, 94),
        Edge("C500.9", 0.999m, 58),
        Edge("C1000.9", 0.95m, 222),
        Edge("frb40-19-1", 0.999m, 40),
        Edge("san400_0.7_3", 0.95m, 40),
        Edge("Harvard500", 0.5m, 37),
        Edge("California", 0.7m, 14),
        new("brock200_2", "λ = γ = 1", new() { Gamma = 1, Lambda = 1 }, 12),
    ];

    private static readonly Case[] Plexes =
        [Plex("C1000.9", 2, 82), Plex("gen400_p0.9_65", 2, 74), Plex("san400_0.7_2", 3, 47), Plex("wiki-Vote", 3, 24)];

    public static int Run(string[] options)
    {
        if (options is not [string folder] || !Directory.Exists(folder))
        {
            Console.Error.WriteLine("Usage: solvers FOLDER, where FOLDER holds these:");
            Console.Error.WriteLine(string.Join(' ', QuasiCliques.Union(Plexes).Select(row => row.Graph).Distinct()));
            return 2;
        }

        Print("Quasi-cliques", QuasiCliques, folder);
        Print("Plexes", Plexes, folder);
        return 0;
    }

    private static void Print(string title, Case[] cases, string folder)
    {
        string[] solvers = [.. cases.SelectMany(known => known.Solvers).Distinct()];
        Markdown.Table(title, ["Graph", "Best known", .. solvers.Select(solver => $"`{solver}`")]);
        foreach (Case known in cases)
        {
            if (Directory.EnumerateFiles(folder, known.Graph + ".*", SearchOption.AllDirectories).Min() is not { } path)
            {
                Console.Error.WriteLine($"{folder} has no file of {known.Graph}; its row is left out.");
                continue;
            }

            using var graph = Graph.Open(path);
            var cells = solvers.Select(solver => known.Solvers.Contains(solver) ? MeanSize(graph, known, solver) : "");
            Markdown.Row([$"{known.Graph}, {known.Label}", $"{known.Best}", .. cells]);
        }
    }

    private static string MeanSize(Graph graph, Case known, string solver) => Markdown.Figure(
        Enumerable.Range(1, Seeds).Average(seed => graph.Search(known.Options with
        {
            Solver = solver,
            WholeGraph = true,
            AllowDisconnected = true,
            Top = 1,
            MaxSteps = Steps,
            Target = known.Best,
            Seed = seed,
        }).Communities.Sum(found => found.Size)),
        "0.#");

    private static Case Edge(string graph, decimal gamma, int best) =>
        new(graph, $"γ {gamma}", new() { Gamma = gamma }, best);

    private static Case Plex(string graph, int k, int best) =>
        new(graph, $"k {k}", new() { Model = CommunityModel.Plex, K = k }, best);

    private sealed record Case(string Graph, string Label, SearchOptions Options, int Best)
    {
        public IEnumerable<string> Solvers => SolverCatalog.Fitting(Model.Of(Options));
    }
}
