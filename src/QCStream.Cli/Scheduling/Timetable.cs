using Cronos;

namespace QCStream.Cli.Scheduling;

/// <summary>When a job is due: a cron expression, read in a time zone.</summary>
internal sealed class Timetable(CronExpression cron, TimeZoneInfo zone)
{
    /// <summary>The first time due after this one, in UTC.</summary>
    public DateTimeOffset After(DateTimeOffset time) =>
        cron.GetNextOccurrence(time, zone)?.ToUniversalTime() ?? DateTimeOffset.MaxValue;

    /// <exception cref="FormatException">Says what is wanted.</exception>
    public static CronExpression ParseCron(string text)
    {
        int fields = text.Split((char[])[' ', '\t'], StringSplitOptions.RemoveEmptyEntries).Length;
        try
        {
            var cron = CronExpression.Parse(text, fields == 6 ? CronFormat.IncludeSeconds : CronFormat.Standard);
            if (cron.GetNextOccurrence(DateTime.UnixEpoch) is not null)
            {
                return cron;
            }
        }
        catch (MissingSeedException error)
        {
            throw new FormatException("written with a number in place of H, such as \"17 2 * * *\"", error);
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            throw new FormatException("minute, hour, day, month and weekday, such as \"0 2 * * *\"", error);
        }

        throw new FormatException("a day that the calendar has");
    }

    /// <exception cref="FormatException">Says what is wanted.</exception>
    public static TimeZoneInfo ParseZone(string text) => TimeZoneInfo.TryFindSystemTimeZoneById(text, out var zone)
        ? zone
        : throw new FormatException(WantedZone(OperatingSystem.IsWindows()));

    /// <summary>Windows knows the tzdata names only through ICU, which the program does not load.</summary>
    public static string WantedZone(bool onWindows) => onWindows
        ? "a name from tzutil /l on Windows, such as W. Europe Standard Time"
        : "a zone in this machine's tzdata, such as Europe/Berlin";
}
