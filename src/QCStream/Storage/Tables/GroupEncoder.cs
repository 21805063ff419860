using System.Buffers.Binary;
using Parquet.Meta;
using QCStream.Runtime;
using Snappier;
using Encoding = Parquet.Meta.Encoding;

namespace QCStream.Storage.Tables;

/// <summary>
/// Encodes row groups in one worker's buffers, each column as one plain page under Snappy, which is what every reader
/// understands. Parquet.Net's own writer serves one thread and wants a string for each text.
/// </summary>
internal sealed class GroupEncoder : IDisposable
{
    private const int LeastMapped = 1 << 17;

    // Large buffers on the heap, for each of many workers, would start full collections.
    private readonly List<NativeArray<byte>> buffers = [];
    private readonly Page page;
    private readonly PlainValues levelled, output;

    public GroupEncoder() =>
        (page, levelled, output) = (new() { Lender = Lend }, new() { Lender = Lend }, new() { Lender = Lend });

    /// <summary>The pages of the group last encoded.</summary>
    public ReadOnlySpan<byte> Bytes => output.Bytes;

    /// <summary>The offsets that it returns count from the start of <see cref="Bytes"/>.</summary>
    public RowGroup Encode(IReadOnlyList<Column> columns, int first, int count)
    {
        output.Truncate();
        List<ColumnChunk> chunks =
            [.. columns.Select(column => new ColumnChunk { MetaData = Add(column, first, count) })];
        long bytes = chunks.Sum(chunk => chunk.MetaData!.TotalUncompressedSize);
        return new RowGroup { Columns = chunks, NumRows = count, TotalByteSize = bytes };
    }

    public void Dispose() => buffers.ForEach(buffer => buffer.Dispose());

    private NativeArray<byte> Lend(int bytes)
    {
        var block = MemoryBlock.Private(bytes, () => { }, LeastMapped);
        buffers.Add(new NativeArray<byte>(block.Address, bytes, block));
        return buffers[^1];
    }

    private ColumnMetaData Add(Column column, int first, int count)
    {
        page.Begin(count);
        column.Fill(first, count, page);
        ReadOnlySpan<byte> body = column.Nullable ? WithLevels()
            : page.Nulls == 0 ? page.Bytes
            : throw new InvalidOperationException($"The column {column.Name} takes no null.");

        // The header names the compressed length, so the page moves up to make room for it.
        int start = output.Length;
        int length = Snappy.Compress(body, output.Append<byte>(Snappy.GetMaxCompressedLength(body.Length)));
        var header = ThriftEncoder.PageHeader(count, body.Length, length);
        output.Truncate(start + length);
        output.Append<byte>(header.Length);
        output.Bytes.Slice(start, length).CopyTo(output.Bytes[(start + header.Length)..]);
        header.CopyTo(output.Bytes[start..]);
        return new ColumnMetaData
        {
            Type = column.Type,
            Encodings = [Encoding.PLAIN, Encoding.RLE],
            PathInSchema = [column.Name],
            Codec = CompressionCodec.SNAPPY,
            NumValues = count,
            TotalUncompressedSize = header.Length + body.Length,
            TotalCompressedSize = output.Length - start,
            DataPageOffset = start,
            Statistics =
                new() { NullCount = page.Nulls, MinValue = page.Bounds?.Least, MaxValue = page.Bounds?.Greatest },
        };
    }

    /// <summary>The definition levels, after their length and in bit-packed runs, and then the values.</summary>
    private ReadOnlySpan<byte> WithLevels()
    {
        // The longest run whose header is one byte, and the longest that the reference writer makes.
        const int OctetsPerRun = 63;
        levelled.Truncate();
        levelled.Append<int>(1);
        for (Span<byte> rest = page.Present; !rest.IsEmpty; rest = rest[Math.Min(OctetsPerRun, rest.Length)..])
        {
            int octets = Math.Min(OctetsPerRun, rest.Length);
            levelled.Append<byte>(1)[0] = (byte)((octets << 1) | 1);
            levelled.AddEncoded(rest[..octets]);
        }

        BinaryPrimitives.WriteInt32LittleEndian(levelled.Bytes, levelled.Length - sizeof(int));
        levelled.AddEncoded(page.Bytes);
        return levelled.Bytes;
    }
}
