using System.Buffers.Binary;
using System.IO.Hashing;
using System.Security.Cryptography;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Streams;
using SharpCompress.Common;
using SharpCompress.Compressors.LZMA;
using XzCrc64 = SharpCompress.Compressors.Xz.Crc64;

namespace QCStream.Ingest.Containers.Compression;

/// <summary>
/// The framing of xz around the library's LZMA2 decoder. The library's own framing does not check the index, which
/// alone tells that a block is missing, and allocates whatever window a header asks for.
/// </summary>
internal sealed class XzStream(ByteSource source) : CompressedStream(source)
{
    private const int NoCheck = 0, Crc32Check = 1, Crc64Check = 4, Sha256Check = 10;

    /// <summary>Four times that of <c>xz -9</c>.</summary>
    private const long LargestWindow = 256 << 20;

    private readonly Crc32 crc32 = new();
    private readonly List<byte> records = [];
    private IncrementalHash? sha256;
    private LzmaStream? block;
    private ulong crc64;
    private long blockStart, blockLength, blocks;
    private byte check;

    public static bool Starts(ReadOnlySpan<byte> bytes) =>
        bytes is [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..];

    /// <summary>Creates a decoder of LZMA or LZMA2, unless its window passes the limit or the memory.</summary>
    public static LzmaStream OpenLzma(string name, long window, Func<LzmaStream> create)
    {
        InputException Refusal(string why) =>
            Faults.In(name, $"its LZMA window of {window >> 20} MiB {why}. Unpack it first.");

        // The library's own limits are lower, and hold for the whole process.
        DictionarySizeLimits.Lzma = Math.Max(DictionarySizeLimits.Lzma, LargestWindow);
        DictionarySizeLimits.Lzma2 = Math.Max(DictionarySizeLimits.Lzma2, LargestWindow);
        try
        {
            return window <= LargestWindow ? create() : throw Refusal($"passes the limit of {LargestWindow >> 20} MiB");
        }
        catch (OutOfMemoryException)
        {
            throw Refusal("does not fit in memory");
        }
    }

    protected override bool IsMember(ReadOnlySpan<byte> start) => Starts(start);

    protected override void OpenMember()
    {
        Take(6);
        ReadOnlySpan<byte> flags = TakeChecked(2);
        check = flags is [0, NoCheck or Crc32Check or Crc64Check or Sha256Check] ? flags[1] : throw Unusual("checksum");
        sha256 ??= check == Sha256Check ? IncrementalHash.CreateHash(HashAlgorithmName.SHA256) : null;
        records.Clear();
        blocks = 0;
    }

    protected override int ReadMember(Span<byte> buffer)
    {
        for (; block is not null || TryOpenBlock(); CloseBlock())
        {
            Span<byte> read = buffer[..block!.Read(buffer)];
            if (!read.IsEmpty)
            {
                crc32.Append(check == Crc32Check ? read : []);
                crc64 = XzCrc64.UpdateXz(crc64, check == Crc64Check ? read : []);
                sha256?.AppendData(check == Sha256Check ? read : []);
                blockLength += read.Length;
                return read.Length;
            }
        }

        // The index and the footer follow from the blocks, so they are built and compared.
        byte[] index = [0, .. Varint(blocks), .. records];
        index = [.. index, .. new byte[-index.Length & 3]];
        byte[] footer = [.. Bytes((ulong)index.Length / 4, 4), 0, check];
        Expect([.. index, .. Crc32.Hash(index), .. Crc32.Hash(footer), .. footer, .. "YZ"u8], "the xz index");
        return 0;
    }

    protected override void Dispose(bool disposing)
    {
        block?.Dispose();
        sha256?.Dispose();
        base.Dispose(disposing);
    }

    private static byte[] Varint(long number) =>
        number < 0x80 ? [(byte)number] : [(byte)(number | 0x80), .. Varint(number >> 7)];

    private static byte[] Bytes(ulong number, int count)
    {
        byte[] bytes = new byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64LittleEndian(bytes, number);
        return bytes[..count];
    }

    /// <summary>False at the index.</summary>
    private bool TryOpenBlock()
    {
        const int FilterCount = 0x3F, Lzma2 = 0x21;
        if (Source.Peek(1) is not [not 0 and var words, ..])
        {
            return false;
        }

        (blockStart, blockLength, crc64) = (Source.Consumed, 0, ulong.MaxValue);
        ReadOnlySpan<byte> header = TakeChecked(4 * words);
        int at = 2;
        for (int sizes = int.PopCount(header[1] >> 6); sizes > 0; sizes--)
        {
            Varints.Read(header, ref at);
        }

        byte window = (header[1] & FilterCount) == 0 && header[at..] is [Lzma2, 1, <= 40, ..]
            ? header[at + 2]
            : throw Unusual("filter");
        block = OpenLzma(Name, (2L | (window & 1L)) << ((window / 2) + 11), () =>
            LzmaStream.Create([window], new EndlessStream(Source), leaveOpen: true));
        return true;
    }

    private void CloseBlock()
    {
        block!.Dispose();
        block = null;
        byte[] sum = check switch
        {
            Crc32Check => crc32.GetHashAndReset(),
            Crc64Check => Bytes(~crc64, sizeof(ulong)),
            Sha256Check => sha256!.GetHashAndReset(),
            _ => [],
        };
        long packed = Source.Consumed - blockStart;
        Expect([.. new byte[-packed & 3], .. sum], "the checksum of an xz block");
        records.AddRange([.. Varint(packed + sum.Length), .. Varint(blockLength)]);
        blocks++;
    }

    private ReadOnlySpan<byte> TakeChecked(int count)
    {
        ReadOnlySpan<byte> bytes = Take(count + sizeof(uint));
        return BinaryPrimitives.ReadUInt32LittleEndian(bytes[count..]) == Crc32.HashToUInt32(bytes[..count])
            ? bytes[..count]
            : throw new FormatException("the checksum of an xz header does not match");
    }

    private void Expect(ReadOnlySpan<byte> bytes, string what) => Source.Skip(
        Source.Peek(bytes.Length).StartsWith(bytes)
            ? bytes.Length
            : throw new FormatException($"{what} is missing or does not match"));

    private InputException Unusual(string what) =>
        Faults.In(Source.Name, $"it uses an xz {what} that cannot be read. Pipe it in from 'xz -dc'.");
}

/// <summary>The LZMA decoder takes the end of its input for more data, so that must be an error here.</summary>
internal sealed class EndlessStream(ByteSource source) : ReadOnlyStream
{
    public override int Read(Span<byte> buffer) =>
        source.Read(buffer) is var count && (count > 0 || buffer.IsEmpty) ? count : throw new EndOfStreamException();

    public override int ReadByte() => source.ReadByte() is >= 0 and int next ? next : throw new EndOfStreamException();
}
