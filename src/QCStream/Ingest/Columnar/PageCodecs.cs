using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;
using QCStream.Ingest.Streams;
using Snappier;

namespace QCStream.Ingest.Columnar;

/// <summary>How pages are compressed. The numbers are the format's.</summary>
internal enum Codec
{
    None,
    Snappy,
    Gzip,
    Lzo,
    Brotli,
    Lz4,
    Zstd,
    Lz4Raw,
}

/// <summary>Decompresses pages, each of which must give exactly the bytes that its header declares.</summary>
internal sealed class PageCodecs : IDisposable
{
    private ZstdSharp.Decompressor? zstd;

    public void Unpack(Codec codec, ByteCursor packed, Span<byte> page)
    {
        ReadOnlySpan<byte> bytes = packed.Rest;
        int length = codec switch
        {
            Codec.Snappy => Snappy.Decompress(bytes, page),
            Codec.Gzip => Inflate(packed, page),
            Codec.Brotli => BrotliDecoder.TryDecompress(bytes, page, out int written) ? written : -1,
            Codec.Zstd => (zstd ??= new ZstdSharp.Decompressor()).Unwrap(bytes, page),

            // Spark and Hive frame this codec as Hadoop does; early Arrow wrote bare blocks under the same number.
            Codec.Lz4 when TryHadoopLz4(bytes, page) => page.Length,
            Codec.Lz4 or Codec.Lz4Raw => LZ4Codec.Decode(bytes, page),
            _ => throw new NotSupportedException(codec == Codec.Lzo ? "LZO compression" : $"compression {codec}"),
        };
        if (length != page.Length)
        {
            throw new FormatException("a page does not unpack to its length");
        }
    }

    public void Dispose() => zstd?.Dispose();

    private static int Inflate(ByteCursor packed, Span<byte> page)
    {
        using var gzip = new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true);
        int length = gzip.ReadAtLeast(page, page.Length, throwOnEndOfStream: false);
        return gzip.ReadByte() < 0 ? length : -1;
    }

    /// <summary>Each frame has its unpacked length, and then blocks behind their packed lengths.</summary>
    private static bool TryHadoopLz4(ReadOnlySpan<byte> bytes, Span<byte> page)
    {
        for (int left = 0; BinaryPrimitives.TryReadInt32BigEndian(bytes, out int length);)
        {
            bytes = bytes[sizeof(int)..];
            if (length < 0 || length > (left == 0 ? page.Length : bytes.Length))
            {
                return false;
            }

            if (left == 0)
            {
                left = length;
                continue;
            }

            int written = LZ4Codec.Decode(bytes[..length], page[..left]);
            if (written <= 0)
            {
                return false;
            }

            bytes = bytes[length..];
            page = page[written..];
            left -= written;
        }

        return bytes.IsEmpty && page.IsEmpty;
    }
}
