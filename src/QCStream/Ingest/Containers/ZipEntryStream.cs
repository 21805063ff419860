using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using QCStream.Ingest.Containers.Compression;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Streams;
using SharpCompress.Compressors.Deflate64;
using SharpCompress.Compressors.LZMA;

namespace QCStream.Ingest.Containers;

/// <summary>A zip entry, unpacked and held to its length and checksum.</summary>
internal sealed class ZipEntryStream(FileStream file, ZipEntry entry, string name, Lanes lanes) : DecodingStream(name)
{
    private const int Stored = 0, Deflate = 8, Deflate64 = 9, Bzip2 = 12, Lzma = 14, Zstd = 93, Xz = 95, Ppmd = 98;
    private const int IsEncrypted = 1, HasEndMark = 2;

    private readonly Crc32 crc = new();
    private Stream? unpacked;
    private long read;

    protected override int Decode(Span<byte> buffer)
    {
        int count = (unpacked ??= Open()).Read(buffer);
        read += count;
        crc.Append(buffer[..count]);
        return count > 0 && read <= entry.Length ? count
            : read != entry.Length ? throw new FormatException($"it holds {read} of {entry.Length} bytes")
            : entry.Checksum == crc.GetCurrentHashAsUInt32() ? 0
            : throw new FormatException("its checksum does not match");
    }

    protected override void Dispose(bool disposing)
    {
        unpacked?.Dispose();
        base.Dispose(disposing);
    }

    private Stream Open()
    {
        var packed = new ByteSource(ZipDirectory.Open(file, entry), Name, "");
        return (entry.Flags & IsEncrypted) != 0
            ? throw Faults.In(Name, "the entry is encrypted. Unpack it first.")
            : entry.Method switch
            {
                Stored => packed,
                Deflate => new DeflateStream(packed, CompressionMode.Decompress),
                Deflate64 => new Deflate64Stream(packed, SharpCompress.Compressors.CompressionMode.Decompress),
                Bzip2 => new Bzip2Stream(packed, lanes),
                Lzma => OpenLzma(packed),
                Zstd => new ZstdStream(packed),
                Xz => new XzStream(packed),
                Ppmd => throw Faults.In(Name, "it is packed with PPMd, which cannot be read. Unpack it first."),
                _ => throw Faults.In(Name, $"its zip method {entry.Method} cannot be read. Unpack it first."),
            };
    }

    /// <summary>A version and a length stand before the five bytes of settings, which end with the window.</summary>
    private LzmaStream OpenLzma(ByteSource packed)
    {
        const int SmallestWindow = 4096;
        byte[] header = new byte[9];
        packed.ReadExactly(header);
        long window = Math.Min(BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(5)), entry.Length);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(5), (int)Math.Max(window, SmallestWindow));
        long length = (entry.Flags & HasEndMark) != 0 ? -1 : entry.Length;
        return XzStream.OpenLzma(Name, window, () =>
            LzmaStream.Create(header[4..], new EndlessStream(packed), entry.Packed - header.Length, length));
    }
}
