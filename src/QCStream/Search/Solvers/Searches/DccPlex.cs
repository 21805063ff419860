using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Searches;

/// <summary>
/// A reconstruction of DCCplex (Chen et al., "Local Search with Dynamic-Threshold Configuration Checking and
/// Incremental Neighborhood Updating for Maximum k-plex Problem"), from its summaries in later papers.
/// Known: a vertex may enter once threshold(v) neighbours were added since it left, and each of its own additions
/// raises that threshold, without a cap. Assumed: the moves and depth of FD-TS, random choice among the allowed,
/// thresholds reset at each restart, and swaps that count as no addition.
/// </summary>
internal sealed class DccPlex(SearchRun run, SolverParameters parameters)
    : PlexSearch(run, parameters.Whole("dccplex.depth"))
{
    private readonly ConfigurationCheck check = new();

    protected override void Restart() => check.Reset(Run.State.Graph);

    protected override void FindAllowed(VertexSet result) => result.Subtract(Run.State.Outside, check.Blocked);

    protected override void Added(int v) => check.Added(v);

    protected override void SwappedOut(int v, int candidates) => check.Removed(v);

    protected override void PressedOut(int v) => check.Removed(v);
}
