using System.Threading.Channels;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Solvers;

namespace QCStream.Search.Queries.Largest;

/// <summary>
/// Feeds work items to the workers through a bounded channel, so that only a few subgraphs exist at a time.
/// A failure of the feeder or of any worker stops the others and surfaces once.
/// </summary>
internal sealed class SolveStage(SearchOptions options, Workspace workspace)
{
    private readonly GroupWorker[] workers = new GroupWorker[workspace.Threads];

    /// <param name="items">Each builds its subgraph when a worker calls it.</param>
    /// <param name="maxSteps">The most for any one item.</param>
    /// <param name="target">All workers stop once one has a community of this size.</param>
    public Harvest Run(IEnumerable<Func<WorkItem>> items, long maxSteps, int target, CancellationToken stop)
    {
        using var halt = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var queue = Channel.CreateBounded<Func<WorkItem>>(
            new BoundedChannelOptions(4 * workspace.Threads) { SingleWriter = true, AllowSynchronousContinuations = true });
        Task feeding = FeedAsync(items, queue.Writer, halt);
        var finds = new List<SolverResult>[workspace.Threads];
        long steps = 0;
        try
        {
            workspace.Pool.Run(workspace.Threads, worker =>
            {
                finds[worker] = [];
                try
                {
                    while (Next(queue.Reader) is { } build)
                    {
                        WorkProfile.NextItem();
                        if (!halt.IsCancellationRequested)
                        {
                            GroupWorker solver = workers[worker] ??= new(options);
                            var (found, spent) = solver.Solve(build(), maxSteps, target, halt.Token);
                            finds[worker].AddRange(found);
                            Interlocked.Add(ref steps, spent);
                            if (found.Exists(find => find.Members.Length >= target))
                            {
                                halt.Cancel();
                            }
                        }
                    }
                }
                catch
                {
                    halt.Cancel();
                    throw;
                }
            });
        }
        finally
        {
            while (Next(queue.Reader) is not null)
            {
            }
        }

        feeding.GetAwaiter().GetResult();
        return new Harvest([.. finds.SelectMany(list => list ?? [])], steps);
    }

    /// <summary>Runs on the caller until the channel is full, and from then on on the worker that makes room.</summary>
    private static async Task FeedAsync(
        IEnumerable<Func<WorkItem>> items, ChannelWriter<Func<WorkItem>> queue, CancellationTokenSource halt)
    {
        try
        {
            foreach (var item in items.TakeWhile(_ => !halt.IsCancellationRequested))
            {
                Telemetry.QueueDepth.Add(1);
                await queue.WriteAsync(item).ConfigureAwait(false);
            }
        }
        catch
        {
            await halt.CancelAsync().ConfigureAwait(false);
            throw;
        }
        finally
        {
            queue.Complete();
        }
    }

    private static Func<WorkItem>? Next(ChannelReader<Func<WorkItem>> queue)
    {
        Func<WorkItem>? item;
        while (!queue.TryRead(out item))
        {
            if (!queue.WaitToReadAsync().AsTask().GetAwaiter().GetResult())
            {
                return null;
            }
        }

        Telemetry.QueueDepth.Add(-1);
        return item;
    }
}

/// <summary>What the workers found in one round, in no particular order.</summary>
internal sealed record Harvest(IReadOnlyList<SolverResult> Finds, long Steps)
{
    public IReadOnlyList<Candidate> Found => [.. Finds.Select(find => new Candidate(find.Members, find.Solver))];
}
