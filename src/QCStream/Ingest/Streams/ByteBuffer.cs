using QCStream.Runtime;

namespace QCStream.Ingest.Streams;

/// <summary>Bytes that grow, in memory that counts against the cap.</summary>
internal sealed class ByteBuffer(Workspace workspace) : IDisposable
{
    private NativeArray<byte> bytes = new(0, 0, null);

    public int Length { get; private set; }

    public Span<byte> Span => bytes.Slice(0, Length);

    /// <summary>Keeps the content. What is added holds anything.</summary>
    public void Resize(int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        if (length > bytes.Length)
        {
            var larger = workspace.Allocate<byte>(Math.Max(length, bytes.Length + (bytes.Length / 2)));
            Span.CopyTo(larger.Slice(0, Length));
            bytes.Dispose();
            bytes = larger;
        }

        Length = length;
    }

    public void Append(ReadOnlySpan<byte> more)
    {
        Resize(checked(Length + more.Length));
        more.CopyTo(Span[^more.Length..]);
    }

    /// <summary>It lasts until the buffer changes.</summary>
    public ByteCursor Cursor() => new(bytes, 0, Length);

    public void Dispose() => bytes.Dispose();
}

/// <summary>Takes bytes of a buffer from the front. Throws <see cref="EndOfStreamException"/> past its end.</summary>
internal sealed class ByteCursor(NativeArray<byte> bytes, int start, int end) : ReadOnlyStream
{
    private int at = start;

    public ReadOnlySpan<byte> Rest => bytes.Slice(at, end - at);

    public ReadOnlySpan<byte> Take(long count)
    {
        int from = at;
        at += (ulong)count <= (ulong)(end - at) ? (int)count : throw new EndOfStreamException();
        return bytes.Slice(from, (int)count);
    }

    /// <summary>Takes bytes for a cursor of their own.</summary>
    public ByteCursor Split(long count) => new(bytes, at, at + Take(count).Length);

    public ByteCursor Copy() => new(bytes, at, end);

    public override int Read(Span<byte> buffer)
    {
        ReadOnlySpan<byte> taken = Take(Math.Min(buffer.Length, end - at));
        taken.CopyTo(buffer);
        return taken.Length;
    }
}
