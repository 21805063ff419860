namespace QCStream.Graphs;

/// <summary>A <see cref="Csr"/> for code that is generic over a graph's rows.</summary>
internal readonly struct CsrRows(Csr graph) : IRows
{
    public static bool IsOriented => false;

    public static bool IsSorted => true;

    public int VertexCount => graph.VertexCount;

    public int Degree(int v) => graph.Degree(v);

    public ReadOnlySpan<int> Later(int v) => graph.Neighbours(v);

    public ReadOnlySpan<int> Earlier(int v) => [];

    public void PrefetchLater(ReadOnlySpan<int> vertices)
    {
    }
}
