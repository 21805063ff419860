using QCStream.Graphs;

namespace QCStream.Tests.Support;

/// <summary>A graph oriented by its numbers, with lists that descend.</summary>
internal readonly struct UnsortedRows(TestGraph graph) : IRows
{
    private readonly int[][] later =
        [.. graph.Rows.Select((row, v) => row.Where(u => u < v).OrderDescending().ToArray())];

    private readonly int[][] earlier =
        [.. graph.Rows.Select((row, v) => row.Where(u => u > v).OrderDescending().ToArray())];

    public static bool IsOriented => true;

    public static bool IsSorted => false;

    public int VertexCount => graph.Count;

    public int Degree(int v) => later[v].Length + earlier[v].Length;

    public ReadOnlySpan<int> Later(int v) => later[v];

    public ReadOnlySpan<int> Earlier(int v) => earlier[v];

    public void PrefetchLater(ReadOnlySpan<int> vertices)
    {
    }
}

/// <summary>A graph oriented by its numbers the other way, so that the first have long lists, which ascend.</summary>
internal readonly struct SortedRows(TestGraph graph) : IRows
{
    public static bool IsOriented => true;

    public static bool IsSorted => true;

    public int VertexCount => graph.Count;

    public int Degree(int v) => graph.Csr.Degree(v);

    public ReadOnlySpan<int> Later(int v) => graph.Csr.Neighbours(v)[Earlier(v).Length..];

    public ReadOnlySpan<int> Earlier(int v) => graph.Csr.Neighbours(v)[..~graph.Csr.Neighbours(v).BinarySearch(v)];

    public void PrefetchLater(ReadOnlySpan<int> vertices)
    {
    }
}
