namespace QCStream.Ingest.Streams;

/// <summary>Numbers of seven bits a byte, the lowest first (LEB128), as Parquet and xz write them.</summary>
internal static class Varints
{
    /// <summary>Moves on behind the number. Throws <see cref="EndOfStreamException"/> past the bytes.</summary>
    public static ulong Read(ReadOnlySpan<byte> bytes, ref int at)
    {
        ulong number = 0;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7)
        {
            next = shift >= 64 ? throw new FormatException("a number in a header is too long")
                : at < bytes.Length ? bytes[at++]
                : throw new EndOfStreamException();
            number |= (ulong)(next & 0x7F) << shift;
        }

        return number;
    }
}
