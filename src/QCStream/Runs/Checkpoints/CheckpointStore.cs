using System.IO.Hashing;
using System.Text;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage;

namespace QCStream.Runs.Checkpoints;

/// <summary>
/// The files that a later <c>--resume</c> needs: the checkpoint, the ingested graph and the <see cref="FileStash"/>.
/// It saves them, and removes whatever no run can use any more.
/// </summary>
internal sealed class CheckpointStore : IDisposable
{
    private readonly OutputFolder output;
    private readonly RunObserver observer;
    private readonly string? workDirectory;
    private readonly string path;
    private readonly string graphPrefix;
    private bool completed;

    public CheckpointStore(RunSettings settings, OutputFolder output, RunObserver observer)
    {
        (this.output, this.observer, workDirectory) = (output, observer, settings.Limits.WorkDirectory);
        path = Path.Combine(output.Work, Checkpoint.FileName);
        graphPrefix = $".qcstream-{Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(output.Target)))}-";
        try
        {
            Saved = Checkpoint.Read(path);
        }
        catch (InputException) when (!settings.Resume)
        {
            // A checkpoint of a newer release is only in the way.
        }

        Sweep();
    }

    public string Folder => output.Work;

    /// <summary>The checkpoint on disk.</summary>
    public Checkpoint? Saved { get; private set; }

    /// <summary>This run's, once it has its graph.</summary>
    public Checkpoint? Current { get; set; }

    /// <summary>Whether a signal stopped the run, which makes even a graph without a search worth keeping.</summary>
    public bool Interrupted { get; set; }

    private string GraphParent => workDirectory is null ? output.Work : Path.GetFullPath(workDirectory);

    public static string GraphOf(string folder) => Path.Combine(folder, "graph.qcg");

    /// <summary>The search's state, if this run continues one.</summary>
    public byte[]? ReadState() => Current is { HasState: true } ? Checkpoint.ReadState(path) : null;

    public string CreateGraphFolder() =>
        Directory.CreateDirectory(Path.Combine(GraphParent, $"{graphPrefix}{OwnerTag.New()}")).FullName;

    /// <summary>A failure is only a notice, since a search that cannot be saved may still finish.</summary>
    /// <param name="state">Null keeps the state that was saved last.</param>
    public void TrySave(Checkpoint checkpoint, bool syncGraph = false, Action<Stream>? state = null)
    {
        Current = checkpoint;
        try
        {
            if (syncGraph && checkpoint.UnsyncedBoot.Length > 0)
            {
                DurableFile.Sync(GraphOf(checkpoint.GraphFolder));
                DurableFile.SyncFolder(checkpoint.GraphFolder);
                Current = checkpoint with { UnsyncedBoot = "" };
            }

            Current.Write(path, sync: Current.HasState || state is not null, state);
            Current = Current with { HasState = Current.HasState || state is not null };
            (var replaced, Saved) = (Saved, Current);
            RemoveGraphOf(replaced);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            observer.Notice($"could not write a checkpoint: {Failures.Describe(error)}");
        }
    }

    /// <summary>After an interrupted result is safe, guards the graph too: a signal often precedes a reboot.</summary>
    public void Suspend() => TrySave(Current!, syncGraph: true);

    /// <summary>There is nothing left to resume.</summary>
    public void Complete() => completed = true;

    /// <summary>Removes all that belongs neither to the saved checkpoint nor to this run.</summary>
    public void Sweep(Checkpoint? abandoned = null)
    {
        string[] files =
            Saved is null ? [] : [path, .. Enum.GetValues<Pass>().Select(pass => FileStash.PathOf(output.Work, pass))];
        string?[] keep = [.. files, Saved?.GraphFolder, Current?.GraphFolder];
        output.Sweep(keep);
        RemoveGraphOf(abandoned);
        if (workDirectory is not null && Directory.Exists(GraphParent))
        {
            // A run on another machine may have the same --work-dir, and the same path for an --out of its own.
            foreach (string? folder in Directory.GetDirectories(GraphParent, graphPrefix + "*").Except(keep)
                .Where(folder => OwnerTag.Of(folder!) is Owner.Self or Owner.Dead))
            {
                Directory.Delete(folder!, recursive: true);
            }
        }
    }

    /// <summary>Removes all that no later run can use. A failed run keeps only a search that was under way.</summary>
    public void Dispose()
    {
        var abandoned = Saved;
        if (completed || (Current is not null && Saved is { HasState: false } && !Interrupted))
        {
            Saved = null;
        }

        Current = null;
        try
        {
            Sweep(abandoned);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            observer.Notice($"could not clean up {output.Work}: {error.Message}");
        }
    }

    /// <summary>Finds the graph of an earlier run even if that had another --work-dir.</summary>
    private void RemoveGraphOf(Checkpoint? old)
    {
        if (old?.GraphFolder is { } folder && folder != Saved?.GraphFolder && folder != Current?.GraphFolder
            && Path.GetFileName(folder).StartsWith(graphPrefix, StringComparison.Ordinal) && Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
