namespace QCStream.Search.Queries.Lists;

internal enum FindState : byte
{
    /// <summary>To be checked and extended.</summary>
    Open,

    /// <summary>A community that no free neighbour extends.</summary>
    Grown,

    /// <summary>Grown, but a vertex of an unsettled proposal might extend it.</summary>
    Blocked,
}

/// <summary>A set that waits to be listed, in the numbers of the pass's graph.</summary>
/// <param name="priority">It is looked at when the pass has come down to this size.</param>
internal readonly ref struct Find(
    ReadOnlySpan<int> members, string solver, int priority, FindState state = FindState.Open)
{
    public ReadOnlySpan<int> Members { get; } = members;

    public string Solver => solver;

    public int Priority => priority;

    public FindState State { get; init; } = state;

    public int Size => Members.Length;

    public bool IsGrown => State != FindState.Open;
}
