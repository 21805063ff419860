using QCStream.Ingest.Messages;
using QCStream.Storage;

namespace QCStream.Ingest.Streams;

/// <summary>Turns whatever a decoder throws on bad data into the input error, and remembers it.</summary>
internal abstract class DecodingStream(string name) : ReadOnlyStream
{
    /// <summary>
    /// Enough to reach the checksum of most files, and little enough to refuse endless input at once.
    /// </summary>
    private const int MostDrained = 128 << 20;

    private InputException? fault;

    protected string Name { get; } = name;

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
        catch (InputException refusal)
        {
            fault = refusal;
            throw;
        }
        catch (Exception error) when (IsCausedByData(error))
        {
            throw fault = Explain(Name, error);
        }
    }

    /// <summary>
    /// Runs a reader of a stream, and then reads to the end, where the checksum is. Damage often shows first
    /// as a garbled line, so it is also looked for after an error, which it then replaces.
    /// </summary>
    public static void ReadChecked(Stream stream, Action read)
    {
        try
        {
            read();
        }
        catch (InputException)
        {
            Drain(stream, MostDrained);
            throw;
        }

        Drain(stream, long.MaxValue);
    }

    protected abstract int Decode(Span<byte> buffer);

    protected virtual InputException Explain(string source, Exception error) => Faults.Damaged(
        source, error is FormatException ? error.Message : "its compressed data is corrupt or ends early", error);

    private static void Drain(Stream stream, long bytes)
    {
        Span<byte> unused = stackalloc byte[16 << 10];
        for (int count = 1; count > 0 && bytes > 0; bytes -= count)
        {
            count = stream.Read(unused);
        }
    }
}
