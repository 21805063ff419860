using System.Diagnostics;
using QCStream.Runtime;

namespace QCStream.Runs.Checkpoints;

/// <summary>
/// Decides when a search's state is saved. A short run pays for no sync. A kill leaves unsynced files whole, so the
/// graph is synced only once the search is long enough to be worth guarding against a power cut; until then a reboot
/// means a new ingest.
/// </summary>
internal sealed class CheckpointPacer
{
    private const double LeastSeconds = 3, MostSeconds = 300, SyncGraphSeconds = 30;

    // Saving takes at most a twentieth of the time.
    private const int PausePerSave = 20;

    private readonly Stopwatch searching = Stopwatch.StartNew();
    private readonly CheckpointStore store;
    private double nextDue = LeastSeconds;

    /// <param name="resumes">Whether the run continues an earlier one.</param>
    public CheckpointPacer(CheckpointStore store, bool resumes, Stash prepared, RunObserver observer)
    {
        this.store = store;
        string run = $"{store.Current!.Fingerprint} {string.Join(' ', store.Current.Options)}";

        // A resumed run finds the stash only through a checkpoint, and the search may take long to save its first.
        Stash = new FileStash(store.Folder, run, resumes, observer, stored: () => store.TrySave(store.Current))
        {
            Fallback = prepared,
        };
    }

    public FileStash Stash { get; }

    /// <summary>Saves the search's state if that is due.</summary>
    public void Offer(Action<Stream> state, bool signalled)
    {
        // Due by the clock, which a profile stretches.
        using var wait = WorkProfile.Waiting();
        Stash.Flush(now: signalled);
        double now = searching.Elapsed.TotalSeconds;
        if (now < nextDue && !signalled)
        {
            return;
        }

        store.TrySave(store.Current!, syncGraph: now >= SyncGraphSeconds && !signalled, state);
        double after = searching.Elapsed.TotalSeconds;
        nextDue = after + Math.Clamp(PausePerSave * (after - now), LeastSeconds, MostSeconds);
    }
}
