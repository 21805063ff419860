using System.Runtime.ExceptionServices;
using System.Threading.Channels;
using QCStream.Ingest.Streams;
using QCStream.Runtime;

namespace QCStream.Ingest.Text;

/// <summary>
/// The decompressing stage: a thread that pulls a stream and cuts it into chunks, which go to the parsers and
/// come back through bounded channels.
/// </summary>
internal sealed class StreamChunks : IChunkSource
{
    /// <summary>No stream is unpacked faster than this many workers parse.</summary>
    private const int MostWorkers = 16;

    private readonly ByteSource source;
    private readonly LinePlan plan;
    private readonly int size;
    private readonly LineChunk[] all;
    private readonly LineChunk?[] held;
    private readonly Channel<LineChunk> filled, empty;
    private readonly Thread? cutter;
    private ExceptionDispatchInfo? failure;
    private volatile bool stopped;

    public StreamChunks(ByteSource source, LinePlan plan, int size, int threads, Func<LineChunk> create)
    {
        (this.source, this.plan, this.size) = (source, plan, size);
        bool isShort = source.Peek(size).Length < size;
        Workers = isShort || plan.InOrder ? 1 : Math.Min(threads, MostWorkers);
        held = new LineChunk[Workers];
        all = [.. Enumerable.Range(0, Workers + 4).Select(_ => create())];
        (filled, empty) =
            (BlockingChannels.Create<LineChunk>(all.Length), BlockingChannels.Create<LineChunk>(all.Length));
        Array.ForEach(all, chunk => empty.TryPut(chunk));
        if (isShort)
        {
            CutAll();
        }
        else
        {
            (cutter = new Thread(CutAll) { IsBackground = true, Name = "qcstream unpack" }).Start();
        }
    }

    public int Workers { get; }

    public LineChunk? Next(int worker)
    {
        if (held[worker] is { } done)
        {
            empty.TryPut(done);
        }

        if (!stopped && filled.TryTake(out held[worker]))
        {
            return held[worker];
        }

        failure?.Throw();
        return null;
    }

    public void Stop()
    {
        stopped = true;
        empty.Writer.TryComplete();
        filled.Writer.TryComplete();
    }

    public void Dispose()
    {
        Stop();
        cutter?.Join();
        Array.ForEach(all, chunk => chunk.Dispose());
    }

    /// <summary>The length of the whole lines. A last CR may be half of a line end.</summary>
    private static int WholeLines(ReadOnlySpan<byte> text) =>
        text[..^(text.EndsWith((byte)'\r') ? 1 : 0)].LastIndexOfAny((byte)'\n', (byte)'\r') + 1;

    /// <summary>The length of the whole records, in which a line end between quotes ends nothing.</summary>
    private int WholeRecords(ReadOnlySpan<byte> text)
    {
        int whole = 0, outside = 0;
        for (int at = 0, next; plan.QuotedFieldsAfter != 0 && (next = text[at..].IndexOf((byte)'"')) >= 0;)
        {
            int quote = at + next;
            at = quote + 1;
            ReadOnlySpan<byte> before = text[..quote].TrimEnd((byte)' ');
            if (before.IsEmpty || before[^1] == plan.QuotedFieldsAfter || before[^1] is (byte)'\n' or (byte)'\r')
            {
                whole = WholeLines(text[outside..at]) is > 0 and int length ? outside + length : whole;
                int closing = Fields.ClosingQuote(text[at..]);
                if (closing < 0)
                {
                    return whole;
                }

                outside = at += closing + 1;
            }
        }

        return WholeLines(text[outside..]) is > 0 and int rest ? outside + rest : whole;
    }

    private void CutAll()
    {
        try
        {
            using IDisposable? profiled = cutter is null ? null : WorkProfile.Beside();
            using var carry = new MemoryStream();
            bool more = true;
            for (int index = 0; more && !stopped && empty.TryTake(out LineChunk? chunk); index++)
            {
                more = Cut(chunk, index, carry);
                filled.TryPut(chunk);
            }
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
        }

        filled.Writer.TryComplete();
    }

    /// <summary>Fills a chunk, and leaves its unfinished last line to the next. False if it is the last.</summary>
    private bool Cut(LineChunk chunk, int index, MemoryStream carry)
    {
        int length = (int)carry.Length;
        carry.GetBuffer().AsSpan(0, length).CopyTo(chunk.Buffer(length));
        while (true)
        {
            int wanted = Math.Max(size, length / 8);
            Span<byte> text = chunk.Buffer(length + wanted);
            int count = source.ReadAtLeast(text[length..], wanted, throwOnEndOfStream: false);
            length += count;
            int whole = count < wanted ? length : WholeRecords(text);
            if (whole > 0 || count < wanted || length > plan.MaxLine + 2)
            {
                // A quote that never closes, or a line past the limit, is left to the parser to report.
                whole = whole > 0 ? whole : WholeLines(text[..length]);
                carry.SetLength(0);
                carry.Write(whole > 0 ? text[whole..length] : []);
                bool isLast = count < wanted || (LineChunk.IsBlank(text[whole..])
                    && source.Peek(FileChunks.Overhang) is { Length: < FileChunks.Overhang } rest
                    && LineChunk.IsBlank(rest));
                chunk.Set(index, 0, whole > 0 ? whole : length, isLast);
                return count == wanted && whole > 0;
            }
        }
    }
}
