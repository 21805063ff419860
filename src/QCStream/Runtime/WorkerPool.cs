using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace QCStream.Runtime;

/// <summary>
/// A fixed team of threads for parallel loops. Workers are numbered from 0, so that each can keep its own
/// buffers; the caller is worker 0. Threads spin briefly between loops, which keeps the many short waves of a peel
/// cheap. Those that sleep, or have not started, are woken along a tree and only while items are left, so nobody
/// wakes them one by one or waits for one that is late. A loop started inside another runs on its caller alone, as
/// worker 0.
/// </summary>
internal sealed class WorkerPool(int threads) : IDisposable
{
    /// <summary>How many workers each one wakes: 64 are up after three wake-ups in a row.</summary>
    private const int FanOut = 4;

    // Waking a thread can take longer than a whole loop, above all in a virtual machine.
    private static readonly long SpinTicks = Stopwatch.Frequency / 2000;

    private readonly Waiter?[] waiters = new Waiter[threads];
    private readonly Waiter finished = new();
    private volatile Loop? current;
    private volatile bool disposed;
    private int busy;

    /// <summary>Runs every loop on its caller, and so serves any number of callers.</summary>
    public static WorkerPool Alone { get; } = new(1);

    public int Threads { get; } = threads;

    /// <summary>The workers that have a core of their own. A profile stands for a machine with one for each.</summary>
    public int Cores => WorkProfile.Current is null ? Math.Min(Threads, Environment.ProcessorCount) : Threads;

    /// <summary>Those that are worth having where one may wait for the disk while another has the core.</summary>
    public int Readers => Math.Min(Threads, 2 * Cores);

    /// <summary>Whether a loop that started now would have only its caller.</summary>
    public bool IsAlone => Threads == 1 || Volatile.Read(ref busy) == 1;

    /// <summary>
    /// Calls body(worker, index) for each index below count, handing them out in order, and the first to the caller.
    /// The first failure ends the loop and is rethrown.
    /// </summary>
    public void For(int count, Action<int, int> body) => For(count, body, body);

    /// <summary>
    /// The same on the <see cref="Cores"/> alone, for workers that each touch megabytes of buffers and never wait for
    /// the graph's pages.
    /// </summary>
    public void Compute(int count, Action<int, int> body) => For(count, body, body, Cores);

    /// <summary>Calls body(worker, from, to) for consecutive ranges of <paramref name="grain"/> indices.</summary>
    public void ForRanges(int count, int grain, Action<int, int, int> body) => For(
        (int)(((long)count + grain - 1) / grain),
        (worker, index) => body(worker, index * grain, (int)Math.Min(count, (index + 1L) * grain)),
        body);

    /// <summary>Does a job on the caller, and meanwhile another if a worker is free, or else afterwards.</summary>
    public void Overlap(Action job, Action other) => For(2, (_, index) => (index == 0 ? job : other)(), job);

    /// <summary>Disposes side by side, since the system takes a while over each page that it gets back.</summary>
    public void DisposeAll(params IEnumerable<IDisposable?> owners)
    {
        IDisposable[] all = [.. owners.OfType<IDisposable>()];
        For(all.Length, (_, index) => all[index].Dispose());
    }

    /// <summary>The sum of term(index) for each index below count.</summary>
    public long Sum(int count, int grain, Func<int, long> term)
    {
        long total = 0;
        ForRanges(count, grain, (_, from, to) =>
        {
            long sum = 0;
            for (int index = from; index < to; index++)
            {
                sum += term(index);
            }

            Interlocked.Add(ref total, sum);
        });
        return total;
    }

    /// <summary>
    /// Calls body(worker) once for each of up to <paramref name="workers"/> workers, though perhaps one after the
    /// other, and waits for all. A body that takes items for itself tells <see cref="WorkProfile.NextItem"/>.
    /// </summary>
    public void Run(int workers, Action<int> body) =>
        For(IsAlone ? 1 : Math.Clamp(workers, 1, Threads), (_, worker) => body(worker), body);

    public void Dispose()
    {
        disposed = true;
        Array.ForEach(waiters, waiter => waiter?.Notify());
    }

