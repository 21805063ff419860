namespace QCStream.Search.Queries.Every;

/// <summary>A set that waits for its turn, in the regions' numbers.</summary>
/// <param name="Turn">The size at which it is looked at next.</param>
/// <param name="IsGrown">Whether it is a community that no free neighbour extends.</param>
/// <param name="IsBlocked">Whether a vertex of an unsettled proposal might extend it.</param>
internal sealed record Find(int[] Members, string Solver, int Turn, bool IsGrown = false, bool IsBlocked = false)
{
    public int Size => Members.Length;

    /// <summary>The same set, to be checked and extended again.</summary>
    public Find Reopened() => this with { IsGrown = false, IsBlocked = false };
}
