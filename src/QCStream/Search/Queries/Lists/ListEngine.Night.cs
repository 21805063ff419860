using QCStream.Runtime;

namespace QCStream.Search.Queries.Lists;

/// <summary>How the loop continues an earlier list.</summary>
internal sealed partial class ListEngine
{
    /// <summary>
    /// The rules and a refill undo each other only where communities overlap, and then for a turn or two. Following
    /// the changes takes a turn for each link of the longest chain.
    /// </summary>
    private const int MostTurns = 64;

    /// <summary>What closing the sizes again may take for each new edge: several times what the search does.</summary>
    private const long StepsPerAdded = 100;

    /// <summary>What a search gains is kept overnight, so one night needs only a part of its patience.</summary>
    private const int NightsPerStall = 4;

    private readonly Night? night;

    // Whether the pass looks only around the changes.
    private bool isLocal;
    private bool hasCarried;

    /// <summary>Whether the pass can tell that nothing is left.</summary>
    private bool CoversGraph => anchors.AreAll || (isLocal && night!.Previous.Floor == 0);

    /// <summary>
    /// Whether the gap between rank 1 and the bound is no wider than the earlier run left it, with the same patience.
    /// </summary>
    private bool IsProvedAsBefore => night is { MayImprove: false, Previous: var previous }
        && Bound - BestSize <= previous.UpperBound - previous.BestSize;

    /// <summary>
    /// Whether the earlier run left this size open, so that only a sweep of the whole graph could close it.
    /// </summary>
    private bool IsLeftOpen(int size) =>
        isLocal && !IsSmall && !night!.MayImprove && !(night.Previous.BoundAbove(size) <= size);

    private void BeginLocalPass()
    {
        anchors.Take(night!.Anchors);
        (isLocal, chosenFor) = (true, options.Top);
        pass = new ListPass(request, log, anchors.Graph, anchors.Regions, Math.Max(Bound, options.MinSize));
        BeginRankProof(state.SizeBounds, state.Communities);
        night.Begin(pass, state.Communities.Concat(request.Hints), Limits);
    }

    /// <summary>
    /// Closes again, around the changes, the sizes that the earlier run had closed. That is brief, and may spare the
    /// prover all its work on rank 1.
    /// </summary>
    private void ProveAgain()
    {
        if (night?.Previous.Added is not { } added || !MayProve || log.Searched < 1 || IsCut)
        {
            return;
        }

        if (!hasCarried)
        {
            using var stage = request.Clock.Enter(Stage.Prove);
            night.CarryProofs(pass!, rankProof!, ListedSizes().Select(listed => listed.Size), Bound);
            hasCarried = true;
        }

        CloseRanks(ProofTuning.Ranks.LeastTurn + (StepsPerAdded * added.Count), takesFirst: true, stop.Token);
    }

    /// <summary>True if the list has changed so that there may be room for more.</summary>
    private bool SettleNight()
    {
        if (night is null)
        {
            return false;
        }

        if (night.Settle(pass!, Limits))
        {
            return true;
        }

        // A full list whose end has fallen may now take in communities from anywhere.
        bool hasFallen = isLocal && Floor < night.Previous.Floor && !IsCut;
        if (hasFallen)
        {
            StartPass(options.Top, options.MinSize - 1);
            List();
        }

        return hasFallen;
    }
}
