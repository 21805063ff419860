using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.ExceptionServices;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Streams;

namespace QCStream.Ingest.Containers.Compression;

/// <summary>
/// The framing of gzip (RFC 1952) around the framework's inflater. The framework's own GZipStream takes a cut file for
/// a whole one unless its host sets a switch, and ignores whatever follows a member.
/// </summary>
/// <param name="lanes">Null for a stretch of a file, whose members are inflated one by one.</param>
internal sealed class GzipStream(ByteSource source, Lanes? lanes) : CompressedStream(source)
{
    private const int TrailerLength = 8;

    private readonly Crc32 crc = new();
    private readonly Feed feed = new(source);
    private DeflateStream? inflater;
    private PieceQueue<BlockedGzip>? blocks;
    private ByteCursor? ready;
    private uint length;
    private bool isBlocked, lacksEnd;

    public static bool Starts(ReadOnlySpan<byte> bytes) => bytes is [0x1F, 0x8B, ..];

    protected override bool IsMember(ReadOnlySpan<byte> start) => Starts(start);

    protected override void OpenMember()
    {
        if (lanes is { Count: > 1 } && BlockedGzip.NextLength(Source) > 0)
        {
            blocks = new(lanes.Count, () => new BlockedGzip(lanes.Workspace, Name), piece => piece.TryCut(Source));
            return;
        }

        const int HasChecksum = 2, HasExtra = 4, HasName = 8, HasComment = 16;
        int flags = Take(10)[3];
        isBlocked = (flags & HasExtra) != 0
            && BlockedGzip.IsMarked(Take(BinaryPrimitives.ReadUInt16LittleEndian(Take(2))));
        for (int strings = int.PopCount(flags & (HasName | HasComment)); strings > 0;)
        {
            strings -= Take(1)[0] == 0 ? 1 : 0;
        }

        Take((flags & HasChecksum) != 0 ? 2 : 0);
        crc.Reset();
        length = 0;
        inflater?.Dispose();
        inflater = new DeflateStream(feed, CompressionMode.Decompress, leaveOpen: true);
    }

    protected override int ReadMember(Span<byte> buffer)
    {
        if (blocks is not null)
        {
            return ReadBlocks(buffer);
        }

        int count = inflater!.Read(buffer);
        crc.Append(buffer[..count]);
        length += (uint)count;
        if (count == 0)
        {
            SkipTrailer();
            lacksEnd = isBlocked && length > 0;
        }

        return count;
    }

    /// <summary>bgzip writes whole members, so only the empty one at its end tells that none is missing.</summary>
    protected override void CheckEnd()
    {
        if (lacksEnd && lanes is not null)
        {
            throw Faults.In(Name, "the file is cut short: bgzip's end-of-file block is missing. Download it again, "
                + "or pipe it in from 'gzip -dc' if its writer leaves that block out.");
        }
    }

    protected override void Dispose(bool disposing)
    {
        inflater?.Dispose();
        blocks?.Dispose();
        feed.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>
    /// The inflater does not tell how much of its last read it used. But the trailer starts within that read or right
    /// behind it, and its eight bytes are known, so finding them checks the member.
    /// </summary>
    private void SkipTrailer()
    {
        Span<byte> trailer = stackalloc byte[TrailerLength];
        BinaryPrimitives.WriteUInt64LittleEndian(trailer, crc.GetCurrentHashAsUInt32() | ((ulong)length << 32));
        ReadOnlySpan<byte> rest = Source.Peek(feed.LastRead + TrailerLength);
        int at = rest[..Math.Min(rest.Length, feed.LastRead + TrailerLength)].IndexOf(trailer);
        Source.Skip(TrailerLength + (at >= 0 ? at : throw new FormatException(
            feed.LastRead == 0 ? "the gzip stream is incomplete" : "the gzip checksum is missing or does not match")));
        feed.LastRead = 0;
    }

    /// <summary>Reads a run of members that are inflated side by side, as if it were one.</summary>
    private int ReadBlocks(Span<byte> buffer)
    {
        while (ready is null || ready.Rest.IsEmpty)
        {
            if (blocks!.Next() is not { } piece)
            {
                blocks.Dispose();
                (blocks, ready) = (null, null);
                return 0;
            }

            if (piece.Failure is not null)
            {
                ExceptionDispatchInfo.Throw(piece.Failure);
            }

            (ready, lacksEnd) = (piece.Unpacked.Cursor(), !piece.EndsEmpty);
        }

        return ready.Read(buffer);
    }

    /// <summary>Consumes the bytes of one read only when the inflater reads again.</summary>
    private sealed class Feed(ByteSource source) : ReadOnlyStream
    {
        public int LastRead { get; set; }

        public override int Read(Span<byte> buffer)
        {
            source.Skip(LastRead);
            ReadOnlySpan<byte> next = source.Peek(1);
            LastRead = Math.Min(next.Length, buffer.Length);
            next[..LastRead].CopyTo(buffer);
            return LastRead;
        }
    }
}
