using System.Buffers.Binary;
using System.Runtime.Intrinsics;
using QCStream.Runtime;

namespace QCStream.Ingest.Containers.Compression;

/// <summary>
/// The bits of a bzip2 file between two marks. Where they are a block, it undoes its Huffman codes, move-to-front
/// list, Burrows-Wheeler transform and runs. The libraries only read whole streams, and byte by byte.
/// </summary>
internal sealed class Bzip2Block(Workspace workspace) : Piece(workspace)
{
    private const int MostSymbols = 900_000, SymbolsPerSelector = 50;

    /// <summary>For each place among the first sixteen, the shuffle that moves it to the front.</summary>
    private static readonly Vector128<byte>[] ToFront = [.. Enumerable.Range(0, 16).Select(place => Vector128.Create(
        [.. Enumerable.Range(0, 16).Select(lane => (byte)(lane == 0 ? place : lane <= place ? lane - 1 : lane))]))];

    private readonly Workspace workspace = workspace;
    private readonly Bzip2Text text = new(workspace);
    private NativeArray<uint>? links;
    private int bit;

    public int FirstBit { get; set; }

    public int EndBit { get; set; }

    public ulong Mark => Bzip2Marks.MarkAt(Packed.Span, FirstBit);

    /// <summary>What follows either mark.</summary>
    public uint Checksum => (uint)(Bzip2Marks.BitsAt(Packed.Span, FirstBit + Bzip2Marks.Bits) >> 32);

    public override void Dispose()
    {
        text.Dispose();
        links?.Dispose();
        base.Dispose();
    }

    protected override void Decode()
    {
        if (Mark != Bzip2Marks.Block)
        {
            return;
        }

        bit = FirstBit + Bzip2Marks.Bits + 32;
        bool isRandomised = Take(1) == 1;
        int origin = Take(24);
        byte[] list = ReadUsedBytes(out int used);
        Bzip2Code[] codes = ReadCodes(used + 2);
        int packed = Packed.Length;
        Packed.Append(stackalloc byte[sizeof(ulong)]);
        Span<uint> block = (links ??= workspace.Allocate<uint>(MostSymbols)).Span;
        try
        {
            block = block[..ReadSymbols(codes, list, used + 1, block)];
        }
        finally
        {
            Packed.Resize(packed);
        }

        Require(bit == EndBit && origin < block.Length);
        if (isRandomised)
        {
            RandomisedBzip2.Unpack(this);
        }
        else
        {
            text.Restore(block, origin, Unpacked);
        }

        if (Bzip2Crc.Of(Unpacked.Span) != Checksum)
        {
            throw new FormatException("the checksum of a bzip2 block does not match");
        }
    }

    private static void Require(bool holds)
    {
        if (!holds)
        {
            throw new FormatException("a bzip2 block is corrupt or ends early");
        }
    }

    private static byte MoveToFront(Span<byte> list, int place)
    {
        byte moved = list[place];
        list[..place].CopyTo(list[1..]);
        return list[0] = moved;
    }

    private int Take(int bits)
    {
        Require(bit + bits <= EndBit);
        bit += bits;
        return (int)(Bzip2Marks.BitsAt(Packed.Span, bit - bits) >> (64 - bits));
    }

    private byte[] ReadUsedBytes(out int used)
    {
        byte[] list = new byte[256];
        used = 0;
        for (int rows = Take(16), value = 0; value < list.Length; value++)
        {
            if ((rows & (0x8000 >> (value / 16))) != 0 && Take(1) == 1)
            {
                list[used++] = (byte)value;
            }
        }

        Require(used > 0);
        return list;
    }

    /// <summary>The code for each run of fifty symbols.</summary>
    private Bzip2Code[] ReadCodes(int symbols)
    {
        var codes = new Bzip2Code[Take(3)];
        byte[] selectors = new byte[Take(15)], order = [0, 1, 2, 3, 4, 5, 6], lengths = new byte[symbols];
        foreach (ref byte selector in selectors.AsSpan())
        {
            int place = 0;
            while (place < codes.Length && Take(1) == 1)
            {
                place++;
            }

            Require(place < codes.Length);
            selector = MoveToFront(order, place);
        }

        foreach (ref Bzip2Code code in codes.AsSpan())
        {
            for (int symbol = 0, length = Take(5); symbol < symbols; lengths[symbol++] = (byte)length)
            {
                while (Take(1) == 1)
                {
                    length += 1 - (2 * Take(1));
                }

                Require(length is > 0 and <= Bzip2Code.Longest);
            }

            code = new Bzip2Code(lengths);
        }

        return Array.ConvertAll(selectors, selector => codes[selector]);
    }

    /// <summary>
    /// Symbols 0 and 1 are the digits of a run of the front byte. An edge list has few different bytes, so the front of
    /// the list stays in a register.
    /// </summary>
    private int ReadSymbols(Bzip2Code[] codes, byte[] list, int last, Span<uint> block)
    {
        ReadOnlySpan<byte> bytes = Packed.Span;
        var front = Vector128.Create(list);
        int count = 0, at = bit, digit = 1;
        foreach (Bzip2Code code in codes)
        {
            for (int left = SymbolsPerSelector; left > 0; left--)
            {
                int entry = code.Find(BinaryPrimitives.ReadUInt64BigEndian(bytes[(at >> 3)..]) << (at & 7));
                int symbol = entry >> 5;
                at += entry & 31;
                if (symbol <= 1)
                {
                    for (int end = count + (digit << symbol); count < end;)
                    {
                        block[count++] = front.ToScalar();
                    }

                    digit *= 2;
                    continue;
                }

                if (symbol == last)
                {
                    bit = at;
                    return count;
                }

                if (symbol <= Vector128<byte>.Count)
                {
                    front = Vector128.ShuffleNative(front, ToFront[symbol - 1]);
                }
                else
                {
                    front.CopyTo(list);
                    MoveToFront(list, symbol - 1);
                    front = Vector128.Create(list);
                }

                block[count++] = front.ToScalar();
                digit = 1;
            }
        }

        throw new FormatException("a bzip2 block has no end");
    }
}
