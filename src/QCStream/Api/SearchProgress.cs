namespace QCStream;

/// <summary>Where a search stands.</summary>
public sealed class SearchProgress
{
    internal SearchProgress(int bestSize, int upperBound, double searched, int? provingSize, TimeSpan elapsed)
    {
        (BestSize, UpperBound, Searched, ProvingSize, Elapsed) = (bestSize, upperBound, searched, provingSize, elapsed);
    }

    /// <summary>The size of the largest community so far.</summary>
    public int BestSize { get; }

    /// <summary>No community is larger.</summary>
    public int UpperBound { get; }

    /// <summary>The share of the first pass over the graph that is done.</summary>
    public double Searched { get; }

    /// <summary>The size whose ranks are being proved, or null before the ranks below the first are.</summary>
    public int? ProvingSize { get; }

    /// <summary>The time since the search was called.</summary>
    public TimeSpan Elapsed { get; }
}
