using System.Buffers.Binary;

namespace QCStream.Ingest.Containers.Compression;

/// <summary>The 48 bits that start a bzip2 block, and those that end a stream. Either may start at any bit.</summary>
internal static class Bzip2Marks
{
    public const int Bits = 48;
    public const ulong Block = 0x3141_5926_5359, End = 0x1772_4538_5090;

    /// <summary>Every mark covers one of the pairs of bytes that lie this far apart.</summary>
    private const int Stride = 4;

    private static readonly bool[] IsInMark = PairsInMarks();

    /// <summary>The bits from one onwards, of which at least 57 count. Past the end they are 0.</summary>
    public static ulong BitsAt(ReadOnlySpan<byte> bytes, int bit)
    {
        Span<byte> word = stackalloc byte[sizeof(ulong)];
        bytes = bytes[(bit >> 3)..];
        bytes[..Math.Min(bytes.Length, word.Length)].CopyTo(word);
        return BinaryPrimitives.ReadUInt64BigEndian(word) << (bit & 7);
    }

    public static ulong MarkAt(ReadOnlySpan<byte> bytes, int bit) => BitsAt(bytes, bit) >> (64 - Bits);

    /// <summary>The first bit from <paramref name="from"/> on that starts a whole mark, or −1.</summary>
    public static int Find(ReadOnlySpan<byte> bytes, int from)
    {
        for (int at = from / 8; at + 2 <= bytes.Length; at += Stride)
        {
            if (IsInMark[(bytes[at] << 8) | bytes[at + 1]])
            {
                int last = Math.Min(8 * at, (8 * bytes.Length) - Bits);
                for (int bit = Math.Max(from, 8 * (at - Stride)); bit <= last; bit++)
                {
                    if (MarkAt(bytes, bit) is Block or End)
                    {
                        return bit;
                    }
                }
            }
        }

        return -1;
    }

    private static bool[] PairsInMarks()
    {
        bool[] pairs = new bool[1 << 16];
        for (int shift = 0; shift <= Bits - 16; shift++)
        {
            pairs[(ushort)(Block >> shift)] = pairs[(ushort)(End >> shift)] = true;
        }

        return pairs;
    }
}
