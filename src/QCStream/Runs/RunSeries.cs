using QCStream.Ingest;
using QCStream.Runs.Checkpoints;
using QCStream.Runs.Options;
using QCStream.Runs.Results;
using QCStream.Runtime;

namespace QCStream.Runs;

/// <summary>What a scheduler needs of runs that follow one another: its one way into the pipeline.</summary>
internal static class RunSeries
{
    /// <summary>The files that a run would read, those of the edges to remove last.</summary>
    public static IReadOnlyList<string> FilesOf(RunSettings settings) =>
        GraphLoader.FilesOf(settings.Inputs, settings.Read);

    /// <inheritdoc cref="InputStamp.Of"/>
    public static string StampOf(IReadOnlyList<string> files) => InputStamp.Of(files);

    /// <inheritdoc cref="ReadingOptions.FollowsClock"/>
    public static bool FollowsClock(RunSettings settings) => ReadingOptions.FollowsClock(settings.Read);

    /// <summary>The settings of a run that starts at this time.</summary>
    public static RunSettings At(RunSettings settings, DateTimeOffset now) => ReadingOptions.WithNow(settings, now);

    /// <summary>The options that decide what a run writes.</summary>
    public static IReadOnlyList<string> OptionsOf(RunSettings settings) => RunOptions.Deciding(settings);

    /// <summary>The result in a folder, or null if it holds none that <see cref="Run"/> wrote.</summary>
    public static StoredResult? Recognise(string folder)
    {
        try
        {
            var result = StoredResult.Open(folder);
            return result.Record.Checksums.ContainsKey(ResultFolder.Changes) ? result : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    public static bool CanResume(string folder) => Checkpoint.ExistsFor(folder);

    /// <summary>A run that starts from the previous one's communities, and continues their lineages.</summary>
    /// <param name="inputRead">Hears the type of the ids once the graph is ready, and may throw.</param>
    /// <param name="inputReleased">Called before publishing if the input was read until then, and may throw.</param>
    public static StoredResult Run(
        RunSettings settings, StoredResult? previous, Action<string> inputRead, Action inputReleased,
        RunObserver observer, CancellationToken stop) => new RunJob(settings)
        {
            Observer = observer,
            Previous = previous,
            GraphReady = graph => inputRead(GraphRecord.IdTypeOf(graph)),
            FollowsLineages = true,

            // A stored graph is mapped, and so is read until the end.
            BeforePublish = GraphLoader.IsStored(settings.Inputs, settings.Read) ? inputReleased : null,
        }.Run(stop);

    /// <summary>Removes the checkpoint and the ingested graph that an unfinished run left.</summary>
    public static void DiscardWork(RunSettings settings, RunObserver observer)
    {
        if (Directory.Exists(OutputFolder.WorkFolderOf(settings.OutputFolder)))
        {
            using var output = OutputFolder.Open(settings.OutputFolder);
            using var store = new CheckpointStore(settings, output, observer);
            store.Complete();
        }
    }

    /// <summary>Removes a result's own files, run.json last so that a later call can finish the removal.</summary>
    public static void Remove(string folder)
    {
        foreach (string file in ResultFolder.Files.Where(file => !ResultFolder.IsUsers(folder, file)))
        {
            File.Delete(Path.Combine(folder, file));
        }

        if (!Directory.EnumerateFileSystemEntries(folder).Any())
        {
            Directory.Delete(folder);
        }
    }
}
