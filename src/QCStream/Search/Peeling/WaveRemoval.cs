using System.Runtime.CompilerServices;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Peeling;

/// <summary>
/// Removes one wave of a peel: lowers the degrees of its living neighbours, and appends those that reach the level
/// to the order. Each degree belongs to one worker, to which the others post their decrements in batches. Atomic
/// decrements would be no faster than one thread, since the hubs' counters would bounce between the cores.
/// </summary>
/// <param name="alive">One bit a vertex. It fits the cache where the degrees do not, and filters half the entries.</param>
internal sealed class WaveRemoval(
    Csr graph, WorkerPool pool, NativeArray<int> degree, NativeArray<int> order, NativeArray<ulong> alive)
{
    private const int ParallelEntries = 1 << 15;
    private const int SharedBatch = 1 << 17;
    private const int SerialBatch = 1 << 12;
    private const int Ahead = 24;

    private readonly Mailbox[] mailboxes = new Mailbox[pool.Threads];
    private readonly int[] served = new int[pool.Threads];
    private readonly Mailbox serial = new(SerialBatch, 0);
    private long cursor;
    private int waveEnd;
    private int grain;
    private int level;
    private int tail;

    /// <summary>Removes order[from..to), and returns where the next wave, which starts at <paramref name="to"/>, ends.</summary>
    public int Remove(int from, int to, int level)
    {
        (cursor, waveEnd, tail, this.level) = (from, to, to, level);
        long entries = 0;
        for (int at = from; at < to && entries < ParallelEntries; at++)
        {
            entries += graph.Degree(order[at]) + 4;
        }

        if (entries < ParallelEntries || pool.Threads == 1)
        {
            grain = to - from;
            do
            {
                Lower(Gather(serial));
            }
            while (serial.HasWork);
            return tail;
        }

        grain = Math.Clamp((to - from) / (8 * pool.Threads), 1, 1024);
        do
        {
            pool.Run(pool.Threads, Post);
            Array.Clear(served);
            pool.Run(pool.Threads, Deliver);
            Array.ForEach(mailboxes, box => box?.Starts.AsSpan().Clear());
        }
        while (cursor < to || Array.Exists(mailboxes, box => box?.HasWork == true));
        return tail;
    }

    /// <summary>Blocks of 1,024 vertices are dealt out by a hash, so that no range of ids loads one owner.</summary>
    private static int OwnerOf(int v, int owners) => (int)(((ulong)((uint)(v >> 10) * 0x9E3779B1) * (uint)owners) >> 32);

    /// <summary>Gathers a batch and sorts it by owner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Post(int worker)
    {
        int owners = pool.Threads;
        Mailbox box = mailboxes[worker] ??= new Mailbox(SharedBatch, owners);
        Span<int> batch = Gather(box), next = stackalloc int[owners], sorted = box.Sorted;
        next.Clear();
        foreach (int u in batch)
        {
            next[OwnerOf(u, owners)]++;
        }

        for (int owner = 0; owner < owners; owner++)
        {
            box.Starts[owner + 1] = box.Starts[owner] + next[owner];
            next[owner] = box.Starts[owner];
        }

        foreach (int u in batch)
        {
            sorted[next[OwnerOf(u, owners)]++] = u;
        }
    }

    /// <summary>Serves the worker's own degrees, which its cache holds, and then those of any worker that is late.</summary>
    private void Deliver(int worker)
    {
        for (int turn = 0; turn < served.Length; turn++)
        {
            int owner = (worker + turn) % served.Length;
            if (served[owner] == 0 && Interlocked.Exchange(ref served[owner], 1) == 0)
            {
                foreach (Mailbox? box in mailboxes)
                {
                    Lower(box is null ? [] : box.Sorted.AsSpan(box.Starts[owner]..box.Starts[owner + 1]));
                }
            }
        }
    }

    /// <summary>The living neighbours of the wave's next vertices, until the batch is full or the wave is done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> Gather(Mailbox box)
    {
        Span<int> batch = box.Batch;
        ReadOnlySpan<ulong> living = alive.Span;
        var (count, next, end, done) = (0, box.Next, box.End, box.Done);
        while (count < batch.Length - 256)
        {
            if (next == end)
            {
                next = (int)Math.Min(waveEnd, Interlocked.Add(ref cursor, grain) - grain);
                end = (int)Math.Min(waveEnd, (long)next + grain);
                if (next == end)
                {
                    break;
                }
            }

            if (end - next > 16)
            {
                graph.Offsets.Prefetch(order[next + 16]);
                int ahead = order[next + 8];
                long first = graph.Offsets[ahead], last = graph.Offsets[ahead + 1L];
                graph.Entries.Prefetch(first);
                graph.Entries.Prefetch(Math.Min(first + 16, last));
                graph.Entries.Prefetch(Math.Min(first + 32, last));
            }

            ReadOnlySpan<int> rest = graph.Neighbours(order[next])[done..];
            int take = Math.Min(rest.Length, batch.Length - count);
            foreach (int u in rest[..take])
            {
                batch[count] = u;
                count += (int)(living[u >> 6] >> u) & 1;
            }

            (next, done) = take == rest.Length ? (next + 1, 0) : (next, done + take);
        }

        (box.Next, box.End, box.Done) = (next, end, done);
        return batch[..count];
    }

    /// <summary>No degree falls below the level, so each ends as its vertex's core number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Lower(Span<int> vertices)
    {
        Span<int> degrees = degree.Span;
        int fallen = 0, floor = level;
        for (int i = 0; i < vertices.Length; i++)
        {
            if (i + Ahead < vertices.Length)
            {
                degree.Prefetch(vertices[i + Ahead]);
            }

            int u = vertices[i], before = degrees[u];
            degrees[u] = before - ((floor - before) >>> 31);
            if (before == floor + 1)
            {
                vertices[fallen++] = u;
            }
        }

        if (fallen > 0)
        {
            vertices[..fallen].CopyTo(order.Slice(Interlocked.Add(ref tail, fallen) - fallen, fallen));
        }
    }

    /// <summary>One worker's batch, and where it stopped: entry <see cref="Done"/> of the vertex at <see cref="Next"/>.</summary>
    private sealed class Mailbox(int capacity, int owners)
    {
        public int[] Batch { get; } = GC.AllocateUninitializedArray<int>(capacity);

        public int[] Sorted { get; } = GC.AllocateUninitializedArray<int>(owners == 0 ? 0 : capacity);

        public int[] Starts { get; } = new int[owners + 1];

        public int Next { get; set; }

        public int End { get; set; }

        public int Done { get; set; }

        public bool HasWork => Next < End;
    }
}
