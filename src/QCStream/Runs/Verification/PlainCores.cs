using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Runs.Verification;

/// <summary>
/// Core numbers by the textbook bucket peel (Batagelj and Zaveršnik), apart from the pipeline's parallel one.
/// </summary>
internal static class PlainCores
{
    public static NativeArray<int> Of(Csr graph, Workspace workspace, CancellationToken cancel)
    {
        int count = graph.VertexCount, most = 0;
        for (int v = 0; v < count; v++)
        {
            most = Math.Max(most, graph.Degree(v));
        }

        using var order = workspace.Allocate<int>(count);
        using var place = workspace.Allocate<int>(count);
        using var start = workspace.Allocate<int>(most + 1L);
        var degree = workspace.Allocate<int>(count);
        for (int v = 0; v < count; v++)
        {
            start[degree[v] = graph.Degree(v)]++;
        }

        for (int d = 1; d <= most; d++)
        {
            start[d] += start[d - 1];
        }

        for (int v = 0; v < count; v++)
        {
            order[place[v] = --start[degree[v]]] = v;
        }

        for (int i = 0; i < count && !cancel.IsCancellationRequested; i++)
        {
            int level = degree[order[i]];
            foreach (int u in graph.Neighbours(order[i]))
            {
                if (degree[u] > level)
                {
                    int front = start[degree[u]--]++, other = order[front];
                    order[place[other] = place[u]] = other;
                    order[place[u] = front] = u;
                }
            }
        }

        if (cancel.IsCancellationRequested)
        {
            degree.Dispose();
            throw new OperationCanceledException(cancel);
        }

        return degree;
    }
}
