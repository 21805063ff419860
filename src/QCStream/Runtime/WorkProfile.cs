using System.Diagnostics;

namespace QCStream.Runtime;

/// <summary>
/// A parallel loop and the serial time before it, in seconds. One without items is serial time alone.
/// </summary>
/// <param name="Stage">Null between the stages.</param>
/// <param name="Workers">The most that the loop lets work at once.</param>
/// <param name="Times">Of the pool's own items, in their order.</param>
/// <param name="LongestBeside">The longest item of a thread outside the pool.</param>
internal sealed record ProfiledStep(
    Stage? Stage, string Name, double Serial, double Work, int Workers, ArraySegment<double> Times,
    double LongestBeside)
{
    /// <summary>Starting and ending a loop: a few cache lines that travel to every core and back.</summary>
    public const double Barrier = 10e-6;

    /// <summary>The collector's pauses in and before the loop. They stop all threads, and so are serial too.</summary>
    public double Paused { get; init; }

    public int Items => Times.Count;

    public double Longest => Times.Append(LongestBeside).Max();

    /// <summary>
    /// The better times of two runs of one step. A long loop is hardly ever free of interruptions, each of which would
    /// count in full on many cores, so the items are compared one by one. Pauses move from step to step, and are kept.
    /// </summary>
    public ProfiledStep Best(ProfiledStep other) => this with
    {
        Serial = Math.Min(Serial, other.Serial),
        Work = Math.Min(Work, other.Work),
        Times = Items == other.Items ? Times.Zip(other.Times, Math.Min).ToArray()
            : Longest <= other.Longest ? Times : other.Times,
        LongestBeside = Math.Min(LongestBeside, other.LongestBeside),
    };

    /// <summary>The least time on so many cores, if memory keeps up with them.</summary>
    public double On(int cores) => Serial + Paused + (cores == 1 || Items == 0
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
    private const int TimesPerArray = 1 << 19;

    private static readonly AsyncLocal<WorkProfile?> Recording = new();
    private static bool everRecorded;

    [ThreadStatic]
    private static Item? running;

    private readonly Func<double> clock = clock;
    private readonly List<ProfiledStep> steps = [];
    private readonly List<double> times = [], timesBeside = [];
    private readonly HashSet<string> names = [];

    // Times are kept in large arrays, which the collector does not move, or its pauses would grow with the profile.
    private ArraySegment<double> room = new double[TimesPerArray];
    private Thread? caller;
    private Stage? stage;
    private double serialSince, pausedBefore;

    /// <summary>The profile of the work that this thread belongs to.</summary>
    public static WorkProfile? Current => everRecorded ? Recording.Value : null;

    private static double Paused => GC.GetTotalPauseDuration().TotalSeconds;

    /// <summary>The clock without the collector's pauses.</summary>
    private double Now => clock() - Paused;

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
    public static IDisposable? Beside() =>
        Current is { } profile ? running = new Item(profile, profile.timesBeside) : null;

    public IReadOnlyList<ProfiledStep> Measure(Action work)
    {
        (everRecorded, Recording.Value, caller) = (true, this, Thread.CurrentThread);
        (serialSince, pausedBefore) = (Now, Paused);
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
            steps.Add(new ProfiledStep(stage, $"then {next?.ToString() ?? "its end"}", TakeSerial(), 0, 0, room[..0], 0)
            {
                Paused = TakePauses(),
            });
            stage = next;
        }

        return left;
    }

    /// <summary>Runs a pool's loop. Each worker gets a stretch of the items, so that all use their buffers.</summary>
    public void Record(Delegate named, int count, int workers, Action<int, int> body)
    {
        double serial = TakeSerial();
        using (var item = running = new Item(this, times))
        {
            body(0, 0);
            for (int index = 1; index < count; index++)
            {
                item.Next();
                body((int)((long)index * workers / count), index);
            }
        }

        lock (steps)
        {
            room = room.Count >= times.Count ? room : new double[Math.Max(TimesPerArray, times.Count)];
            times.CopyTo(room);
            steps.Add(new ProfiledStep(stage, NameOf(named), serial, times.Sum() + timesBeside.Sum(), workers,
                room[..times.Count], timesBeside.Append(0).Max())
            {
                Paused = TakePauses(),
            });
            room = room[times.Count..];
            times.Clear();
            timesBeside.Clear();
        }

        serialSince = Now;
    }

    private string NameOf(Delegate body)
    {
        var method = DiagnosticMethodInfo.Create(body);
        string name = $"{method?.DeclaringTypeName}.{method?.Name}";
        return !names.Add(name) && names.TryGetValue(name, out string? known) ? known : name;
    }

    private double TakeSerial()
    {
        (double since, serialSince) = (serialSince, Now);
        return Math.Max(0, serialSince - since);
    }

    private double TakePauses()
    {
        (double before, pausedBefore) = (pausedBefore, Paused);
        return pausedBefore - before;
    }

    /// <summary>The stopwatch of the item that a thread is working on.</summary>
    private sealed class Item(WorkProfile profile, List<double> times) : IDisposable
    {
        private double start = profile.Now;

        public void Next()
        {
            double seconds = Math.Max(0, profile.Now - start);
            lock (profile.steps)
            {
                times.Add(seconds);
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
        private readonly double since = profile.Now;

        public void Dispose()
        {
            depth--;
            double seconds = outermost ? profile.Now - since : 0;
            running?.Skip(seconds);
            profile.serialSince += running is null && Thread.CurrentThread == profile.caller ? seconds : 0;
        }
    }
}
