using System.Buffers;
using System.Buffers.Binary;
using Parquet.Meta;
using Encoding = System.Text.Encoding;

namespace QCStream.Storage.Tables;

/// <summary>
/// Encodes the footer of a flat table without dictionary pages, in Thrift's compact protocol, because Parquet.Net
/// keeps its own encoder internal. The field numbers are those of parquet.thrift.
/// </summary>
internal sealed class FooterEncoder
{
    private const byte I32 = 5, I64 = 6, Binary = 8, List = 9, Struct = 12;

    private readonly ArrayBufferWriter<byte> bytes = new();
    private int lastField;

    /// <summary>The end of the file: the metadata, its length and the magic number.</summary>
    public static ReadOnlySpan<byte> Encode(FileMetaData file)
    {
        var footer = new FooterEncoder();
        footer.Body(file, footer.File);
        Span<byte> length = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, footer.bytes.WrittenCount);
        footer.bytes.Write(length);
        footer.bytes.Write("PAR1"u8);
        return footer.bytes.WrittenSpan;
    }

    private void File(FileMetaData file)
    {
        Number(1, I32, file.Version);
        Items(2, Struct, file.Schema, element => Body(element, Element));
        Number(3, I64, file.NumRows);
        Items(4, Struct, file.RowGroups, group => Body(group, Group));
        Bytes(6, Encoding.UTF8.GetBytes(file.CreatedBy!));

        // Readers use the bounds of a column only if its order is declared: TYPE_ORDER, an empty struct.
        Items(7, Struct, file.Schema[1..], element => Body(element, _ => Nested(1, element, _ => { })));
    }

    private void Element(SchemaElement element)
    {
        Number(1, I32, (int?)element.Type);
        Number(3, I32, (int?)element.RepetitionType);
        Bytes(4, Encoding.UTF8.GetBytes(element.Name));
        Number(5, I32, element.NumChildren);
        Number(6, I32, (int?)element.ConvertedType);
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

            // Parquet.Net does not order text by its UTF-8 bytes, and false bounds make readers skip rows.
            if (column.Type != Parquet.Meta.Type.BYTE_ARRAY)
            {
                Bytes(5, statistics.MaxValue);
                Bytes(6, statistics.MinValue);
            }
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
