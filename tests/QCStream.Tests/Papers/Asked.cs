using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;
using QCStream.Search.Queries.Largest;

namespace QCStream.Tests.Papers;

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

    /// <summary>Plans for two shards, solves the items briefly and merges their finds.</summary>
    public static Asked InSteps(TestGraph graph, SearchOptions options) => Of(graph, options, request =>
    {
        var items = Questions.Plan(request, 2).Select(item => item with
        {
            Sites = [.. item.Sites.Select(site => site with { Patience = 100 })],
            Leftovers = item.Leftovers with { Patience = 500 },
        });
        Harvest harvest = new SolveStage(options, request.Workspace)
            .Run([.. items.Select(item => (Func<WorkItem>)(() => item))], long.MaxValue, int.MaxValue, default);
        return request with { FirstRound = harvest.Found };
    });

    /// <summary>The state at each checkpoint of a run.</summary>
    public static List<byte[]> Checkpoints(TestGraph graph, SearchOptions options)
    {
        List<byte[]> saved = [];
        Of(graph, options, request => request with { Checkpoint = save => saved.Add(save.ToBytes()) });
        return saved;
    }
}
