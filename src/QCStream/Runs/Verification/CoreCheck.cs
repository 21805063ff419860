using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Runs.Verification;

/// <summary>
/// Certifies core numbers without trusting the peel that found them, in one pass on all threads. If each vertex has
/// at least its number of neighbours with that number or more, none is too high. If the numbers ascend along the order
/// and no vertex has more later neighbours than its number, none is too low: the first vertex of a k-core has k.
/// </summary>
internal static class CoreCheck
{
    private const int Grain = 1 << 12;

    // Rows are short, so their misses overlap only if later rows are asked for early.
    private const int RowsAhead = 4;

    public static bool Certifies(Cores cores, Csr graph, WorkerPool pool, CancellationToken cancel)
    {
        bool holds = Enumerable.Range(0, cores.Degeneracy + 1).All(k => cores.StartOf(k) <= cores.StartOf(k + 1));
        int deepest = 0;
        pool.ForRanges(graph.VertexCount, Grain, (_, from, to) =>
        {
            cancel.ThrowIfCancellationRequested();
            ReadOnlySpan<int> positions = cores.Position.Span;
            for (int vertex = from; vertex < to; vertex++)
            {
                foreach (int neighbour in graph.Neighbours(vertex + Math.Min(RowsAhead, to - 1 - vertex)))
                {
                    cores.Position.Prefetch(neighbour);
                }

                int core = cores.Core[vertex], position = positions[vertex], start = cores.StartOf(core);
                int asDeep = 0, later = 0;
                foreach (int neighbour in graph.Neighbours(vertex))
                {
                    int other = positions[neighbour];
                    asDeep += other >= start ? 1 : 0;
                    later += other >= position ? 1 : 0;
                }

                if (asDeep < core || later > core || position < start || position >= cores.StartOf(core + 1))
                {
                    holds = false;
                }

                if (core == cores.Degeneracy && deepest != core)
                {
                    deepest = core;
                }
            }
        });
        return holds && deepest == cores.Degeneracy;
    }
}
