using QCStream.Search.Queries;
using QCStream.Search.Queries.Lists;
using QCStream.Search.Queries.Papers;

namespace QCStream.Runs;

/// <summary>
/// Picks the search that answers a request: a paper's method if it was asked for, or else the engine.
/// </summary>
internal static class Questions
{
    public static SearchOutcome Answer(SearchRequest request) =>
        request.Options.WholeGraph ? WholeGraphSearch.Run(request)
        : request.Options.Solver == IterQc.Name ? IterQc.Run(request)
        : ListEngine.Run(request);
}
