using System.Buffers.Binary;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Streams;

namespace QCStream.Ingest.Columnar;

/// <summary>The byte arrays of a page.</summary>
internal abstract class BytesDecoder
{
    /// <summary>The value lasts until the next call.</summary>
    public abstract ReadOnlySpan<byte> Next();
}

/// <summary>PLAIN: of one width, or where that is 0, each behind its length.</summary>
internal sealed class PlainBytes(ByteCursor bytes, int width) : BytesDecoder
{
    public override ReadOnlySpan<byte> Next() =>
        bytes.Take(width > 0 ? width : BinaryPrimitives.ReadInt32LittleEndian(bytes.Take(sizeof(int))));
}

/// <summary>DELTA_LENGTH_BYTE_ARRAY: all lengths, and then all bytes.</summary>
internal sealed class DeltaLengthBytes(ByteCursor bytes, int rows) : BytesDecoder
{
    private readonly DeltaWords lengths = DeltaWords.Take(bytes, rows);

    public override ReadOnlySpan<byte> Next() => bytes.Take((int)lengths.Next());
}

/// <summary>
/// DELTA_BYTE_ARRAY: how many bytes each value shares with the one before, which may end within a character, and
/// then the rests. A value is cut where it is already too long for an id.
/// </summary>
internal sealed class PrefixedBytes : BytesDecoder
{
    private const int Longest = IdKey.MaxLabel + 1;

    private readonly DeltaWords prefixes;
    private readonly DeltaLengthBytes suffixes;
    private byte[] value = [];
    private long length;

    public PrefixedBytes(ByteCursor bytes, int rows)
    {
        prefixes = DeltaWords.Take(bytes, rows);
        suffixes = new DeltaLengthBytes(bytes, rows);
    }

    public override ReadOnlySpan<byte> Next()
    {
        long shared = (uint)prefixes.Next();
        ReadOnlySpan<byte> suffix = suffixes.Next();
        length = shared <= length ? shared + suffix.Length : throw new FormatException("a prefix is too long");
        int from = (int)Math.Min(shared, Longest), to = (int)Math.Min(length, Longest);
        if (to > value.Length)
        {
            Array.Resize(ref value, 2 * to);
        }

        suffix[..(to - from)].CopyTo(value.AsSpan(from));
        return value.AsSpan(0, to);
    }
}
