using System.Buffers;
using System.Runtime.ExceptionServices;
using System.Threading.Channels;

namespace QCStream.Ingest.Streams;

/// <summary>
/// The reading stage: a thread that feeds a bounded channel. Waiting for a disk or a pipe then overlaps with
/// decompression, and a cancelled run need not wait for a pipe that has stalled.
/// </summary>
internal sealed class ReadAheadStream : ReadOnlyStream
{
    private const int BlockSize = 512 << 10;

    private readonly Channel<ArraySegment<byte>> blocks = BlockingChannels.Create<ArraySegment<byte>>(4);
    private readonly ArrayPool<byte> pool = ArrayPool<byte>.Create(BlockSize, 8);
    private readonly CancellationToken cancel;
    private readonly CancellationTokenRegistration wakeOnCancel;
    private ArraySegment<byte> current;
    private ExceptionDispatchInfo? failure;

    public ReadAheadStream(Stream source, CancellationToken cancel)
    {
        this.cancel = cancel;
        wakeOnCancel = cancel.Register(() => blocks.Writer.TryComplete());
        new Thread(() => Feed(source)) { IsBackground = true, Name = "qcstream read" }.Start();
    }

    public override int Read(Span<byte> buffer)
    {
        if (current.Count == 0)
        {
            if (current.Array is not null)
            {
                pool.Return(current.Array);
            }

            if (!blocks.TryTake(out current))
            {
                cancel.ThrowIfCancellationRequested();
                failure?.Throw();
                return 0;
            }
        }

        int count = Math.Min(buffer.Length, current.Count);
        current.AsSpan(0, count).CopyTo(buffer);
        current = current[count..];
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        wakeOnCancel.Dispose();
        blocks.Writer.TryComplete();
        base.Dispose(disposing);
    }

    private void Feed(Stream source)
    {
        try
        {
            for (bool wanted = true; wanted;)
            {
                byte[] block = pool.Rent(BlockSize);
                int count = source.Read(block);
                wanted = count > 0 && blocks.TryPut(new ArraySegment<byte>(block, 0, count));
            }
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
        }

        blocks.Writer.TryComplete();
    }
}
