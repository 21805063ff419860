using QCStream.Runs;

namespace QCStream;

/// <summary>What a search found.</summary>
public sealed class SearchResult
{
    internal SearchResult(Findings found, bool textIds)
    {
        Communities = [.. found.Rows.Select(row => new Community(row, textIds))];
        UpperBound = found.Outcome.UpperBound;
        StoppedBy = found.Outcome.StoppedBy;
    }

    /// <summary>Largest first, each rechecked on the whole graph. It may be empty.</summary>
    public IReadOnlyList<Community> Communities { get; }

    /// <summary>Proved: no community under these options is larger.</summary>
    public int UpperBound { get; }

    /// <summary>Whether the first community is proved to be a largest one.</summary>
    public bool IsOptimal => Communities is [var best, ..] && best.Size == UpperBound;

    /// <summary>Why the search ended.</summary>
    public StopReason StoppedBy { get; }
}
