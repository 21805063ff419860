using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace QCStream.Cli.Scheduling;

/// <summary>Runs each job when it is due, one at a time, the longest overdue first.</summary>
internal sealed class Scheduler(IReadOnlyList<ScheduledJob> jobs, JobRunner runner, TimeProvider time, ILogger log)
    : BackgroundService
{
    // Timers count elapsed time, and notice neither a suspend nor a clock that was set.
    private const double LongestSleep = TimeSpan.MillisecondsPerMinute;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        DateTimeOffset started = time.GetUtcNow();
        List<Occurrence> pending = [.. jobs.Select(job => FirstOccurrence(job, started))];
        while (!stoppingToken.IsCancellationRequested)
        {
            Occurrence next = pending.MinBy(occurrence => occurrence.Due)!;
            TimeSpan wait = next.Due - time.GetUtcNow();
            if (wait > TimeSpan.Zero)
            {
                var sleep = TimeSpan.FromMilliseconds(Math.Ceiling(Math.Min(wait.TotalMilliseconds, LongestSleep)));
                await Task.Delay(sleep, time, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            else if (Take(next, missed: next.Due <= started, stoppingToken) is { } following)
            {
                pending[pending.IndexOf(next)] = following;
            }
        }
    }

    private Occurrence FirstOccurrence(ScheduledJob job, DateTimeOffset now)
    {
        DateTimeOffset handled = now;
        runner.Remember(job, state =>
        {
            handled = state.HandledUntil < now ? state.HandledUntil.Value : now;
            return state with { HandledUntil = handled };
        });
        return OccurrenceAfter(job, handled);
    }

    /// <summary>Returns the job's next occurrence, or null if this one was interrupted and must run again.</summary>
    private Occurrence? Take(Occurrence occurrence, bool missed, CancellationToken stop)
    {
        ScheduledJob job = occurrence.Job;
        if (missed)
        {
            // Marked as handled first, so that a run that kills the service is not repeated at every restart.
            log.MakingUp(job.Name, occurrence.Due);
            MarkHandled(job, time.GetUtcNow());
        }

        if (runner.Run(job, stop) == JobOutcome.Interrupted)
        {
            MarkHandled(job, occurrence.Due.AddTicks(-1));
            return null;
        }

        // Times that fell due meanwhile are skipped. The clock may also have been set back.
        DateTimeOffset now = time.GetUtcNow(), handled = now > occurrence.Due ? now : occurrence.Due;
        MarkHandled(job, handled);
        return OccurrenceAfter(job, handled);
    }

    private void MarkHandled(ScheduledJob job, DateTimeOffset until) =>
        runner.Remember(job, state => state with { HandledUntil = until });

    private Occurrence OccurrenceAfter(ScheduledJob job, DateTimeOffset handled)
    {
        var occurrence = new Occurrence(job, job.Timetable!.After(handled));
        log.Scheduled(job.Name, occurrence.Due);
        return occurrence;
    }

    private sealed record Occurrence(ScheduledJob Job, DateTimeOffset Due);
}
