using QCStream.Search.Queries.Around;

namespace QCStream;

/// <summary>The answer to a question about some vertices. It stays valid after the graph is disposed.</summary>
public sealed class AroundResult
{
    internal AroundResult(AroundAnswer answer, Community? community) =>
        (Community, UpperBound, StoppedBy, FoundAfter) =
        (community, answer.UpperBound, answer.StoppedBy, answer.FoundAfter);

    /// <summary>The largest community found that holds all the vertices, rechecked on the graph; or null.</summary>
    public Community? Community { get; }

    /// <summary>
    /// Proved: no community that holds the vertices is larger. Below <see cref="SearchOptions.MinSize"/>, it says
    /// that there is none.
    /// </summary>
    public int UpperBound { get; }

    /// <summary>Whether the community is proved to be a largest one that holds the vertices.</summary>
    public bool IsOptimal => Community?.Size == UpperBound;

    /// <summary>Why the search ended.</summary>
    public StopReason StoppedBy { get; }

    internal double FoundAfter { get; }
}
