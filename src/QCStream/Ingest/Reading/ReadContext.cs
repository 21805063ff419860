using QCStream.Graphs;
using QCStream.Ingest.Building;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Messages;
using QCStream.Runtime;
using QCStream.Storage;

namespace QCStream.Ingest.Reading;

/// <summary>What the readers of one load share.</summary>
internal sealed class ReadContext(
    ReadOptions options, Workspace workspace, GraphBuilder builder, RunObserver observer, CancellationToken cancel)
{
    /// <summary>A chunk, its line ends and its edges fit a second-level cache together.</summary>
    public const int DefaultChunkSize = 256 << 10;

    private const int MostNotices = 20;

    private readonly HashSet<string> noticed = [];
    private readonly Lock gate = new();
    private (int Part, long Line, InputException Error)? missingValue;
    private long bytesRead, fileEnd, unmatchedRows;

    public ReadOptions Options => options;

    public DateTimeOffset Now { get; } = options.Now ?? DateTimeOffset.UtcNow;

    /// <summary>Those of <c>--where</c>.</summary>
    public Condition[] Conditions => field ??= ReadOptionText.ConditionsOf(options, Now);

    /// <summary>The rows that failed one of them.</summary>
    public long UnmatchedRows => unmatchedRows;

    public Workspace Workspace => workspace;

    public GraphBuilder Builder => builder;

    public RunObserver Observer => observer;

    public CancellationToken Cancel => cancel;

    public int ChunkSize { get; init; } = DefaultChunkSize;

    /// <summary>The length of all inputs, or 0 if one is a pipe.</summary>
    public long TotalBytes { get; init; }

    /// <summary>Where the graph goes, if the load has only one input, which may then be a stored graph.</summary>
    public GraphOutput? SoleOutput { get; init; }

    public StoredGraph? Stored { get; set; }

    /// <summary>Counts the files and archive entries that were read as graphs.</summary>
    public int Part { get; set; }

    /// <summary>Whether a document declares two vertices that are one as numbers, such as 1 and 1.0.</summary>
    public bool NeedsTextIds { get; set; }

    public InputException? MissingValue => missingValue?.Error;

    /// <summary>Announces a guess, once for all parts that share it.</summary>
    public void Notice(string name, string message)
    {
        if (noticed.Count < MostNotices && noticed.Add(message))
        {
            observer.Notice($"{name}: {message}");
        }
    }

    /// <summary>Null if all rows are read.</summary>
    /// <inheritdoc cref="RowFilter(IReadOnlyList{Condition}, string[], string)"/>
    public RowFilter? FilterFor(string[]? names, string path) =>
        Conditions.Length == 0 ? null : new RowFilter(Conditions, names, path);

    public void CountUnmatched(long rows) => Interlocked.Add(ref unmatchedRows, rows);

    /// <summary>Keeps the first <c>NA</c> or the like, which is an error should all other ids be numbers.</summary>
    public void NoteMissingValue(long line, InputException error)
    {
        lock (gate)
        {
            if (missingValue is not { } earlier || (earlier.Part == Part && line < earlier.Line))
            {
                missingValue = (Part, line, error);
            }
        }
    }

    /// <summary>
    /// Runs the reader of one file, and counts its bytes once, though some are skipped or read twice.
    /// </summary>
    /// <param name="length">0 for a pipe.</param>
    public void CountFile(long length, Action read)
    {
        fileEnd = length > 0 ? bytesRead + length : long.MaxValue;
        read();
        CountBytes(length);
    }

    public void CountBytes(long count)
    {
        long done;
        lock (gate)
        {
            count = Math.Min(count, fileEnd - bytesRead);
            done = bytesRead += count;
        }

        Telemetry.BytesRead.Add(count);
        observer.Progress(Stage.Ingest, done, TotalBytes);
    }

    /// <summary>Copies a stream to a scratch file, for a reader that needs to seek.</summary>
    public FileStream Spool(Stream source)
    {
        FileStream file = workspace.CreateScratchFile();
        try
        {
            byte[] buffer = new byte[64 << 10];
            for (int count; (count = source.Read(buffer)) > 0; cancel.ThrowIfCancellationRequested())
            {
                file.Write(buffer, 0, count);
            }

            Posix.ConfirmWrites(file);
            file.Position = 0;
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
