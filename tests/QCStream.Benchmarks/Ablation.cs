using System.Diagnostics;
using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;
using QCStream.Search.Queries.Largest;

namespace QCStream.Benchmarks;

/// <summary>Shows what reduction and GP_str gain: a default search of each graph, with and without them.</summary>
internal static class Ablation
{
    private static readonly (string Name, bool Reduces, int? Partitions)[] Variants =
    [
        ("default", true, null),
        ("no reduction", false, null),
        ("one partition", true, 1),
        ("a partition for each site", true, int.MaxValue),
    ];

    public static int Run(string[] inputs)
    {
        Console.WriteLine("| Graph | Variant | Rank 1 | Sum of sizes | Rounds | Kernel | Groups | Seed to merge, s |");
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|");
        using var workspace = new Workspace();
        foreach (string input in inputs)
        {
            using StoredGraph graph = GraphLoader.Load([input], new ReadOptions(), workspace, RunObserver.Silent, default);
            using Cores cores = CorePeel.Run(graph.Csr, workspace);

            // The first search is not shown: it pays for compiling the code.
            foreach (var (index, (name, reduces, partitions)) in Variants.Prepend(Variants[0]).Index())
            {
                var options = new SearchOptions { Partitions = partitions };
                var request = new SearchRequest(graph.Csr, cores, options, workspace) { Reduces = reduces };
                using SearchOutcome outcome = CommunitySearch.Run(request);
                double seconds = Stopwatch.GetElapsedTime(request.ReadyAt).TotalSeconds - request.Clock[Stage.Prove];
                if (index > 0)
                {
                    int[] sizes = [.. outcome.Communities.Select(found => found.Size)];
                    Console.WriteLine(
                        $"| {Path.GetFileName(input).Split('.')[0]} | {name} | {sizes.FirstOrDefault()} | {sizes.Sum():N0} | " +
                        $"{outcome.Rounds} | {outcome.KernelVertices:N0} | {outcome.PartitionCount:N0} | {seconds:F2} |");
                }
            }
        }

        return 0;
    }
}
