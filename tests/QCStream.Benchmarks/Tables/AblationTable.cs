using System.Diagnostics;
using QCStream.Benchmarks.Profile;
using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Runs;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;
using static QCStream.Benchmarks.Tables.Markdown;

namespace QCStream.Benchmarks.Tables;

/// <summary>Shows what reduction and GP_str gain: searches in this process, with and without them.</summary>
internal static class AblationTable
{
    private static readonly Stage[] Stages = [Stage.Seed, Stage.Reduce, Stage.Partition, Stage.Solve, Stage.Merge];

    public static void Print(Bench bench)
    {
        Table("What reduction and GP_str gain",
            ["Graph", "Variant", .. Stages.Select(stage => $"{stage}"), "Whole search", "Rounds", "Members"]);
        Compare(bench.Small, "",
            ("no reduction", request => request with { Reduces = false }),
            ("one partition", request => request with { Options = request.Options with { Partitions = 1 } }));
        Compare(bench.OwnListGraph ?? bench.Files.Geometric(bench.Vertices / 10), bench.ListOptions,
            ("regions cut by a hash", request => request with { CutsArbitrarily = true }));
    }

    private static void Compare(
        string path, string options, params (string Name, Func<SearchRequest, SearchRequest> Change)[] variants)
    {
        using var workspace = new Workspace();
        using StoredGraph graph = GraphLoader.Load([path], new ReadOptions(), workspace, RunObserver.Silent, default);
        using Cores cores = CorePeel.Run(graph.Csr, workspace);
        SearchOptions search = ProfiledRun.Parse(Bench.Words(options)).Search;

        // This pays for compiling the code.
        Questions.Answer(new(graph.Csr, cores, search with { TimeLimit = ProfiledRun.WarmUpTime }, workspace))
            .Dispose();
        foreach (var (name, change) in variants.Prepend(("default", request => request)))
        {
            SearchRequest request = change(new SearchRequest(graph.Csr, cores, search, workspace));
            using SearchOutcome outcome = Questions.Answer(request);
            Row([PipelineTables.Title(path, options), name, .. Stages.Select(stage => Figure(request.Clock[stage])),
                Figure(Stopwatch.GetElapsedTime(request.ReadyAt).TotalSeconds), $"{outcome.Rounds}",
                $"{outcome.Communities.Sum(found => (long)found.Size):N0}"]);
        }
    }
}
