namespace QCStream.Ingest.Streams;

/// <summary>The bytes of an input, with a look ahead, and its names. It does not own its stream.</summary>
/// <param name="name">How messages call it.</param>
/// <param name="fileName">The name whose ending breaks ties between formats.</param>
internal sealed class ByteSource(Stream stream, string name, string fileName) : ReadOnlyStream
{
    private const int Refill = 64 << 10;

    private byte[] buffer = [];
    private int start, end;
    private bool ended;

    public string Name => name;

    public string FileName => fileName;

    /// <summary>The file that holds exactly these bytes, where there is one, for reading by position.</summary>
    public FileStream? File => stream is FileStream { CanSeek: true, Length: > 0 } file ? file : null;

    /// <summary>Hears how many bytes were read.</summary>
    public Action<long>? Counted { get; init; }

    /// <summary>Stops whatever reads these bytes, however long it goes without finding anything in them.</summary>
    public CancellationToken Cancel { get; init; }

    public long Consumed { get; private set; }

    /// <summary>
    /// At least the next <paramref name="count"/> bytes, or all that are left, without consuming them.
    /// </summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (end - start < count && !ended)
        {
            byte[] target = count > buffer.Length
                ? GC.AllocateUninitializedArray<byte>(Math.Max(count, Refill))
                : buffer;
            buffer.AsSpan(start..end).CopyTo(target);
            (buffer, start, end) = (target, 0, end - start);
            while (end < count && !ended)
            {
                end += Fetch(buffer.AsSpan(end));
            }
        }

        return buffer.AsSpan(start..end);
    }

    /// <summary>Consumes bytes that <see cref="Peek"/> has shown.</summary>
    public void Skip(int count)
    {
        start += count;
        Consumed += count;
    }

    public override int Read(Span<byte> target)
    {
        if (start == end && target.Length >= Refill)
        {
            int fetched = Fetch(target);
            Consumed += fetched;
            return fetched;
        }

        int count = Math.Min(Peek(1).Length, target.Length);
        buffer.AsSpan(start, count).CopyTo(target);
        Skip(count);
        return count;
    }

    public override int ReadByte()
    {
        if (start == end && Peek(1).IsEmpty)
        {
            return -1;
        }

        Consumed++;
        return buffer[start++];
    }

    private int Fetch(Span<byte> target)
    {
        Cancel.ThrowIfCancellationRequested();
        int count = ended ? 0 : stream.Read(target);
        ended = count == 0;
        Counted?.Invoke(count);
        return count;
    }
}
