using QCStream.Search.Peeling;
using QCStream.Search.Queries;

namespace QCStream.Runs;

/// <summary>A search's outcome, which it owns, and the graph's cores, which it does not.</summary>
internal sealed record Findings(SearchOutcome Outcome, Cores Cores) : IDisposable
{
    public void Dispose() => Outcome.Dispose();
}
