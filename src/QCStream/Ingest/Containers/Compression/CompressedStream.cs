using QCStream.Ingest.Streams;

namespace QCStream.Ingest.Containers.Compression;

/// <summary>
/// A compressed file: one or more whole members, then at most padding. Anything else behind a member could be
/// a member whose start is damaged, so it is an error and never a smaller graph.
/// </summary>
internal abstract class CompressedStream(ByteSource source) : DecodingStream(source.Name)
{
    public const int MagicLength = 10;
    public const string UnknownData = "unknown data follows a compressed stream";

    private bool inMember;

    protected ByteSource Source => source;

    /// <summary>Zeros from tapes and block devices, and what a transfer in text mode appends.</summary>
    public static ReadOnlySpan<byte> Padding => "\0\n\r \u001A"u8;

    /// <summary>Null unless the bytes start a compressed stream.</summary>
    public static Func<ByteSource, Lanes, DecodingStream>? Recognise(ReadOnlySpan<byte> start) =>
        GzipStream.Starts(start) ? (source, lanes) => new GzipStream(source, lanes)
        : Bzip2Stream.Starts(start) ? (source, lanes) => new Bzip2Stream(source, lanes)
        : ZstdStream.Starts(start) ? (source, _) => new ZstdStream(source)
        : XzStream.Starts(start) ? (source, _) => new XzStream(source)
        : null;

    protected sealed override int Decode(Span<byte> buffer)
    {
        for (; inMember || FindMember(); inMember = false)
        {
            int count = ReadMember(buffer);
            if (count > 0)
            {
                return count;
            }
        }

        CheckEnd();
        return 0;
    }

    /// <summary>Is called behind the last member.</summary>
    protected virtual void CheckEnd()
    {
    }

    protected abstract bool IsMember(ReadOnlySpan<byte> start);

    protected abstract void OpenMember();

    /// <summary>Returns 0 once the member is checked and the source stands right behind it.</summary>
    protected abstract int ReadMember(Span<byte> buffer);

    protected ReadOnlySpan<byte> Take(int count)
    {
        ReadOnlySpan<byte> bytes = source.Peek(count);
        source.Skip(bytes.Length >= count ? count : throw new FormatException("a header is incomplete"));
        return bytes[..count];
    }

    private bool FindMember()
    {
        while (source.Peek(MagicLength) is { IsEmpty: false } next)
        {
            int padding = next.IndexOfAnyExcept(Padding);
            if (padding == 0)
            {
                if (!IsMember(next))
                {
                    throw new FormatException(UnknownData);
                }

                OpenMember();
                return inMember = true;
            }

            source.Skip(padding < 0 ? next.Length : padding);
        }

        return false;
    }
}
