using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace QCStream.Ingest.Containers.Compression;

/// <summary>A canonical Huffman code of a bzip2 block. An entry is a symbol, above five bits for its length.</summary>
internal sealed class Bzip2Code
{
    public const int Longest = 20;

    /// <summary>Nearly all codes are this short, and six such tables fit the first-level cache.</summary>
    private const int QuickBits = 10;

    private readonly ushort[] quick = new ushort[1 << QuickBits];
    private readonly List<(int End, ushort Entry)> rare = [];

    public Bzip2Code(ReadOnlySpan<byte> lengths)
    {
        const int Spare = Longest - QuickBits;
        for (int length = 1, start = 0; length <= Longest; length++)
        {
            for (int symbol = 0; symbol < lengths.Length; symbol++)
            {
                if (lengths[symbol] == length)
                {
                    int width = 1 << (Longest - length);
                    ushort entry = (ushort)((symbol << 5) | length);
                    quick.AsSpan(start >> Spare, width >> Spare).Fill(entry);
                    start += width;
                    rare.AddRange(length > QuickBits ? [(start, entry)] : []);
                }
            }
        }
    }

    /// <summary>The entry whose code stands in the highest bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(ulong bits) => quick[bits >> (64 - QuickBits)] is not 0 and var entry ? entry : FindRare(bits);

    private int FindRare(ulong bits)
    {
        foreach (var (end, entry) in rare)
        {
            if ((int)(bits >> (64 - Longest)) < end)
            {
                return entry;
            }
        }

        throw new FormatException("a bzip2 block holds an unknown code");
    }
}

/// <summary>The CRC-32 of bzip2, which takes the bits of a byte in the other order than that of gzip.</summary>
internal static class Bzip2Crc
{
    private const uint Polynomial = 0x04C11DB7;

    /// <summary>For each byte, followed by none to three zeros, so that four are taken in one step.</summary>
    private static readonly uint[] Table = [.. Enumerable.Range(0, 4 * 256).Select(index =>
        Enumerable.Range(0, 8 * (1 + (index >> 8)))
            .Aggregate((uint)index << 24, (crc, _) => (crc << 1) ^ ((crc >> 31) * Polynomial)))];

    public static uint Of(ReadOnlySpan<byte> bytes)
    {
        uint[] table = Table;
        uint crc = uint.MaxValue;
        for (; bytes.Length >= sizeof(uint); bytes = bytes[sizeof(uint)..])
        {
            crc ^= BinaryPrimitives.ReadUInt32BigEndian(bytes);
            crc = table[768 + (crc >> 24)] ^ table[512 + (byte)(crc >> 16)] ^ table[256 + (byte)(crc >> 8)]
                ^ table[(byte)crc];
        }

        foreach (byte next in bytes)
        {
            crc = (crc << 8) ^ table[(crc >> 24) ^ next];
        }

        return ~crc;
    }
}
