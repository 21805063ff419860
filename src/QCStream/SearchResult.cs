using QCStream.Runs;

namespace QCStream;

/// <summary>What a search found.</summary>
public sealed class SearchResult
{
    internal SearchResult(Findings found, bool textIds)
    {
        Communities = [.. found.Rows.Select(row => new Community(row, textIds))];
        UpperBound = found.Outcome.UpperBound;
        RemainderBound = found.Outcome.RemainderBound;
        Searched = found.Outcome.Searched;
        StoppedBy = found.Outcome.StoppedBy;
    }

    /// <summary>Largest first, each rechecked on the whole graph. It may be empty.</summary>
    public IReadOnlyList<Community> Communities { get; }

    /// <summary>Proved: no community under these options is larger.</summary>
    public int UpperBound { get; }

    /// <summary>Whether the first community is proved to be a largest one.</summary>
    public bool IsOptimal => Communities is [var best, ..] && best.Size == UpperBound;

    /// <summary>
    /// Proved: no community among the vertices outside the list is larger. Below
    /// <see cref="SearchOptions.MinSize"/>, it says that the list is whole.
    /// </summary>
    public int RemainderBound { get; }

    /// <summary>The share of the first pass over the graph that was done. Below 1, the list is partial.</summary>
    public double Searched { get; }

    /// <summary>Why the search ended.</summary>
    public StopReason StoppedBy { get; }
}
