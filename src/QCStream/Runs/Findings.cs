using QCStream.Runs.Results;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;

namespace QCStream.Runs;

/// <summary>A search's outcome, with its communities measured. The cores belong to the graph.</summary>
internal sealed record Findings(SearchOutcome Outcome, CommunityRow[] Rows, Cores Cores);
