using System.Runtime.CompilerServices;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Peeling;

/// <summary>
/// Core decomposition in waves: at level k, a wave removes every vertex with at most k neighbours left, and those
/// that fall to k form the next wave. A wave is a set, ordered by vertex number, so the order does not depend on
/// the threads.
/// </summary>
internal sealed class CorePeel
{
    private const int Grain = 1 << 14;

    /// <summary>
    /// The vertices that one work item scans at the start of a level, and how many it takes at a time.
    /// </summary>
    private const int ScanGrain = 1 << 10, Chunk = 256;

    private readonly Csr graph;
    private readonly WorkerPool pool;
    private readonly NativeArray<int> degree;
    private readonly WaveQueue queue;
    private readonly VertexRanges ranges;

    // For each range, packed at its start: the vertices whose degree was above the last level when that began.
    private readonly NativeArray<int> waiting;
    private readonly int[] waitingCounts;

    private CorePeel(Csr graph, WorkerPool pool, NativeArray<int> degree, NativeArray<int> waiting, WaveQueue queue)
    {
        (this.graph, this.pool, this.degree, this.waiting, this.queue) = (graph, pool, degree, waiting, queue);
        ranges = VertexRanges.Of(graph.VertexCount, VertexRanges.Most);
        waitingCounts = new int[ranges.Count];
    }

    public static Cores Run(Csr graph, Workspace workspace, CancellationToken cancel = default)
    {
        int n = graph.VertexCount;
        NativeArray<int> degree = workspace.Allocate<int>(n), order = workspace.Allocate<int>(n);
        NativeArray<int> position = workspace.Allocate<int>(n);
        try
        {
            using var queue = new WaveQueue(order, workspace);
            using var removal = new WaveRemoval(graph, workspace, degree, queue);
            int[] starts =
                new CorePeel(graph, workspace.Pool, degree, waiting: position, queue).PeelAll(removal, cancel);
            workspace.Pool.ForRanges(n, Grain, (_, from, to) =>
            {
                for (int at = from; at < to; at++)
                {
                    position[order[at]] = at;
                }
            });
            return new Cores(degree, order, position, starts);
        }
        catch
        {
            Array.ForEach([degree, order, position], array => array.Dispose());
            throw;
        }
    }

    private int[] PeelAll(WaveRemoval removal, CancellationToken cancel)
    {
        int n = graph.VertexCount;
        pool.For(ranges.Count, (_, range) =>
        {
            var (from, to) = ranges[range];
            waitingCounts[range] = to - from;
            for (int v = from; v < to; v++)
            {
                (degree[v], waiting[v]) = (graph.Degree(v), v);
            }

            // Fresh pages are mapped here, by all workers, and not by a few in the middle of a wave.
            queue.Order.Slice(from, to - from).Clear();
        });

        List<int> starts = [0];
        for (int level = 0, head = 0; head < n;)
        {
            int least = StartLevel(level);
            if (head == queue.Tail)
            {
                level = least;
                continue;
            }

            while (starts.Count <= level)
            {
                starts.Add(head);
            }

            for (int end; (end = queue.Tail) > head; head = end)
            {
                cancel.ThrowIfCancellationRequested();
                removal.Remove(head, end, level);
            }

            level++;
        }

        queue.SortWaves();
        return [.. starts];
    }

    /// <summary>Queues the vertices that start this level, and returns the least degree above it.</summary>
    private int StartLevel(int level)
    {
        var least = new int[ranges.Count];
        int grain = (int)Math.Clamp((long)ScanGrain * ranges.Count / (waitingCounts.Sum() + 1L), 1, ranges.Count);
        pool.ForRanges(ranges.Count, grain, (_, from, to) =>
        {
            for (int range = from; range < to; range++)
            {
                least[range] = Scan(range, level);
            }
        });
        queue.AppendMarked(ranges);
        return least.Min();
    }

    /// <summary>A vertex that has been removed has a degree below the level, and is dropped from the list.</summary>
    [SkipLocalsInit]
    private int Scan(int range, int level)
    {
        RawSpan<int> degrees = degree.Raw();
        Span<int> list = waiting.Slice(ranges[range].From, waitingCounts[range]), starters = stackalloc int[Chunk];
        uint leastExcess = int.MaxValue;
        int kept = 0;
        for (int at = 0; at < list.Length; at += Chunk)
        {
            Span<int> chunk = list.Slice(at, Math.Min(Chunk, list.Length - at));
            foreach (int v in chunk[^1] - chunk[0] > 4 * chunk.Length ? chunk : [])
            {
                degrees.PrefetchFar(v);
            }

            int count = 0;
            foreach (int v in chunk)
            {
                int excess = degrees[v] - level - 1;
                (list[kept], starters[count]) = (v, v);
                kept += ~excess >>> 31;
                count += excess == -1 ? 1 : 0;
                leastExcess = Math.Min(leastExcess, (uint)excess);
            }

            queue.Mark(range, starters[..count]);
        }

        waitingCounts[range] = kept;
        return (int)Math.Min(int.MaxValue, level + 1L + leastExcess);
    }
}
