using System.Numerics;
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

    private readonly Csr graph;
    private readonly WorkerPool pool;
    private readonly NativeArray<int> degree;
    private readonly NativeArray<int> order;

    // One bit a vertex: not yet in a wave.
    private readonly NativeArray<ulong> alive;
    private readonly NativeArray<ulong> marked;
    private readonly WaveRemoval removal;
    private int tail;

    private CorePeel(Csr graph, WorkerPool pool, NativeArray<int> degree, NativeArray<int> order,
        NativeArray<ulong> alive, NativeArray<ulong> marked)
    {
        (this.graph, this.pool, this.degree, this.order) = (graph, pool, degree, order);
        (this.alive, this.marked) = (alive, marked);
        removal = new WaveRemoval(graph, pool, degree, order, alive);
    }

    public static Cores Run(Csr graph, Workspace workspace, CancellationToken cancel = default)
    {
        int n = graph.VertexCount;
        NativeArray<int> degree = workspace.Allocate<int>(n), order = workspace.Allocate<int>(n);
        try
        {
            using var alive = workspace.Allocate<ulong>((n + 63L) >> 6);
            using var marked = workspace.Allocate<ulong>(alive.Length);
            int[] starts = new CorePeel(graph, workspace.Pool, degree, order, alive, marked).PeelAll(cancel);
            var position = workspace.Allocate<int>(n);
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
            degree.Dispose();
            order.Dispose();
            throw;
        }
    }

    private int[] PeelAll(CancellationToken cancel)
    {
        int n = graph.VertexCount;
        pool.ForRanges(n, Grain, (_, from, to) =>
        {
            for (int v = from; v < to; v++)
            {
                degree[v] = graph.Degree(v);
                alive[v >> 6] |= 1UL << v;
            }
        });

        List<int> starts = [0];
        for (int level = 0, head = 0; head < n;)
        {
            int least = StartLevel(level);
            if (head == tail)
            {
                level = least;
                continue;
            }

            while (starts.Count <= level)
            {
                starts.Add(head);
            }

            while (head < tail)
            {
                cancel.ThrowIfCancellationRequested();
                int end = tail;
                tail = removal.Remove(head, end, level);
                SortWave(end);
                head = end;
            }

            level++;
        }

        return [.. starts];
    }

    /// <summary>Queues the vertices that start this level, and returns the least degree of all that were alive.</summary>
    private int StartLevel(int level)
    {
        var least = new int[pool.Threads];
        Array.Fill(least, int.MaxValue);
        pool.ForRanges((int)alive.Length, Grain / 16, (worker, from, to) =>
        {
            int low = int.MaxValue;
            for (int word = from; word < to; word++)
            {
                ulong hits = 0;
                for (ulong rest = alive[word]; rest != 0; rest &= rest - 1)
                {
                    int bit = BitOperations.TrailingZeroCount(rest), left = degree[(word << 6) + bit];
                    low = Math.Min(low, left);
                    hits |= (left <= level ? 1UL : 0) << bit;
                }

                if (hits != 0)
                {
                    marked[word] = hits;
                }
            }

            least[worker] = Math.Min(least[worker], low);
        });
        tail = QueueMarked(tail);
        return least.Min();
    }

    /// <summary>Moves the marked vertices into the order, ascending, and returns where they end.</summary>
    private int QueueMarked(int start)
    {
        const int Block = Grain / 16;
        int words = (int)marked.Length;
        var offsets = new int[(words / Block) + 2];
        pool.ForRanges(words, Block,
            (_, from, to) => offsets[(from / Block) + 1] = Bitset.Count(marked.Slice(from, to - from)));
        offsets[0] = start;
        for (int block = 1; block < offsets.Length; block++)
        {
            offsets[block] += offsets[block - 1];
        }

        pool.ForRanges(words, Block, (_, from, to) =>
        {
            int at = offsets[from / Block];
            Span<ulong> block = marked.Slice(from, to - from);
            foreach (int bit in new SetBits(block))
            {
                order[at++] = (from << 6) + bit;
                alive[from + (bit >> 6)] &= ~(1UL << bit);
            }

            if (at > offsets[from / Block])
            {
                block.Clear();
            }
        });
        return offsets[^1];
    }

    private void SortWave(int start)
    {
        Span<int> wave = order.Slice(start, tail - start);
        if (wave.Length < 64 + (marked.Length / 32))
        {
            wave.Sort();
            foreach (int v in wave)
            {
                alive[v >> 6] &= ~(1UL << v);
            }

            return;
        }

        // Cheaper on one thread than by atomic writes: the bits stay in its cache.
        foreach (int v in wave)
        {
            marked[v >> 6] |= 1UL << v;
        }

        QueueMarked(start);
    }
}