    /// <param name="named">The caller's own delegate, which names the loop in a profile.</param>
    private void For(int count, Action<int, int> body, Delegate named, int most = int.MaxValue)
    {
        int workers = Math.Min(count, Math.Min(Threads, most));
        if (workers <= 1 || Interlocked.Exchange(ref busy, 1) == 1)
        {
            for (int index = 0; index < count; index++)
            {
                body(0, index);
            }

            return;
        }

        try
        {
            if (WorkProfile.Current is { } profile)
            {
                profile.Record(named, count, workers, body);
                return;
            }

            var loop = new Loop(count, workers, body);
            current = loop;
            Join(loop, 0);
            finished.Await(loop, static loop => loop.IsDone, SpinTicks);
            loop.Failure?.Throw();
        }
        finally
        {
            current = null;
            Volatile.Write(ref busy, 0);
        }
    }

    private void Join(Loop loop, int worker)
    {
        int first = (FanOut * worker) + 1;
        for (int next = first; next < Math.Min(first + FanOut, loop.Workers) && loop.HasItems; next++)
        {
            Wake(next);
        }

        if (loop.Work(worker))
        {
            finished.Notify();
        }
    }

    private void Wake(int worker)
    {
        if (waiters[worker] is { } waiter)
        {
            waiter.Notify();
            return;
        }

        waiters[worker] = new Waiter();
        new Thread(() => Serve(worker)) { IsBackground = true, Name = "qcstream worker" }.Start();
    }

    private void Serve(int worker)
    {
        // A worker without a core of its own helps only where others wait, as for a disk, and never in a short loop.
        bool surplus = worker >= Environment.ProcessorCount;
        while (!disposed)
        {
            waiters[worker]!.Await(worker, worker => disposed || LoopFor(worker) is not null, surplus ? 0 : SpinTicks);
            if (LoopFor(worker) is { } loop)
            {
                if (surplus)
                {
                    Thread.Sleep(1);
                }

                Join(loop, worker);
            }
        }
    }

    private Loop? LoopFor(int worker) => current is { HasItems: true } loop && worker < loop.Workers ? loop : null;

    /// <summary>The items of one loop. It is done when each has ended or been given up.</summary>
    private sealed class Loop(int count, int workers, Action<int, int> body)
    {
        private long taken = 1;
        private int ended;
        private ExceptionDispatchInfo? failure;

        public int Workers => workers;

        public bool HasItems => Volatile.Read(ref taken) < count;

        public bool IsDone => Volatile.Read(ref ended) == count;

        public ExceptionDispatchInfo? Failure => failure;

        /// <summary>Takes items until none is left. True for the worker that ends the last.</summary>
        public bool Work(int worker)
        {
            int mine = 0;
            try
            {
                for (long index = worker == 0 ? 0 : Take(); index < count; index = Take())
                {
                    mine++;
                    body(worker, (int)index);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
                mine += (int)Math.Max(0, count - Interlocked.Exchange(ref taken, count));
            }

            return mine > 0 && Interlocked.Add(ref ended, mine) == count;
        }

        private long Take() => Interlocked.Increment(ref taken) - 1;
    }

    /// <summary>
    /// Lets one thread spin and then sleep until a condition holds. Whoever makes it true calls <see cref="Notify"/>,
    /// which takes no lock unless the thread sleeps.
    /// </summary>
    private sealed class Waiter
    {
        private readonly object gate = new();
        private int sleeping;

        public void Await<T>(T state, Func<T, bool> holds, long spinTicks)
        {
            for (long end = Stopwatch.GetTimestamp() + spinTicks; Stopwatch.GetTimestamp() < end; Thread.SpinWait(4))
            {
                if (holds(state))
                {
                    return;
                }
            }

            lock (gate)
            {
                // This fence and that in Notify ensure that one of the two threads sees what the other wrote.
                Interlocked.Exchange(ref sleeping, 1);
                while (!holds(state))
                {
                    Monitor.Wait(gate);
                }

                sleeping = 0;
            }
        }

        public void Notify()
        {
            Interlocked.MemoryBarrier();
            if (Volatile.Read(ref sleeping) == 1)
            {
                lock (gate)
                {
                    Monitor.Pulse(gate);
                }
            }
        }
    }
}
