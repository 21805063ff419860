using System.Numerics;
using System.Runtime.ExceptionServices;
using QCStream.Ingest.Streams;

namespace QCStream.Ingest.Containers.Compression;

/// <summary>
/// bzip2, whose blocks are unpacked side by side. The file is cut at whatever looks like a mark. Data may look
/// like one by chance, so a block that fails is tried again together with what follows it.
/// </summary>
internal sealed class Bzip2Stream : DecodingStream
{
    /// <summary>No block is longer: 900,000 symbols of 20 bits, and their tables.</summary>
    private const int MostPacked = 3 << 20;

    private const int MostFalseMarks = 4, MarkAndChecksum = Bzip2Marks.Bits + 32;

    private readonly ByteSource source;
    private readonly PieceQueue<Bzip2Block> pieces;
    private readonly Bzip2Block joined;
    private ByteCursor? ready;
    private int firstBit;
    private uint checksum;
    private bool inStream;

    public Bzip2Stream(ByteSource source, Lanes lanes)
        : base(source.Name)
    {
        this.source = source;
        pieces = new PieceQueue<Bzip2Block>(lanes.Count, () => new Bzip2Block(lanes.Workspace), Cut);
        joined = new Bzip2Block(lanes.Workspace);
    }

    /// <summary>The signature and block size, then the mark of a block or of the end.</summary>
    public static bool Starts(ReadOnlySpan<byte> bytes) =>
        bytes is [_, _, _, _, 0x31, 0x41, ..] or [_, _, _, _, 0x17, 0x72, ..] && IsSignature(bytes[..4]);

    protected override int Decode(Span<byte> buffer)
    {
        while (ready is null || ready.Rest.IsEmpty)
        {
            ready = null;
            if (pieces.Next() is not { } piece)
            {
                return inStream ? throw new FormatException("the bzip2 stream is incomplete") : 0;
            }

            if (inStream && piece.Mark == Bzip2Marks.Block)
            {
                piece = piece.Failure is null ? piece : Rejoin(piece);
                checksum = BitOperations.RotateLeft(checksum, 1) ^ piece.Checksum;
                ready = piece.Unpacked.Cursor();
            }
            else
            {
                PassBetweenStreams(piece);
            }
        }

        return ready.Read(buffer);
    }

    protected override void Dispose(bool disposing)
    {
        pieces.Dispose();
        joined.Dispose();
        base.Dispose(disposing);
    }

    private static bool IsSignature(ReadOnlySpan<byte> bytes) =>
        bytes is [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9'];

    /// <summary>The end of a stream, padding and the signature of the next, or some of these.</summary>
    private void PassBetweenStreams(Bzip2Block piece)
    {
        int from = inStream ? piece.FirstBit + MarkAndChecksum : 0;
        if (inStream && (piece.Mark != Bzip2Marks.End || from > piece.EndBit || piece.Checksum != checksum))
        {
            throw new FormatException("the bzip2 checksum is missing or does not match");
        }

        ReadOnlySpan<byte> rest = piece.Packed.Span[((from + 7) / 8)..].TrimStart(CompressedStream.Padding);
        (inStream, checksum) = (IsSignature(rest), 0);
        if (!inStream && !rest.IsEmpty)
        {
            throw new FormatException(CompressedStream.UnknownData);
        }
    }

    private Bzip2Block Rejoin(Bzip2Block first)
    {
        Exception failure = first.Failure!;
        joined.Packed.Resize(0);
        joined.Packed.Append(first.Packed.Span);
        (joined.FirstBit, joined.EndBit) = (first.FirstBit, first.EndBit);
        for (int tries = 0; tries < MostFalseMarks && pieces.Next() is { } next; tries++)
        {
            joined.Packed.Resize(joined.EndBit / 8);
            joined.EndBit = (8 * joined.Packed.Length) + next.EndBit;
            joined.Packed.Append(next.Packed.Span);
            joined.Unpack();
            if (joined.Failure is null)
            {
                return joined;
            }
        }

        ExceptionDispatchInfo.Throw(failure);
        return first;
    }

    /// <summary>Takes the bits up to the next mark. A byte in which that starts belongs to both pieces.</summary>
    private bool Cut(Bzip2Block piece)
    {
        const int LeastWindow = 32, Overlap = Bzip2Marks.Bits / 8;
        piece.FirstBit = firstBit;
        for (int from = firstBit + 1; ; from = 0)
        {
            ReadOnlySpan<byte> window = source.Peek(LeastWindow);
            int mark = Bzip2Marks.Find(window, from);
            bool isLast = window.Length < LeastWindow;
            int bits = mark >= 0 ? mark : 8 * (window.Length - (isLast ? 0 : Overlap));
            piece.EndBit = (8 * piece.Packed.Length) + bits;
            piece.Packed.Append(window[..((bits + 7) / 8)]);
            source.Skip(bits / 8);
            if (mark >= 0 || isLast || piece.Packed.Length > MostPacked)
            {
                firstBit = bits % 8;
                return piece.Packed.Length > 0;
            }
        }
    }
}
