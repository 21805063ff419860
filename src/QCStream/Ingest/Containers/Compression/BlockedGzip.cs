using System.Buffers.Binary;
using QCStream.Ingest.Streams;
using QCStream.Runtime;

namespace QCStream.Ingest.Containers.Compression;

/// <summary>
/// A run of gzip members as <c>bgzip</c> writes them (BGZF). Each states its length, so they can be cut from the
/// file without being inflated.
/// </summary>
internal sealed class BlockedGzip(Workspace workspace, string name) : Piece(workspace)
{
    private const int HeaderLength = 18;

    /// <summary>Of at most 64 KiB each: some milliseconds of work.</summary>
    private const int MembersPerPiece = 32, LongestMember = 64 << 10;

    /// <summary>A member ends with the length of its text.</summary>
    public bool EndsEmpty => Packed.Span.EndsWith("\0\0\0\0"u8);

    /// <summary>The length of the next member, or 0 unless it is of this kind.</summary>
    public static int NextLength(ByteSource source) => source.Peek(HeaderLength)
        is [0x1F, 0x8B, 8, 4, _, _, _, _, _, _, 6, 0, (byte)'B', (byte)'C', 2, 0, _, _, ..] head
            ? BinaryPrimitives.ReadUInt16LittleEndian(head[16..]) + 1
            : 0;

    /// <summary>Whether the extra field of a gzip header has bgzip's subfield, alone or among others.</summary>
    public static bool IsMarked(ReadOnlySpan<byte> extra)
    {
        while (extra.Length >= 4 && !extra.StartsWith("BC\u0002\0"u8))
        {
            extra = extra[Math.Min(extra.Length, 4 + BinaryPrimitives.ReadUInt16LittleEndian(extra[2..]))..];
        }

        return extra.Length >= 4;
    }

    public bool TryCut(ByteSource source)
    {
        for (int members = 0; members < MembersPerPiece && NextLength(source) is > 0 and int length; members++)
        {
            Packed.Resize(Packed.Length + length);
            source.ReadExactly(Packed.Span[^length..]);
        }

        return Packed.Length > 0;
    }

    protected override void Decode()
    {
        using var members = new GzipStream(new ByteSource(Packed.Cursor(), name, ""), null);
        Unpacked.Resize(MembersPerPiece * LongestMember);
        Unpacked.Resize(members.ReadAtLeast(Unpacked.Span, Unpacked.Length, throwOnEndOfStream: false));
        if (members.ReadByte() >= 0)
        {
            throw new FormatException("a bgzip block is longer than it may be");
        }
    }
}
