using System.Globalization;
using QCStream.Runs;
using QCStream.Runs.Results;
using QCStream.Storage;

namespace QCStream.Cli.Scheduling;

internal sealed record PastRun(string Name, StoredResult Result);

/// <summary>
/// A job's <c>Output</c>: its <c>run=</c> folders and the link <c>latest</c>. The caller holds the job's lock.
/// </summary>
internal sealed class RunHistory(string output)
{
    private const string NameFormat = "'run='yyyyMMdd'T'HHmmss'Z'";

    private string Latest => Path.Combine(output, "latest");

    public string FolderOf(string run) => Path.Combine(output, run);

    public static bool IsRunName(string name) => TimeOf(name) is not null;

    /// <summary>The runs that a schedule wrote, newest first. Whatever else has such a name is left alone.</summary>
    public List<PastRun> Runs() =>
    [
        .. new DirectoryInfo(output).GetDirectories("run=*")
            .Where(folder => IsRunName(folder.Name) && folder.LinkTarget is null)
            .Select(Recognise).OfType<PastRun>()
            .OrderByDescending(run => run.Name, StringComparer.Ordinal),
    ];

    /// <summary>
    /// A free name that sorts last among the runs, even within one second or after the clock was set back.
    /// </summary>
    public string NewName(DateTimeOffset now, PastRun? newest)
    {
        DateTimeOffset time = TimeOf(newest?.Name)?.AddSeconds(1) is { } next && next > now ? next : now;
        while (Path.Exists(FolderOf(NameOf(time))))
        {
            time = time.AddSeconds(1);
        }

        return NameOf(time);
    }

    public void RequireLatestIsLink()
    {
        if (Path.Exists(Latest) && new FileInfo(Latest).LinkTarget is null)
        {
            throw new InputException($"{Latest} is not a link, and would be replaced; move it away.");
        }
    }

    /// <summary>On Linux a rename replaces the link, so that a reader never finds it missing.</summary>
    public void PointLatestAt(string run)
    {
        if (new FileInfo(Latest).LinkTarget == run)
        {
            return;
        }

        var link = new FileInfo(Path.Combine(output, ".qcstream-latest"));
        if (link.LinkTarget is not null)
        {
            link.Delete();
        }

        Directory.CreateSymbolicLink(link.FullName, run);
        if (OperatingSystem.IsLinux())
        {
            Posix.Rename(link.FullName, Latest);
        }
        else
        {
            // .NET cannot rename over a link to a folder.
            if (new FileInfo(Latest).LinkTarget is not null)
            {
                Directory.Delete(Latest);
            }

            Directory.Move(link.FullName, Latest);
        }

        DurableFile.SyncFolder(output);
    }

    /// <summary>
    /// The complete runs beyond the newest <paramref name="keep"/>, and the interrupted ones before <c>latest</c>.
    /// </summary>
    public List<PastRun> Expired(int keep, string latest)
    {
        List<PastRun> older = [.. Runs().Where(run => string.CompareOrdinal(run.Name, latest) < 0)];
        return
        [
            .. older.Where(run => run.Result.IsComplete).Skip(keep - 1),
            .. older.Where(run => !run.Result.IsComplete),
        ];
    }

    private static string NameOf(DateTimeOffset time) =>
        time.UtcDateTime.ToString(NameFormat, CultureInfo.InvariantCulture);

    private static DateTimeOffset? TimeOf(string? name) =>
        DateTimeOffset.TryParseExact(
            name, NameFormat, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time
            : null;

    private static PastRun? Recognise(DirectoryInfo folder) =>
        RunSeries.Recognise(folder.FullName) is { } result ? new PastRun(folder.Name, result) : null;
}
