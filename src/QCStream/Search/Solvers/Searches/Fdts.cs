using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Searches;

/// <summary>
/// FD-TS, after Zhou and Hao, "Frequency-driven tabu search for the maximum s-plex problem": the moves of
/// <see cref="PlexSearch"/>, with a tabu on re-entry that an addition may break for a new local best.
/// It follows a description of the authors' program, since the paper was not available; the paper may randomise the
/// tenures. A press never evicts the pressed vertex.
/// </summary>
internal sealed class Fdts(SearchRun run, SolverParameters parameters) : PlexSearch(run, parameters.Whole("fdts.depth"))
{
    private readonly int swapTenure = parameters.Whole("fdts.swap-tenure");
    private readonly int pressTenure = parameters.Whole("fdts.press-tenure");
    private readonly TabuList tabu = new();

    protected override void Restart() => tabu.Reset(Run.State.Graph);

    protected override void FindAllowed(VertexSet result)
    {
        tabu.Tick();
        tabu.Filter(Run.State.Outside, result);
    }

    protected override bool Aspires() => Run.State.Size >= Run.RoundBestSize;

    protected override void SwappedOut(int v, int candidates) => tabu.Forbid(v, swapTenure + candidates);

    protected override void PressedOut(int v) => tabu.Forbid(v, pressTenure);
}
