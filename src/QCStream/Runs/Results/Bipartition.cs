using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Runs.Results;

/// <summary>Tells whether a graph is bipartite, which explains an empty list.</summary>
internal static class Bipartition
{
    /// <summary>A breadth-first search that gives each vertex a side, and ends at the first odd cycle.</summary>
    public static bool Exists(Csr graph, Workspace workspace)
    {
        using var sides = workspace.Allocate<sbyte>(graph.VertexCount);
        using var queue = workspace.Allocate<int>(graph.VertexCount);
        for (int start = 0, head = 0, tail = 0; start < graph.VertexCount; start++)
        {
            if (sides[start] == 0)
            {
                (sides[start], queue[tail++]) = (1, start);
            }

            while (head < tail)
            {
                int vertex = queue[head++];
                foreach (int neighbour in graph.Neighbours(vertex))
                {
                    if (sides[neighbour] == sides[vertex])
                    {
                        return false;
                    }

                    if (sides[neighbour] == 0)
                    {
                        (sides[neighbour], queue[tail++]) = ((sbyte)-sides[vertex], neighbour);
                    }
                }
            }
        }

        return true;
    }
}
