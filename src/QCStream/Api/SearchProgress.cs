namespace QCStream;

/// <summary>Where a search stands.</summary>
public sealed class SearchProgress
{
    internal SearchProgress(int bestSize, int upperBound, TimeSpan elapsed) =>
        (BestSize, UpperBound, Elapsed) = (bestSize, upperBound, elapsed);

    /// <summary>The size of the largest community so far.</summary>
    public int BestSize { get; }

    /// <summary>No community is larger.</summary>
    public int UpperBound { get; }

    /// <summary>The time since the search was called.</summary>
    public TimeSpan Elapsed { get; }
}
