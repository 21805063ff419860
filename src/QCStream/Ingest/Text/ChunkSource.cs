using Microsoft.Win32.SafeHandles;
using QCStream.Ingest.Messages;

namespace QCStream.Ingest.Text;

/// <summary>Hands chunks of whole lines to workers, in the order of their indices.</summary>
internal interface IChunkSource : IDisposable
{
    /// <summary>How many workers it can keep busy.</summary>
    int Workers { get; }

    /// <summary>The next chunk, which lasts until this worker asks again, or null at the end.</summary>
    LineChunk? Next(int worker);

    /// <summary>Ends the supply early, and wakes those who wait for it.</summary>
    void Stop();
}

/// <summary>
/// Chunks of a plain file, which each worker reads for itself into its own cache. A chunk has the lines that
/// start within its stretch of the file.
/// </summary>
internal sealed class FileChunks(
    FileStream file, long start, int size, int threads, Func<LineChunk> create, Action<long>? counted) : IChunkSource
{
    /// <summary>What is read past a stretch, for the end of its last line and to see whether any follows.</summary>
    public const int Overhang = 1 << 10;

    private readonly SafeFileHandle handle = file.SafeFileHandle;
    private readonly long length = file.Length;
    private readonly LineChunk?[] chunks = new LineChunk[threads];
    private int taken;
    private volatile bool stopped;

    public int Workers => (int)Math.Min(threads, 1 + ((length - start) / size));

    public LineChunk? Next(int worker)
    {
        int index = stopped ? -1 : Interlocked.Increment(ref taken) - 1;
        long from = start + ((long)index * size);
        if (index < 0 || from >= length)
        {
            return null;
        }

        // The byte before the stretch tells whether a line starts with it.
        LineChunk chunk = chunks[worker] ??= create();
        int before = index == 0 ? 0 : 1, stretch = before + (int)Math.Min(size, length - from);
        from -= before;
        Span<byte> text = Fill(chunk, from, 0, stretch + Overhang);
        int first = index == 0 ? 0 : LineChunk.LengthOfFirstLine(text), last;
        if (first < 0 || first >= stretch)
        {
            (first, last) = (0, 0);
        }
        else
        {
            while ((last = LineChunk.LengthOfFirstLine(text[(stretch - 1)..])) < 0
                && from + text.Length < length && text.Length - stretch <= LineChunk.MaxLine + 1)
            {
                text = Fill(chunk, from, text.Length, text.Length + (LineChunk.MaxLine / 8));
            }

            last = last < 0 ? text.Length : stretch - 1 + last;
        }

        chunk.Set(index, first, last, isLast: from + text.Length == length && LineChunk.IsBlank(text[last..]));
        counted?.Invoke(stretch - before);
        return chunk;
    }

    public void Stop() => stopped = true;

    public void Dispose() => Array.ForEach(chunks, chunk => chunk?.Dispose());

    private Span<byte> Fill(LineChunk chunk, long from, int filled, int wanted)
    {
        Span<byte> text = chunk.Buffer((int)Math.Min(wanted, length - from));
        for (int count; filled < text.Length; filled += count)
        {
            count = RandomAccess.Read(handle, text[filled..], from + filled);
            if (count == 0)
            {
                throw Faults.In(file.Name, "the file shrank while it was read. Wait until it is written.");
            }
        }

        return text;
    }
}
