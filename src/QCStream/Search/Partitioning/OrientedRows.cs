using System.Runtime.CompilerServices;
using QCStream.Graphs;

namespace QCStream.Search.Partitioning;

/// <summary>A <see cref="OrientedGraph"/> for code that is generic over a graph's rows.</summary>
internal readonly struct OrientedRows(OrientedGraph graph) : IRows
{
    public static bool IsOriented => true;

    public static bool IsSorted => false;

    public int VertexCount => graph.VertexCount;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Degree(int v) => graph.Degree(v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Later(int v) => graph.Later(v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Earlier(int v) => graph.Earlier(v);

    public void PrefetchLater(ReadOnlySpan<int> vertices) => graph.PrefetchLater(vertices);
}
