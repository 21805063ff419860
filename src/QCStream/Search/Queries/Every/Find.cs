namespace QCStream.Search.Queries.Every;

internal enum FindState : byte
{
    /// <summary>To be checked and extended.</summary>
    Open,

    /// <summary>A community that no free neighbour extends.</summary>
    Grown,

    /// <summary>Grown, but a vertex of an unsettled proposal might extend it.</summary>
    Blocked,
}

/// <summary>A set that waits for its turn, in the regions' numbers.</summary>
/// <param name="turn">The size at which it is looked at next.</param>
internal readonly ref struct Find(ReadOnlySpan<int> members, string solver, int turn, FindState state = FindState.Open)
{
    public ReadOnlySpan<int> Members { get; } = members;

    public string Solver => solver;

    public int Turn => turn;

    public FindState State { get; init; } = state;

    public int Size => Members.Length;

    public bool IsGrown => State != FindState.Open;
}
