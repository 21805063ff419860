using QCStream.Graphs;

namespace QCStream.Search.Solvers.State;

/// <summary>Forbids vertices to move for a number of steps.</summary>
internal sealed class TabuList
{
    // The clock is wound back at this time, so that it and the longest tenure fit 16 bits together.
    private const int Horizon = Subgraph.MaxVertices - 1;

    private readonly Scores freeAt = new();
    private int now;

    public void Reset(Subgraph graph)
    {
        freeAt.Reset(graph.Words);
        now = 0;
    }

    /// <summary>Forbids the vertex during the rest of this step and the next <paramref name="tenure"/>.</summary>
    public void Forbid(int v, int tenure) => freeAt[v] = (short)(now + 1 + Math.Min(tenure, Horizon));

    /// <summary>Those of the vertices that may move; true if any may.</summary>
    public bool Filter(VertexSet among, VertexSet result) => freeAt.AtMost(now, among, result);

    public void Tick()
    {
        if (++now == Horizon)
        {
            foreach (ref short time in freeAt.Values)
            {
                time = (short)Math.Max(0, time - now);
            }

            now = 0;
        }
    }
}
