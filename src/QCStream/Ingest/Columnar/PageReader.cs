using System.Buffers.Binary;
using System.IO.Hashing;
using QCStream.Ingest.Streams;
using QCStream.Runtime;

namespace QCStream.Ingest.Columnar;

/// <summary>Loads one page at a time: checked, unpacked, and in memory that counts against the cap.</summary>
internal sealed class PageReader(FileStream file, Workspace workspace) : IDisposable
{
    private readonly PageCodecs codecs = new();
    private readonly ByteBuffer packed = new(workspace), unpacked = new(workspace), joined = new(workspace);

    /// <summary>Both last until the next page. Only an optional column has levels, which tell its nulls.</summary>
    public (ByteCursor? Levels, ByteCursor Values) Load(PageHeader page, Codec codec, bool hasLevels)
    {
        packed.Resize(page.End <= file.Length ? page.Packed : throw new FormatException("a page passes its end"));
        for (int done = 0; done < page.Packed;)
        {
            int count = RandomAccess.Read(file.SafeFileHandle, packed.Span[done..], page.Start + done);
            done += count > 0 ? count : throw new EndOfStreamException();
        }

        if (page.Checksum is { } checksum && checksum != Crc32.HashToUInt32(packed.Span))
        {
            throw new FormatException("the checksum of a page does not match");
        }

        ByteCursor values = packed.Cursor();
        values.Take(page.RepetitionBytes);
        ByteCursor levels = values.Split(page.LevelBytes);
        int length = page.Unpacked - page.RepetitionBytes - page.LevelBytes;
        if (codec != Codec.None && page.IsPacked && length != 0)
        {
            unpacked.Resize(length);
            codecs.Unpack(codec, values, unpacked.Span);
            values = unpacked.Cursor();
        }

        if (hasLevels && page.Kind == PageKind.Data)
        {
            levels = page.LevelEncoding == PageEncoding.Rle
                ? values.Split(BinaryPrimitives.ReadInt32LittleEndian(values.Take(sizeof(int))))
                : throw new NotSupportedException($"the encoding {page.LevelEncoding} for its nulls");
        }

        return (hasLevels ? levels : null, values);
    }

    /// <summary>Turns BYTE_STREAM_SPLIT, which has the first bytes of all values first, into PLAIN.</summary>
    public ByteCursor Join(ByteCursor split, int width)
    {
        ReadOnlySpan<byte> streams = split.Rest;
        int count = width > 0 && streams.Length % width == 0
            ? streams.Length / width
            : throw new FormatException("the byte streams of a page differ in length");
        joined.Resize(streams.Length);
        Span<byte> values = joined.Span;
        for (int value = 0, at = 0; value < count; value++)
        {
            for (int stream = 0; stream < width; stream++)
            {
                values[at++] = streams[(stream * count) + value];
            }
        }

        return joined.Cursor();
    }

    public void Dispose() => Array.ForEach<IDisposable>([codecs, packed, unpacked, joined], part => part.Dispose());
}
