namespace QCStream.Search.Queries.Lists;

/// <summary>How the loop continues an earlier list.</summary>
internal sealed partial class ListEngine
{
    /// <summary>
    /// The rules and a refill undo each other only where communities overlap, and then for a turn or two. Following
    /// the changes takes a turn for each link of the longest chain.
    /// </summary>
    private const int MostTurns = 64;

    private readonly Night? night;

    // Whether the pass looks only around the changes.
    private bool isLocal;

    /// <summary>Whether the pass can tell that nothing is left.</summary>
    private bool CoversGraph => anchors.AreAll || (isLocal && night!.Previous.Floor == 0);

    /// <summary>
    /// Whether the gap between rank 1 and the bound is no wider than the earlier run left it, with the same patience.
    /// </summary>
    private bool IsProvedAsBefore => night is { MayImprove: false, Previous: var previous }
        && Bound - BestSize <= previous.UpperBound - previous.BestSize;

    private void BeginLocalPass()
    {
        anchors.Take(night!.Anchors);
        (isLocal, chosenFor) = (true, options.Top);
        pass = new ListPass(request, log, anchors.Graph, anchors.Regions, Math.Max(Bound, options.MinSize));
        BeginRankProof(state.SizeBounds, state.Communities);
        night.Begin(pass, state.Communities.Concat(request.Hints), Limits);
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
