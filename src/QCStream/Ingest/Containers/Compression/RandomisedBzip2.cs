using SharpCompress.Compressors;
using LibraryStream = SharpCompress.Compressors.BZip2.BZip2Stream;

namespace QCStream.Ingest.Containers.Compression;

/// <summary>
/// A block in which the writer flipped bits, by a fixed table, to speed up its sort. bzip2 itself no longer does so,
/// but Hadoop does for repetitive rows. The library has the table, and gets the block as a stream of its own.
/// </summary>
internal static class RandomisedBzip2
{
    private const int Step = 64 << 10;

    public static void Unpack(Bzip2Block block)
    {
        using var alone = new MemoryStream(AsStream(block));
        using var text = LibraryStream.Create(alone, CompressionMode.Decompress, false);
        for (int count = Step; count == Step;)
        {
            int length = block.Unpacked.Length;
            block.Unpacked.Resize(length + Step);
            count = text.ReadAtLeast(block.Unpacked.Span[length..], Step, throwOnEndOfStream: false);
            block.Unpacked.Resize(length + count);
        }
    }

    /// <summary>The checksum of a stream with one block is that of the block.</summary>
    private static byte[] AsStream(Bzip2Block block)
    {
        ReadOnlySpan<byte> signature = "BZh9"u8, packed = block.Packed.Span;
        var (whole, rest) = Math.DivRem(block.EndBit - block.FirstBit, 8);
        int endBits = rest + Bzip2Marks.Bits + 32;
        byte[] stream = new byte[signature.Length + whole + ((endBits + 7) / 8)];
        signature.CopyTo(stream);
        Span<byte> body = stream.AsSpan(signature.Length);
        for (int at = 0; at <= whole; at++)
        {
            body[at] = (byte)(Bzip2Marks.BitsAt(packed, block.FirstBit + (8 * at)) >> 56);
        }

        UInt128 end = (uint)body[whole] >> (8 - rest);
        end = ((((end << Bzip2Marks.Bits) | Bzip2Marks.End) << 32) | block.Checksum) << (-endBits & 7);
        for (int at = body.Length - 1; at >= whole; at--, end >>= 8)
        {
            body[at] = (byte)end;
        }

        return stream;
    }
}
