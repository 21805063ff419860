using QCStream.Storage;

namespace QCStream.Ingest.Containers;

/// <summary>Turns whatever a decoder throws on bad data into the input error, and remembers it.</summary>
internal abstract class DecodingStream(string name) : ReadOnlyStream
{
    /// <summary>
    /// Enough to reach the checksum of most files, and little enough to refuse endless input at once.
    /// </summary>
    private const int MostDrained = 128 << 20;

    private InputException? fault;

    /// <summary>Whether a library's exception stems from the data, and not from the machine or the user.</summary>
    public static bool IsCausedByData(Exception error) =>
        error is not (InputException or OperationCanceledException or InsufficientMemoryException)
        && !Failures.IsDiskFull(error);

    public sealed override int Read(Span<byte> buffer)
    {
        try
        {
            return fault is not null ? throw fault : buffer.IsEmpty ? 0 : Decode(buffer);
        }
        catch (Exception error) when (IsCausedByData(error))
        {
            throw fault = Explain(name, error);
        }
    }

    /// <summary>
    /// Runs a reader of this stream, and then reads to the end, where the checksum is. Damage often shows first
    /// as a garbled line, so it is also looked for after an error, which it then replaces.
    /// </summary>
    public void ReadChecked(Action read)
    {
        try
        {
            read();
        }
        catch (InputException)
        {
            Drain(MostDrained);
            throw;
        }

        Drain(long.MaxValue);
    }

    protected abstract int Decode(Span<byte> buffer);

    protected virtual InputException Explain(string source, Exception error) => Faults.Damaged(
        source, error is FormatException ? error.Message : "its compressed data is corrupt or ends early", error);

    private void Drain(long bytes)
    {
        Span<byte> unused = stackalloc byte[16 << 10];
        for (int count = 1; count > 0 && bytes > 0; bytes -= count)
        {
            count = Read(unused);
        }
    }
}
