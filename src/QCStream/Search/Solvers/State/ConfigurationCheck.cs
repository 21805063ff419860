using QCStream.Graphs;

namespace QCStream.Search.Solvers.State;

/// <summary>
/// Configuration checking with dynamic thresholds: a removed vertex may return once threshold(v) of its neighbours
/// have been added. Only threshold − confChange of the blocked vertices is kept, so an addition visits few.
/// </summary>
/// <param name="bound">A threshold above this falls back to 1 (BoundedCC).</param>
internal sealed class ConfigurationCheck(int bound = int.MaxValue)
{
    private readonly int[] threshold = GC.AllocateUninitializedArray<int>(Subgraph.MaxVertices);
    private readonly int[] wait = GC.AllocateUninitializedArray<int>(Subgraph.MaxVertices);
    private readonly VertexSet touched = new();
    private Subgraph graph = null!;

    public VertexSet Blocked { get; } = new();

    public void Reset(Subgraph subgraph)
    {
        graph = subgraph;
        threshold.AsSpan(0, graph.Count).Fill(1);
        Blocked.Clear(graph.Words);
    }

    public void Added(int v)
    {
        threshold[v] = threshold[v] >= bound ? 1 : threshold[v] + 1;
        Blocked.Remove(v);
        touched.Intersect(Blocked, graph.Row(v));
        Span<ulong> blocked = Blocked.Bits;
        foreach (int u in touched.List())
        {
            blocked[u >> 6] ^= (--wait[u] == 0 ? 1UL : 0) << u;
        }
    }

    public void Removed(int v)
    {
        wait[v] = threshold[v];
        Blocked.Add(v);
    }
}
