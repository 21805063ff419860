using System.Diagnostics;
using System.IO.Hashing;
using System.Text;
using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Runs.Options;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage;

namespace QCStream.Runs.Checkpoints;

/// <summary>
/// Keeps what a later <c>--resume</c> needs until the run completes: the ingested graph, the search's state and its
/// <see cref="FileStash"/>. A short run pays for no sync. A kill leaves unsynced files whole, so the graph is synced
/// only once the search is long enough to be worth guarding against a power cut; until then a reboot means a new ingest.
/// </summary>
internal sealed class Recovery : IDisposable
{
    private const string GraphName = "graph.qcg";
    private const double CheckpointSeconds = 3, SyncGraphSeconds = 30;

    private readonly RunSettings settings;
    private readonly OutputFolder output;
    private readonly RunObserver observer;
    private readonly string path;
    private readonly string graphPrefix;
    private readonly Stopwatch searching = new();
    private Checkpoint? current;
    private Checkpoint? saved;
    private FileStash? stash;
    private bool resumes;
    private double nextDue = CheckpointSeconds;
    private bool completed;

    public Recovery(RunSettings settings, OutputFolder output, RunObserver observer)
    {
        (this.settings, this.output, this.observer) = (settings, output, observer);
        path = Path.Combine(output.Work, Checkpoint.FileName);
        graphPrefix = $".qcstream-{Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(output.Target)))}-";
        try
        {
            saved = Checkpoint.Read(path);
        }
        catch (InputException) when (!settings.Resume)
        {
            // A checkpoint of a newer release is only in the way.
        }

        Sweep();
    }

    /// <summary>The search's state, if this run continues one.</summary>
    public byte[]? State => current is { State.Length: > 0 } ? current.State : null;

    /// <summary>Whether a signal stopped the run, which makes even a graph without a search worth keeping.</summary>
    public bool Interrupted { get; set; }

    private string GraphParent => settings.WorkDir is null ? output.Work : Path.GetFullPath(settings.WorkDir);

    private static string Boot => OperatingSystem.IsLinux() && File.Exists("/proc/sys/kernel/random/boot_id")
        ? File.ReadAllText("/proc/sys/kernel/random/boot_id")
        : $"{Environment.MachineName} {DateTime.UtcNow.AddMilliseconds(-Environment.TickCount64):yyyyMMddHHmm}";

    /// <summary>Reopens the graph of the run to resume, or else ingests the input.</summary>
    public StoredGraph LoadGraph(Workspace workspace, CancellationToken cancel)
    {
        var options = RunOptions.Describe(settings, OptionGroups.Read | OptionGroups.Search);
        var files = GraphLoader.ExpandInputs(settings.Inputs);
        string stamp = StampOf(files);
        var earlier = settings.Resume ? ToResume(options) : null;
        resumes = earlier is not null;
        if (earlier is { GraphFolder.Length: > 0 } && stamp.Length > 0 && stamp == earlier.InputStamp
            && (earlier.UnsyncedBoot.Length == 0 || earlier.UnsyncedBoot == Boot)
            && File.Exists(GraphOf(earlier.GraphFolder)))
        {
            observer.Notice("resuming from the checkpoint, with the graph as it was ingested");
            current = earlier;
            return SameGraph(
                GraphLoader.Load([GraphOf(earlier.GraphFolder)], new(), workspace, observer, cancel), earlier);
        }

        string folder = GraphLoader.IsStored(files)
            ? ""
            : Directory.CreateDirectory(Path.Combine(GraphParent, $"{graphPrefix}{Guid.NewGuid():N}")).FullName;
        var graph = SameGraph(
            GraphLoader.Load(
                settings.Inputs, settings.Read, workspace, observer, cancel, folder is "" ? null : GraphOf(folder)),
            earlier);
        current = new Checkpoint
        {
            Fingerprint = graph.Fingerprint,
            Options = options,
            InputStamp = stamp,
            GraphFolder = folder,
            UnsyncedBoot = folder is "" ? "" : Boot,
            State = earlier?.State ?? [],
        };
        if (earlier is not null)
        {
            observer.Notice("resuming from the checkpoint");
        }

        if (folder is not "" || saved is not null)
        {
            TrySave(current);
            Sweep();
        }

        return graph;
    }

    /// <summary>Saves the search's state when a checkpoint is due, which is at most a twentieth of the time.</summary>
    public void Offer(Func<byte[]> state, bool signalled)
    {
        stash?.Flush(now: signalled);
        double now = searching.Elapsed.TotalSeconds;
        if (now < nextDue && !signalled)
        {
            return;
        }

        TrySave(current! with { State = state() }, syncGraph: now >= SyncGraphSeconds && !signalled);
        double after = searching.Elapsed.TotalSeconds;
        nextDue = after + Math.Clamp(20 * (after - now), CheckpointSeconds, 300);
    }

