using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Search.Queries;

/// <summary>
/// A finished list of an earlier graph under the same options, and how the graph has changed since. 
/// </summary>
internal sealed record PreviousList : IDisposable
{
    /// <summary>
    /// Searching around one new edge costs about as much as so many edges do in a pass over the whole graph. Up to the
    /// second figure either way is brief, and the third keeps what is found around the changes within the heap.
    /// </summary>
    private const int EdgesPerAdded = 128, FewAdded = 256, ManyAdded = 1 << 21;

    /// <summary>The communities that still qualify, by rank.</summary>
    public required CommunityList Intact { get; init; }

    /// <summary>Of <see cref="Intact"/>.</summary>
    public required CommunityIndex Index { get; init; }

    /// <summary>The vertices that gained or lost an edge, as a bitset.</summary>
    public required NativeArray<ulong> Touched { get; init; }

    /// <summary>Those, and the vertices that went with their last edge.</summary>
    public required int TouchedCount { get; init; }

    /// <summary>
    /// Every new edge, and perhaps others between touched vertices. Null beyond <see cref="MostAdded"/>.
    /// </summary>
    public required List<(int U, int V)>? Added { get; init; }

    public required int BestSize { get; init; }

    public required int UpperBound { get; init; }

    public required int RemainderBound { get; init; }

    /// <summary>The size of the last rank if the list was full, and otherwise 0.</summary>
    public required int Floor { get; init; }

    /// <summary>For each size of the list, largest first, the bound of its ranks.</summary>
    public required (int Size, int Bound)[] SizeBounds { get; init; }

    /// <summary>What is left of the communities that no longer qualify, with the sizes that they had.</summary>
    public required (int[] Members, int Size)[] Broken { get; init; }

    /// <summary>With more new edges than this, a pass over the whole graph is the cheaper way.</summary>
    public static int MostAdded(Csr graph) => (int)Math.Clamp(graph.EdgeCount / EdgesPerAdded, FewAdded, ManyAdded);

    /// <summary>The bound on what the earlier communities above this size left possible, if one was proved.</summary>
    public int? BoundAbove(int size) =>
        Array.FindIndex(SizeBounds, listed => listed.Size <= size) is >= 0 and var at ? SizeBounds[at].Bound : null;

    public bool IsIntact(ReadOnlySpan<int> members) => Index.Find(members) >= 0;

    public bool IsTouched(ReadOnlySpan<int> members) => Bitset.ContainsAny(Touched.Span, members);

    public void Dispose()
    {
        Index.Dispose();
        Intact.Dispose();
        Touched.Dispose();
    }
}
