using System.Buffers;
using System.Buffers.Binary;
using Parquet.Meta;
using Encoding = System.Text.Encoding;

namespace QCStream.Storage.Tables;

/// <summary>
/// Encodes the page headers and the footer of a flat table, in Thrift's compact protocol, because Parquet.Net keeps
/// its own encoder internal. The field numbers are those of parquet.thrift.
/// </summary>
internal sealed class ThriftEncoder
{
    private const byte I32 = 5, I64 = 6, Binary = 8, List = 9, Struct = 12;

    private static readonly string Writer =
        $"QCStream version {typeof(ThriftEncoder).Assembly.GetName().Version!.ToString(3)}";

    private readonly ArrayBufferWriter<byte> bytes = new();
    private int lastField;

    /// <summary>The header of a plain data page.</summary>
    public static ReadOnlySpan<byte> PageHeader(int rows, int length, int compressedLength)
    {
        var header = new ThriftEncoder();
        header.Body(rows, _ =>
        {
            header.Number(1, I32, (int)PageType.DATA_PAGE);
            header.Number(2, I32, length);
            header.Number(3, I32, compressedLength);
            header.Nested(5, rows, _ =>
            {
                header.Number(1, I32, rows);
                header.Number(2, I32, (int)Parquet.Meta.Encoding.PLAIN);
                header.Number(3, I32, (int)Parquet.Meta.Encoding.RLE);
                header.Number(4, I32, (int)Parquet.Meta.Encoding.RLE);
            });
        });
        return header.bytes.WrittenSpan;
    }

    /// <summary>The end of the file: the metadata, its length and the magic number.</summary>
    public static ReadOnlySpan<byte> Footer(IReadOnlyList<Column> columns, List<RowGroup> groups)
    {
        var footer = new ThriftEncoder();
        footer.Body(groups, _ => footer.File(columns, groups));
        Span<byte> length = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, footer.bytes.WrittenCount);
        footer.bytes.Write(length);
        footer.bytes.Write("PAR1"u8);
        return footer.bytes.WrittenSpan;
    }

    private void File(IReadOnlyList<Column> columns, List<RowGroup> groups)
    {
        Number(1, I32, 1);
        Items<Column?>(2, Struct, [null, .. columns], column => Body(column, _ => Element(column, columns.Count)));
        Number(3, I64, groups.Sum(group => group.NumRows));
        Items(4, Struct, groups, group => Body(group, Group));
        Bytes(6, Encoding.UTF8.GetBytes(Writer));

        // Readers use the bounds of a column only if its order is declared: TYPE_ORDER, an empty struct.
        Items<Column>(7, Struct, [.. columns], column => Body(column, _ => Nested(1, column, _ => { })));
    }

    /// <param name="column">Null for the root of the schema.</param>
    private void Element(Column? column, int columns)
    {
        var repetition = column?.Nullable == true ? FieldRepetitionType.OPTIONAL : FieldRepetitionType.REQUIRED;
        Number(1, I32, (int?)column?.Type);
        Number(3, I32, column is null ? null : (int)repetition);
        Bytes(4, Encoding.UTF8.GetBytes(column?.Name ?? "root"));
        Number(5, I32, column is null ? columns : null);
        Number(6, I32, column?.Type == Parquet.Meta.Type.BYTE_ARRAY ? (int)ConvertedType.UTF8 : null);
    }

    private void Group(RowGroup group)
    {
        Items(1, Struct, group.Columns, chunk => Body(chunk.MetaData!, column =>
        {
            Number(2, I64, column.DataPageOffset);
            Nested(3, column, Chunk);
        }));
        Number(2, I64, group.TotalByteSize);
        Number(3, I64, group.NumRows);
    }

    private void Chunk(ColumnMetaData column)
    {
        Number(1, I32, (int)column.Type);
        Items(2, I32, column.Encodings, encoding => ZigZag((int)encoding));
        Items(3, Binary, column.PathInSchema, name => Sized(Encoding.UTF8.GetBytes(name)));
        Number(4, I32, (int)column.Codec);
        Number(5, I64, column.NumValues);
        Number(6, I64, column.TotalUncompressedSize);
        Number(7, I64, column.TotalCompressedSize);
        Number(9, I64, column.DataPageOffset);
        Nested(12, column.Statistics!, statistics =>
        {
            Number(3, I64, statistics.NullCount);
            Bytes(5, statistics.MaxValue);
            Bytes(6, statistics.MinValue);
        });
    }

    private void Body<T>(T value, Action<T> fields)
    {
        int outer = lastField;
        lastField = 0;
        fields(value);
        bytes.Write<byte>([0]);
        lastField = outer;
    }

    private void Nested<T>(int field, T value, Action<T> fields)
    {
        Header(field, Struct);
        Body(value, fields);
    }

    private void Items<T>(int field, byte type, List<T> items, Action<T> write)
    {
        Header(field, List);
        bytes.Write([(byte)((Math.Min(items.Count, 15) << 4) | type)]);
        if (items.Count >= 15)
        {
            Varint((ulong)items.Count);
        }

        items.ForEach(write);
    }

    private void Number(int field, byte type, long? value)
    {
        if (value is not null)
        {
            Header(field, type);
            ZigZag(value.Value);
        }
    }

    private void Bytes(int field, byte[]? value)
    {
        if (value is not null)
        {
            Header(field, Binary);
            Sized(value);
        }
    }

    /// <summary>Requires ascending fields, at most 15 apart.</summary>
    private void Header(int field, byte type)
    {
        bytes.Write([(byte)(((field - lastField) << 4) | type)]);
        lastField = field;
    }

    private void Sized(byte[] value)
    {
        Varint((ulong)value.Length);
        bytes.Write(value);
    }

    private void ZigZag(long value) => Varint((ulong)((value << 1) ^ (value >> 63)));

    private void Varint(ulong value)
    {
        for (; value >= 0x80; value >>= 7)
        {
            bytes.Write([(byte)(value | 0x80)]);
        }

        bytes.Write([(byte)value]);
    }
}
