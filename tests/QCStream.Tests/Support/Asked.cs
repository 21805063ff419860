using QCStream.Models;
using QCStream.Runs;
using QCStream.Runs.Cluster;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;
using QCStream.Tests.Scheduling;

namespace QCStream.Tests.Support;

/// <summary>A search's outcome, with a copy of the list that outlives its workspace.</summary>
internal sealed record Asked(Candidate[] List, SearchOutcome Outcome)
{
    public int Best => List.FirstOrDefault()?.Size ?? 0;

    public string Tables =>
        string.Join('\n', List.Select(found => $"{found.Solver} {string.Join(' ', found.Members)}"));

    public static Asked Of(
        TestGraph graph, SearchOptions options, Func<SearchRequest, SearchRequest> with = null, int threads = 1)
    {
        using var workspace = new Workspace(threads);
        using Cores cores = CorePeel.Run(graph.Csr, workspace);
        var request = new SearchRequest(graph.Csr, cores, options, workspace);
        using SearchOutcome outcome = Questions.Answer(with?.Invoke(request) ?? request);
        return new Asked([.. outcome.Communities], outcome);
    }

    /// <summary>Plans for two shards, solves them and merges their finds.</summary>
    public static Asked InSteps(TestGraph graph, SearchOptions options)
    {
        using var temp = new TempFolder();
        var folder = new PlanFolder(temp["result"]);

        // A loop on each vertex, in order, makes the file's numbers those of the graph.
        string edges = JobBench.Lines(Enumerable.Range(0, graph.Count).Select(v => (v, v)).Concat(graph.Edges));
        var settings =
            new RunSettings { Inputs = [temp.Write("edges.txt", edges)], Output = folder.Output, Search = options };
        Plan plan = PlanStep.Run(settings, 2, RunObserver.Silent, default);
        Candidate[] found =
            [.. Enumerable.Range(0, 2).SelectMany(shard => SolveStep.Run(folder, shard, new(), default))];
        Assert.NotEmpty(found);
        Assert.All(found, find => Assert.True(graph.IsCommunity(Model.Of(options), find.Members)));
        return Of(graph, options, request => request with { FirstRound = found, IsSeeded = plan.HasRegions });
    }

    /// <summary>The state at each checkpoint of a run.</summary>
    public static List<byte[]> Checkpoints(TestGraph graph, SearchOptions options)
    {
        List<byte[]> saved = [];
        Of(graph, options, request => request with { Checkpoint = save => saved.Add(save.ToBytes()) });
        return saved;
    }
}
