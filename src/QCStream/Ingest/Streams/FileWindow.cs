namespace QCStream.Ingest.Streams;

/// <summary>A stretch of a shared file, with a position of its own.</summary>
internal sealed class FileWindow(FileStream file, long start, long length) : ReadOnlyStream
{
    private long done;

    public override int Read(Span<byte> buffer)
    {
        buffer = buffer[..(int)Math.Min(buffer.Length, length - done)];
        int count = RandomAccess.Read(file.SafeFileHandle, buffer, start + done);
        done += count;
        return count;
    }
}
