using QCStream.Search.Queries.Every;
using QCStream.Search.Queries.Largest;
using QCStream.Search.Queries.Papers;

namespace QCStream.Search.Queries;

/// <summary>Picks the search that answers a request.</summary>
internal static class Questions
{
    public static SearchOutcome Answer(SearchRequest request) =>
        request.Options.WholeGraph ? WholeGraphSearch.Run(request)
        : request.Options.Solver == IterQc.Name ? IterQc.Run(request, Pipeline)
        : Pipeline(request);

    /// <summary>Whether a cluster's shards are regions of a long list, and not the work items of a round.</summary>
    public static bool ShardsRegions(SearchOptions options) => EverySearch.IsLong(options) && !options.WholeGraph;

    /// <summary>The work of a cluster's shards, whose finds come back as the request's first round.</summary>
    public static IEnumerable<WorkItem> Plan(SearchRequest request, int shards) =>
        request.Options.WholeGraph ? WholeGraphSearch.Plan(request, shards) : CommunitySearch.Plan(request, shards);

    private static SearchOutcome Pipeline(SearchRequest request) =>
        (ExactList.Suits(request) ? ExactList.TryRun(request) : null)
        ?? (EverySearch.IsLong(request.Options) ? EverySearch.Run(request) : EverySearch.RunShort(request));
}
