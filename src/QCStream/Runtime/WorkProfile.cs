using System.Diagnostics;

namespace QCStream.Runtime;

/// <summary>
/// A parallel loop and the serial time before it, in seconds. One without items is serial time alone.
/// </summary>
/// <param name="Stage">Null between the stages.</param>
/// <param name="Workers">The most that the loop lets work at once.</param>
internal sealed record ProfiledStep(
    Stage? Stage, string Name, double Serial, double Work, double Longest, int Items, int Workers)
{
    /// <summary>Starting and ending a loop: a few cache lines that travel to every core and back.</summary>
    public const double Barrier = 10e-6;

    /// <summary>The least time on so many cores, if memory keeps up with them.</summary>
    public double On(int cores) => Serial + (cores == 1 || Items == 0
        ? Work
        : Math.Max(Work / Math.Min(cores, Workers), Longest) + Barrier);
}

/// <summary>
/// Measures work and span, which bound the speed-up on a machine with more cores than this one. While it records, a
/// pool keeps its number of workers, so the code takes the paths that it would take there, but all items run on the
/// caller, each timed alone. Without a profile, the static members only test for null.
/// </summary>
/// <param name="clock">Seconds, as the calling thread counts them.</param>
internal sealed class WorkProfile(Func<double> clock)
{
    private static readonly AsyncLocal<WorkProfile?> Recording = new();
    private static bool everRecorded;

    [ThreadStatic]
    private static Item? running;

    private readonly Func<double> clock = clock;
    private readonly List<ProfiledStep> steps = [];
    private (double Work, double Longest, int Items) loop;
    private Thread? caller;
    private Stage? stage;
    private double serialSince, pausedBefore;

    /// <summary>The profile of the work that this thread belongs to.</summary>
    public static WorkProfile? Current => everRecorded ? Recording.Value : null;

    private static double Paused => GC.GetTotalPauseDuration().TotalSeconds;

    /// <summary>Ends an item and starts the next, in a body that takes items for itself.</summary>
    public static void NextItem()
    {
        if (everRecorded)
        {
            running?.Next();
        }
    }

    /// <summary>
    /// Leaves out the time until disposal, in which this thread waits for another or serves the clock.
    /// </summary>
    public static IDisposable? Waiting() => Current is { } profile ? new Wait(profile) : null;

    /// <summary>
    /// Counts what a thread outside the pool does until disposal, as items of the loop that it feeds: one long item,
    /// unless <see cref="NextItem"/> cuts it. That loop must not have ended.
    /// </summary>
    public static IDisposable? Beside() => Current is { } profile ? running = new Item(profile) : null;

    public IReadOnlyList<ProfiledStep> Measure(Action work)
    {
        (everRecorded, Recording.Value, caller) = (true, this, Thread.CurrentThread);
        (serialSince, pausedBefore) = (clock(), Paused);
        try
        {
            work();
            Enter(null);
            return steps;
        }
        finally
        {
            Recording.Value = null;
        }
    }

    /// <summary>Returns the stage that it leaves.</summary>
    public Stage? Enter(Stage? next)
    {
        Stage? left = stage;
        if (running is null)
        {
            steps.Add(new ProfiledStep(stage, $"then {next?.ToString() ?? "its end"}", TakeSerial(), 0, 0, 0, 0));
            stage = next;
        }

        return left;
    }

    /// <summary>Runs a pool's loop. Each worker gets a stretch of the items, so that all use their buffers.</summary>
    public void Record(Delegate named, int count, int workers, Action<int, int> body)
    {
        double serial = TakeSerial();
        for (int index = 0; index < count; index++)
        {
            using var item = running = new Item(this);
            body((int)((long)index * workers / count), index);
        }

        var method = DiagnosticMethodInfo.Create(named);
        lock (steps)
        {
            // A collection stops all threads, so its pauses are serial wherever they fall.
            steps.Add(new ProfiledStep(stage, $"{method?.DeclaringTypeName}.{method?.Name}",
                serial + Paused - pausedBefore, loop.Work, loop.Longest, loop.Items, workers));
            loop = default;
        }

        (serialSince, pausedBefore) = (clock(), Paused);
    }

    private double TakeSerial()
    {
        double since = serialSince;
        (serialSince, pausedBefore) = (clock(), Paused);
        return serialSince - since;
    }

    /// <summary>The stopwatch of the item that a thread is working on.</summary>
    private sealed class Item(WorkProfile profile) : IDisposable
    {
        private double start = profile.clock() - Paused;

        private double Now => profile.clock() - Paused;

        public void Next()
        {
            double seconds = Math.Max(0, Now - start);
            lock (profile.steps)
            {
                var (work, longest, items) = profile.loop;
                profile.loop = (work + seconds, Math.Max(longest, seconds), items + 1);
            }

            start += seconds;
        }

        public void Skip(double seconds) => start += seconds;

        public void Dispose()
        {
            Next();
            running = null;
        }
    }

    private sealed class Wait(WorkProfile profile) : IDisposable
    {
        [ThreadStatic]
        private static int depth;

        private readonly bool outermost = depth++ == 0;
        private readonly double since = profile.clock();

        public void Dispose()
        {
            depth--;
            double seconds = outermost ? profile.clock() - since : 0;
            running?.Skip(seconds);
            profile.serialSince += running is null && Thread.CurrentThread == profile.caller ? seconds : 0;
        }
    }
}
