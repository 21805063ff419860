using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Runs.Verification;

/// <summary>
/// Tries to refute the bound on what a list leaves out. Its proof cannot be repeated without the search, but a clique
/// is a community of every model, so one greedy try from each vertex is a cheap test that never accuses falsely.
/// </summary>
internal static class RemainderCheck
{
    private const int Grain = 1 << 12;

    /// <summary>The lowest vertex from which a clique of this size grew outside the list, if any.</summary>
    public static int? FindClique(
        int size, Csr graph, Cores cores, ListCheck list, WorkerPool pool, CancellationToken cancel)
    {
        int first = int.MaxValue;
        var gate = new Lock();
        pool.ForRanges(graph.VertexCount, Grain, (_, from, to) =>
        {
            cancel.ThrowIfCancellationRequested();
            int[] open = [];
            for (int vertex = from; vertex < Math.Min(to, Volatile.Read(ref first)); vertex++)
            {
                if (cores.Core[vertex] < size - 1 || list.IsListed(vertex))
                {
                    continue;
                }

                int count = 0, position = cores.Position[vertex];
                open = open.Length > cores.Core[vertex] ? open : new int[2 * cores.Core[vertex] + 1];
                foreach (int neighbour in graph.Neighbours(vertex))
                {
                    if (!list.IsListed(neighbour) && cores.Position[neighbour] > position)
                    {
                        open[count++] = neighbour;
                    }
                }

                if (Grows(graph, open.AsSpan(0, count), size - 1))
                {
                    lock (gate)
                    {
                        first = Math.Min(first, vertex);
                    }
                }
            }
        });
        return first == int.MaxValue ? null : first;
    }

    private static bool Grows(Csr graph, Span<int> open, int lacking)
    {
        for (; lacking > 0 && open.Length >= lacking; lacking--)
        {
            var row = graph.Neighbours(open[0]);
            int kept = 0;
            foreach (int other in open[1..])
            {
                if (row.BinarySearch(other) >= 0)
                {
                    open[kept++] = other;
                }
            }

            open = open[..kept];
        }

        return lacking == 0;
    }
}
