using System.IO.Hashing;

namespace QCStream.Storage.Tables;

/// <summary>
/// Passes bytes on to a new file, hashes them, and has the disk start on them. Its asynchronous writes finish on the
/// caller's thread, so a library that awaits them uses no thread beyond the workers.
/// </summary>
internal sealed class ChecksumStream(FileStream file) : Stream
{
    /// <summary>Less than this is not worth a request to the disk.</summary>
    private const int WriteBackBytes = 1 << 20;

    private readonly XxHash128 hash = new();
    private long length, writtenBack;

    /// <summary>Of the bytes so far.</summary>
    public string Checksum => Storage.Checksum.Format(hash);

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => length;

    public override long Position { get => length; set => throw new NotSupportedException(); }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        RandomAccess.Write(file.SafeFileHandle, buffer, length);
        hash.Append(buffer);
        length += buffer.Length;
        if (length - writtenBack >= WriteBackBytes)
        {
            Posix.StartWriteBack(file.SafeFileHandle, writtenBack, length - writtenBack);
            writtenBack = length;
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        Write(buffer.Span);
        return ValueTask.CompletedTask;
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override void Flush()
    {
    }

    public override Task FlushAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
