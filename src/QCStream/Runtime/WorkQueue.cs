using System.Threading.Channels;

namespace QCStream.Runtime;

/// <summary>
/// Feeds items to the workers through a bounded channel. A failure of the feeder or of any worker ends the feeding,
/// and surfaces once.
/// </summary>
internal static class WorkQueue
{
    /// <summary>Enough that no worker waits for the feeder.</summary>
    private const int ItemsPerWorker = 4;

    /// <param name="work">Gets the worker's number and an item.</param>
    public static void Run<T>(WorkerPool pool, IReadOnlyCollection<T> items, Action<int, T> work)
    {
        using var failed = new CancellationTokenSource();
        var queue = Channel.CreateBounded<T>(new BoundedChannelOptions(ItemsPerWorker * pool.Threads)
        {
            SingleWriter = true,
            AllowSynchronousContinuations = true,
        });
        Task feeding = FeedAsync(items.TakeWhile(_ => !failed.IsCancellationRequested), queue.Writer);
        try
        {
            pool.Run(Math.Min(pool.Threads, items.Count), worker =>
            {
                try
                {
                    foreach (T item in Drain(queue.Reader).Where(_ => !failed.IsCancellationRequested))
                    {
                        WorkProfile.NextItem();
                        work(worker, item);
                    }
                }
                catch
                {
                    failed.Cancel();
                    throw;
                }
            });
        }
        finally
        {
            // After a failure the feeder may still wait for room.
            _ = Drain(queue.Reader).Count();
        }

        feeding.GetAwaiter().GetResult();
    }

    /// <summary>Runs on the caller until the channel is full, and from then on on the worker that makes room.</summary>
    private static async Task FeedAsync<T>(IEnumerable<T> items, ChannelWriter<T> queue)
    {
        try
        {
            foreach (T item in items)
            {
                Telemetry.QueueDepth.Add(1);
                await queue.WriteAsync(item).ConfigureAwait(false);
            }
        }
        finally
        {
            queue.Complete();
        }
    }

    private static IEnumerable<T> Drain<T>(ChannelReader<T> queue)
    {
        while (queue.WaitToReadAsync().AsTask().GetAwaiter().GetResult())
        {
            while (queue.TryRead(out T? item))
            {
                Telemetry.QueueDepth.Add(-1);
                yield return item;
            }
        }
    }
}
