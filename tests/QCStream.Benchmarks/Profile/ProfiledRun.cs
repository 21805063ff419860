using System.Diagnostics;
using System.Runtime;
using System.Runtime.InteropServices;
using QCStream.Benchmarks.Tables;
using QCStream.Runs;
using QCStream.Runs.Options;
using QCStream.Runtime;

namespace QCStream.Benchmarks.Profile;

/// <summary>A whole run in this process, from its arguments to its result folder.</summary>
internal sealed class ProfiledRun(IEnumerable<string> arguments, GraphFiles files)
{
    public const int ManyCores = 64;

    /// <summary>An input up to this size warms up its own run; a generated graph stands in for a larger one.</summary>
    private const long SmallInput = 32 << 20;

    public static readonly TimeSpan WarmUpTime = TimeSpan.FromSeconds(1.5);

    private readonly RunSettings settings = Parse(arguments);

    /// <summary>Stands still while this thread compiles code, which the published program never does.</summary>
    public static double WallClock() => ((double)Stopwatch.GetTimestamp() / Stopwatch.Frequency)
        - JitInfo.GetCompilationTime(currentThread: true).TotalSeconds;

    /// <summary>Leaves out other processes, but also the waits for the disk. Linux only.</summary>
    public static double ThreadClock()
    {
        const int ThreadCpuTime = 3;
        return GetTime(ThreadCpuTime, out TimeSpec time) == 0
            ? time.Seconds + (time.Nanoseconds / 1e9)
            : throw new NotSupportedException();
    }

    /// <summary>Compiles the code and loads the types, which the published program need not do.</summary>
    public void WarmUp()
    {
        bool small = settings.Inputs.All(input => File.Exists(input) && new FileInfo(input).Length <= SmallInput);
        var brief = settings with { Search = settings.Search with { TimeLimit = WarmUpTime } };
        Run(small ? brief : brief with { Inputs = [files.PowerLaw(200_000)], Read = new() }, ManyCores, WallClock);
    }

    /// <summary>
    /// The steps of a run with the workers of a large machine, unless the arguments name a number. Of runs that
    /// take the same steps, the best times count, and all the pauses of the one that paused least.
    /// </summary>
    public IReadOnlyList<ProfiledStep> Steps(Func<double> clock, int runs) => Enumerable.Range(0, runs)
        .Select(_ => Run(settings, settings.Limits.Threads ?? ManyCores, clock))
        .OrderBy(steps => steps.Sum(step => step.Paused))
        .Aggregate((best, next) => !best.Select(step => step.Name).SequenceEqual(next.Select(step => step.Name))
            ? best
            : [.. best.Zip(next, (first, second) => first.Best(second))]);

    /// <summary>The seconds that a real run takes, by stage and in all.</summary>
    public (IReadOnlyDictionary<string, double> Stages, double Total) Seconds(int threads) =>
        InFreshFolder(settings, threads, job =>
        {
            double start = WallClock();
            return (job.Run().Record.Seconds, WallClock() - start);
        });

    public static RunSettings Parse(IEnumerable<string> arguments)
    {
        var words = new Queue<string>(arguments);
        var settings = new RunSettings();
        while (words.TryDequeue(out string? word))
        {
            settings = !word.StartsWith("--", StringComparison.Ordinal)
                ? settings with { Inputs = [.. settings.Inputs, word] }
                : RunOptions.Find(word[2..]) is { } option && (option.Placeholder is null || words.Count > 0)
                ? option.Apply(settings, option.Placeholder is null ? "true" : words.Dequeue())
                : throw new InputException($"{word} is not an option of run, or lacks its value.");
        }

        return settings;
    }

    private List<ProfiledStep> Run(RunSettings run, int threads, Func<double> clock) =>
        InFreshFolder(run, threads, job =>
        {
            bool timedOut = false;
            List<ProfiledStep> steps = [.. new WorkProfile(clock).Measure(() =>
                timedOut = job.Run().Record.StoppedBy == "time")];

            // One thread has begun only a few items of the loop that the clock cut, where many would have begun all.
            int cut = steps.FindLastIndex(step => step is { Stage: Stage.Solve or Stage.Prove, Items: > 0 });
            if (timedOut && cut >= 0)
            {
                steps.RemoveAt(cut);
            }

            return steps;
        });

    private T InFreshFolder<T>(RunSettings run, int threads, Func<RunJob, T> measure)
    {
        string output = files.PathOf($"result-{Guid.NewGuid():N}");

        // As a new process starts. Otherwise this run's pauses would give back the memory of the one before.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        T measured = measure(new RunJob(run with { Output = output, Limits = run.Limits with { Threads = threads } }));
        Directory.Delete(output, recursive: true);
        return measured;
    }

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int GetTime(int clock, out TimeSpec time);

    private readonly record struct TimeSpec(long Seconds, long Nanoseconds);
}
