using QCStream.Search.Queries.Largest;

namespace QCStream.Search.Queries;

/// <summary>Picks the search that answers a request.</summary>
internal static class Questions
{
    public static SearchOutcome Answer(SearchRequest request) => CommunitySearch.Run(request);
}