    public Stash StartSearch()
    {
        searching.Start();
        string run = $"{current!.Fingerprint} {string.Join(' ', current.Options)}";

        // Only a checkpoint leads a later run to the stash, and a first round may be long.
        return stash = new FileStash(output.Work, run, resumes, observer, stored: () => TrySave(current));
    }

    /// <summary>After an interrupted result is safe, guards the graph too: a signal often precedes a reboot.</summary>
    public void Suspend() => TrySave(current!, syncGraph: true);

    /// <summary>There is nothing left to resume.</summary>
    public void Complete() => completed = true;

    /// <summary>Removes all that no later run can use. A failed run keeps only a search that was under way.</summary>
    public void Dispose()
    {
        var abandoned = saved;
        if (completed || (current is not null && saved is { State.Length: 0 } && !Interrupted))
        {
            saved = null;
        }

        current = null;
        try
        {
            Sweep(abandoned);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            observer.Notice($"could not clean up {output.Work}: {error.Message}");
        }
    }

    private static string GraphOf(string folder) => Path.Combine(folder, GraphName);

    /// <summary>Changes when a file is replaced or written to. Empty if one of them cannot be read twice.</summary>
    public static string StampOf(IReadOnlyList<string> files)
    {
        var stamp = new StringBuilder();
        foreach (string name in files)
        {
            var file = new FileInfo(name);
            file = file.LinkTarget is null ? file : (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;
            if (name == "-" || !file.Exists || !Posix.IsRegularFile(file.FullName))
            {
                return "";
            }

            stamp.Append(
                FormattableString.Invariant($"{file.FullName}\0{file.Length}\0{file.LastWriteTimeUtc.Ticks}\0"));
        }

        return stamp.ToString();
    }

    private Checkpoint? ToResume(IReadOnlyList<(string Name, string Value)> options)
    {
        if (saved is null)
        {
            observer.Notice($"{settings.OutputFolder} has no checkpoint to resume; starting afresh");
            return null;
        }

        if (saved.Options.Except(options).Concat(options.Except(saved.Options)).FirstOrDefault().Name is { } name)
        {
            string Shown(IReadOnlyList<(string Name, string Value)> pairs) =>
                string.Join(' ', pairs.Where(pair => pair.Name == name).Select(pair => $"--{name} {pair.Value}")
                    .DefaultIfEmpty($"no --{name}"));
            throw new InputException(
                $"--resume: the checkpoint of {settings.OutputFolder} has other options ({Shown(saved.Options)}, "
                + $"now {Shown(options)}); repeat them, or run without --resume.");
        }

        return saved;
    }

    private StoredGraph SameGraph(StoredGraph graph, Checkpoint? earlier)
    {
        if (earlier is null || earlier.Fingerprint == graph.Fingerprint)
        {
            return graph;
        }

        graph.Dispose();
        throw new InputException($"--resume: the checkpoint of {settings.OutputFolder} is of another graph; "
            + "give the same input, or run without --resume.");
    }

    // A search that cannot be saved may still finish.
    private void TrySave(Checkpoint checkpoint, bool syncGraph = false)
    {
        current = checkpoint;
        try
        {
            if (syncGraph && checkpoint.UnsyncedBoot.Length > 0)
            {
                DurableFile.Sync(GraphOf(checkpoint.GraphFolder));
                DurableFile.SyncFolder(checkpoint.GraphFolder);
                current = checkpoint with { UnsyncedBoot = "" };
            }

            current.Write(path, sync: current.State.Length > 0);
            (var replaced, saved) = (saved, current);
            RemoveGraphOf(replaced);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            observer.Notice($"could not write a checkpoint: {Failures.Describe(error)}");
        }
    }

    private void Sweep(Checkpoint? abandoned = null)
    {
        string[] files =
            saved is null ? [] : [path, .. Enum.GetValues<Pass>().Select(pass => FileStash.PathOf(output.Work, pass))];
        string?[] keep = [.. files, saved?.GraphFolder, current?.GraphFolder];
        output.Sweep(keep);
        RemoveGraphOf(abandoned);
        if (settings.WorkDir is not null && Directory.Exists(GraphParent))
        {
            foreach (string? folder in Directory.GetDirectories(GraphParent, graphPrefix + "*").Except(keep))
            {
                Directory.Delete(folder!, recursive: true);
            }
        }
    }

    /// <summary>Finds the graph of an earlier run even if that had another --work-dir.</summary>
    private void RemoveGraphOf(Checkpoint? old)
    {
        if (old?.GraphFolder is { } folder && folder != saved?.GraphFolder && folder != current?.GraphFolder
            && Path.GetFileName(folder).StartsWith(graphPrefix, StringComparison.Ordinal) && Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
