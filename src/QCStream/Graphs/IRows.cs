namespace QCStream.Graphs;

/// <summary>
/// A graph as neighbour lists. Structs implement it, so that code which is generic over it is compiled for each of them
/// and pays for no virtual call.
/// </summary>
internal interface IRows
{
    /// <summary>
    /// Whether the vertices have an order, usually a degeneracy order, which splits each one's neighbours into later
    /// and earlier ones. If not, <see cref="Later"/> gives all neighbours and <see cref="Earlier"/> none.
    /// </summary>
    static abstract bool IsOriented { get; }

    /// <summary>Whether each list ascends, so that a hub's list can be bisected.</summary>
    static abstract bool IsSorted { get; }

    int VertexCount { get; }

    int Degree(int v);

    ReadOnlySpan<int> Later(int v);

    ReadOnlySpan<int> Earlier(int v);

    /// <summary>Asks the cache for the later neighbours of these vertices. It may do nothing.</summary>
    void PrefetchLater(ReadOnlySpan<int> vertices);
}
