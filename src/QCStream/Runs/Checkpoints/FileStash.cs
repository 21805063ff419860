using System.Diagnostics;
using QCStream.Runtime;
using QCStream.Storage;

namespace QCStream.Runs.Checkpoints;

/// <summary>
/// One sealed file for each pass, beside the checkpoint. They can be computed again, so they are never synced, and
/// one that is damaged or of another run is ignored. A short run writes none.
/// </summary>
/// <param name="run">Names the graph and the options.</param>
/// <param name="resumes">Whether an earlier attempt's files may be read.</param>
/// <param name="stored">Called after files were written.</param>
internal sealed class FileStash(string folder, string run, bool resumes, RunObserver observer, Action stored) : Stash
{
    private const double LeastSeconds = 10;
    private static readonly SealedFile Format = new("QCSPASS\n", 1);

    private readonly Dictionary<Pass, Action<BinaryWriter>> pending = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private double nextDue = LeastSeconds;

    /// <summary>Asked for what is not here.</summary>
    public Stash Fallback { get; init; } = None;

    public static string PathOf(string folder, Pass pass) => Path.Combine(folder, $"{pass}".ToLowerInvariant());

    public override BinaryReader? TryOpen(Pass pass)
    {
        BinaryReader? reader = resumes ? Format.TryOpen(PathOf(folder, pass), out _) : null;
        if (reader?.ReadString() == run)
        {
            return reader;
        }

        reader?.Dispose();
        return Fallback.TryOpen(pass);
    }

    public override void Put(Pass pass, Action<BinaryWriter> write)
    {
        pending[pass] = write;
        Flush(now: false);
    }

    public override void Withdraw(Pass pass) => pending.Remove(pass);

    /// <summary>Writes what is new when that is due, which is at most a twentieth of the time.</summary>
    public void Flush(bool now)
    {
        // Due by the clock, which a profile stretches.
        using var wait = WorkProfile.Waiting();
        double start = clock.Elapsed.TotalSeconds;
        if (pending.Count == 0 || (start < nextDue && !now))
        {
            return;
        }

        try
        {
            foreach (var (pass, write) in pending)
            {
                Format.Write(PathOf(folder, pass), writer =>
                {
                    writer.Write(run);
                    write(writer);
                }, sync: false);
            }

            stored();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            observer.Notice($"could not save the peel and the seeds: {Failures.Describe(error)}");
        }

        pending.Clear();
        double end = clock.Elapsed.TotalSeconds;
        nextDue = end + Math.Max(LeastSeconds, 20 * (end - start));
    }
}
