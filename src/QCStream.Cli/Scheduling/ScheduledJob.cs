namespace QCStream.Cli.Scheduling;

/// <summary>One job of the file, validated, with absolute paths.</summary>
/// <param name="Settings">Their output is the folder that holds all the job's runs.</param>
/// <param name="Timetable">Null for a job without <c>Cron</c>, which only <c>--once</c> accepts.</param>
/// <param name="Keep">How many complete runs stay.</param>
/// <param name="Json">Whether to print each new run.json.</param>
internal sealed record ScheduledJob(string Name, RunSettings Settings, Timetable? Timetable, int Keep, bool Json)
{
    public string Output => Settings.OutputFolder;
}

internal enum JobOutcome
{
    Complete,

    /// <summary>Skipped: the newest run has this input and these options.</summary>
    Unchanged,

    /// <summary>Skipped: another process is running the job.</summary>
    Busy,
    Interrupted,
    Failed,

    /// <summary>Failed, for a reason that the user must correct.</summary>
    Refused,
}
