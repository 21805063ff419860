using QCStream.Ingest.Streams;
using QCStream.Runtime;

namespace QCStream.Ingest.Containers.Compression;

/// <summary>How many threads a decompressor may keep busy, and where it gets its memory.</summary>
internal sealed record Lanes(Workspace Workspace, int Count)
{
    /// <summary>Threads beyond the cores would only push each other's tables out of the caches.</summary>
    public static Lanes All(Workspace workspace) =>
        new(workspace, Math.Min(workspace.Threads, Environment.ProcessorCount));
}

/// <summary>A stretch of a compressed file that can be unpacked without the others.</summary>
internal abstract class Piece(Workspace workspace) : IDisposable
{
    public ByteBuffer Packed { get; } = new(workspace);

    public ByteBuffer Unpacked { get; } = new(workspace);

    /// <summary>What unpacking threw. It waits until the pieces before this one are read.</summary>
    public Exception? Failure { get; private set; }

    public void Unpack()
    {
        try
        {
            Failure = null;
            Unpacked.Resize(0);
            Decode();
        }
        catch (Exception error)
        {
            Failure = error;
        }
    }

    public virtual void Dispose()
    {
        Packed.Dispose();
        Unpacked.Dispose();
    }

    protected abstract void Decode();
}

/// <summary>Unpacks the pieces of a file side by side, and gives them out in their order.</summary>
/// <param name="cut">Fills a piece with the next stretch, or says that none is left.</param>
internal sealed class PieceQueue<T>(int lanes, Func<T> create, Func<T, bool> cut) : IDisposable
    where T : Piece
{
    /// <summary>Fewer bytes are unpacked sooner than a thread starts.</summary>
    private const int WorthAThread = 4 << 10;

    private readonly Queue<(T Piece, Task Work)> started = [];
    private readonly Stack<T> spare = [];
    private T? given;

    /// <summary>The piece lasts until the next call. Null when none is left.</summary>
    public T? Next()
    {
        if (given is not null)
        {
            spare.Push(given);
        }

        // One piece more than there are lanes, for the oldest is usually done and only waits to be read.
        for (given = null; started.Count < (lanes == 1 ? 1 : lanes + 1) && TryStart();)
        {
        }

        if (started.TryDequeue(out var oldest))
        {
            oldest.Work.Wait();
        }

        return given = oldest.Piece;
    }

    public void Dispose()
    {
        Task.WaitAll(started.Select(next => next.Work));
        foreach (T? piece in started.Select(next => next.Piece).Concat(spare).Append(given))
        {
            piece?.Dispose();
        }
    }

    private bool TryStart()
    {
        if (spare.Count == 0)
        {
            spare.Push(create());
        }

        spare.Peek().Packed.Resize(0);
        if (!cut(spare.Peek()))
        {
            return false;
        }

        T piece = spare.Pop();
        var work = new Task(piece.Unpack, TaskCreationOptions.LongRunning);
        if (lanes > 1 && piece.Packed.Length > WorthAThread)
        {
            work.Start(TaskScheduler.Default);
        }
        else
        {
            piece.Unpack();
            work = Task.CompletedTask;
        }

        started.Enqueue((piece, work));
        return true;
    }
}
