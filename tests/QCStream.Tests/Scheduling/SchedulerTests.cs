using System.Globalization;
using System.Threading.Channels;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using QCStream.Cli.Scheduling;
using QCStream.Runs.Options;

namespace QCStream.Tests.Scheduling;

public sealed class SchedulerTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("30 2 * * *", "Europe/Berlin", "03-27 00:00", "03-29 12:00", "03-27 01:30,03-28 01:00,03-29 00:30")]
    [InlineData("30 2 * * *", "Europe/Berlin", "10-30 00:00", "11-01 12:00", "10-30 00:30,10-31 00:30,11-01 01:30")]
    [InlineData("0 2 * * *", "America/New_York", "03-13 00:00", "03-15 12:00", "03-13 07:00,03-14 07:00,03-15 06:00")]
    [InlineData("30 * * * *", "Europe/Berlin", "10-31 00:00", "10-31 03:00", "10-31 00:30,10-31 01:30,10-31 02:30")]
    public async Task TheClockChangesNeitherSkipNorRepeatARun(
        string cron, string zone, string from, string until, string due) =>
        Assert.Equal(due.Split(',').Select(time => $"a {time}"), await Serve(from, until, [Job("a", cron, zone)]));

    [Fact]
    public async Task ARestartInTheRepeatedHourDoesNotRunAgain()
    {
        ScheduledJob[] jobs = [Job("a", "30 2 * * *", "Europe/Berlin")];
        Assert.Equal(["a 10-31 00:30"], await Serve("10-31 00:00", "10-31 00:45", jobs));
        Assert.Empty(await Serve("10-31 01:10", "10-31 04:00", jobs));
    }

    [Fact]
    public async Task MissedNightsAreMadeUpOnce()
    {
        ScheduledJob[] jobs = [Job("a", "0 2 * * *")];
        Assert.Empty(await Serve("01-01 09:00", "01-01 09:05", jobs));
        Assert.Empty(await Serve("01-01 23:00", "01-01 23:05", jobs));
        Assert.Equal(["a 01-05 23:00"], await Serve("01-05 23:00", "01-05 23:05", jobs));
        Assert.Equal(["a 01-06 02:00"], await Serve("01-05 23:10", "01-06 03:00", jobs));
    }

    [Fact]
    public async Task JobsRunOneAtATimeAndSkipWhatFallsDueWhileTheyRun() => Assert.Equal(
        ["slow 01-01 01:00", "b 01-01 03:30", "slow 01-01 04:00"],
        await Serve("01-01 00:30", "01-01 05:00", [Job("slow", "0 * * * *"), Job("b", "10 1,2 * * *")], (job, time) =>
        {
            time.Advance(TimeSpan.FromMinutes(job.Name == "slow" ? 150 : 0));
            return JobOutcome.Complete;
        }));

    [Fact]
    public async Task TheServiceCarriesOnAfterAFailure() => Assert.Equal(
        ["a 01-01 01:00", "a 01-01 02:00"],
        await Serve("01-01 00:30", "01-01 02:30", [Job("a", "0 * * * *")], (_, _) => JobOutcome.Failed));

    [Fact]
    public async Task AClockThatIsSetBackDoesNotRepeatARun() => Assert.Equal(
        ["a 01-01 02:00"],
        await Serve("01-01 01:30", "01-01 03:00", [Job("a", "0 2 * * *")], (_, time) =>
        {
            time.AdjustTime(At("01-01 01:00"));
            return JobOutcome.Complete;
        }));

    [Fact]
    public async Task AnInterruptedRunIsOwedUntilItEnds()
    {
        ScheduledJob[] jobs = [Job("a", "0 2 * * *")];
        Assert.Equal(
            ["a 01-01 02:00"], await Serve("01-01 01:55", "01-01 03:00", jobs, (_, _) => JobOutcome.Interrupted));
        Assert.Equal(
            ["a 01-01 04:00"], await Serve("01-01 04:00", "01-01 05:00", jobs, (_, _) => JobOutcome.Interrupted));
        Assert.Equal(["a 01-01 06:00"], await Serve("01-01 06:00", "01-01 06:05", jobs));
        Assert.Empty(await Serve("01-01 07:00", "01-01 07:05", jobs));
    }

    [Fact]
    public async Task ARunThatKillsTheServiceIsTriedOnlyOnceMore()
    {
        ScheduledJob[] jobs = [Job("a", "0 2 * * *")];
        static JobOutcome Crash(ScheduledJob job, FakeTimeProvider time) => throw new TimeoutException();
        await Assert.ThrowsAsync<TimeoutException>(() => Serve("01-01 01:55", "01-01 03:00", jobs, Crash));
        await Assert.ThrowsAsync<TimeoutException>(() => Serve("01-01 04:00", "01-01 05:00", jobs, Crash));
        Assert.Empty(await Serve("01-01 06:00", "01-01 06:05", jobs));
    }

    public void Dispose() => folder.Dispose();

    private static DateTimeOffset At(string time) =>
        DateTimeOffset.Parse($"2027-{time}Z", CultureInfo.InvariantCulture);

    /// <summary>
    /// Runs a service between two UTC times of 2027, or until a run is interrupted, and lists the starts.
    /// </summary>
    private static async Task<List<string>> Serve(
        string from, string until, ScheduledJob[] jobs, Func<ScheduledJob, FakeTimeProvider, JobOutcome> run = null)
    {
        var time = new SteppedTime(At(from));
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        List<string> starts = [];
        var runner = new StandInRunner(time, job =>
        {
            starts.Add($"{job.Name} {time.GetUtcNow():MM-dd HH:mm}");
            Assert.InRange(starts.Count, 1, 10);
            JobOutcome outcome = run?.Invoke(job, time) ?? JobOutcome.Complete;
            if (outcome == JobOutcome.Interrupted)
            {
                stop.Cancel();
            }

            return outcome;
        });
        using var scheduler = new Scheduler(jobs, runner, time, NullLogger.Instance);
        await scheduler.StartAsync(stop.Token);
        _ = scheduler.ExecuteTask.ContinueWith(_ => time.Sleeps.Writer.Complete(), TaskScheduler.Default);
        await foreach (TimeSpan sleep in time.Sleeps.Reader.ReadAllAsync())
        {
            if (time.GetUtcNow() >= At(until))
            {
                break;
            }

            time.Advance(sleep);
        }

        await scheduler.StopAsync(CancellationToken.None);
        await scheduler.ExecuteTask;
        return starts;
    }

    private ScheduledJob Job(string name, string cron, string zone = "UTC") => new(
        name, new RunSettings { Output = folder[name] }, new(Timetable.ParseCron(cron), Timetable.ParseZone(zone)), 1,
        false);

    /// <summary>Tells the test of each sleep, so that time moves only while the scheduler waits.</summary>
    private sealed class SteppedTime(DateTimeOffset start) : FakeTimeProvider(start)
    {
        public Channel<TimeSpan> Sleeps { get; } = Channel.CreateUnbounded<TimeSpan>();

        public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
        {
            ITimer timer = base.CreateTimer(callback, state, dueTime, period);
            Sleeps.Writer.TryWrite(dueTime);
            return timer;
        }
    }

    private sealed class StandInRunner(TimeProvider time, Func<ScheduledJob, JobOutcome> run)
        : JobRunner(time, NullLogger.Instance, null)
    {
        public override JobOutcome Run(ScheduledJob job, CancellationToken stop) => run(job);
    }
}
