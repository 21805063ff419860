using System.Buffers.Binary;
using Parquet.Meta;
using Snappier;

namespace QCStream.Storage.Tables;

/// <summary>
/// Decodes a column chunk of the kind that <see cref="GroupEncoder"/> writes: plain data pages under Snappy. Damage
/// surfaces as any exception.
/// </summary>
internal ref struct PlainPages(ReadOnlySpan<byte> chunk)
{
    private const int True = 1, False = 2, I32 = 5, I64 = 6, Binary = 8, Struct = 12, DeepestStruct = 3;

    // Snappy's densest element is a copy of 64 bytes in three.
    private const int MostExpansion = 22;

    private ReadOnlySpan<byte> rest = chunk;

    /// <summary>Adds the values that are not null. False if a page is of another kind.</summary>
    public bool TryDecode(bool nullable, PlainValues into)
    {
        // The numbers of a PageHeader by field, and after them those of its DataPageHeader.
        Span<long> header = stackalloc long[32];
        while (!rest.IsEmpty)
        {
            header.Fill(-1);
            if (!TryReadStruct(header, 1) || header[1] != (long)PageType.DATA_PAGE
                || header[16 + 2] != (long)Encoding.PLAIN || (nullable && header[16 + 3] != (long)Encoding.RLE))
            {
                return false;
            }

            int length = checked((int)header[2]), start = into.Length;
            var stored = Take(checked((int)header[3]));
            if (length < 0 || length > (long)MostExpansion * stored.Length
                || Snappy.Decompress(stored, into.Append<byte>(length)) != length)
            {
                throw new InvalidDataException("a page is not as long as it says");
            }

            if (nullable)
            {
                Span<byte> page = into.Bytes[start..];
                Span<byte> values = page[sizeof(int)..][BinaryPrimitives.ReadInt32LittleEndian(page)..];
                values.CopyTo(page);
                into.Truncate(start + values.Length);
            }
        }

        return true;
    }

    /// <summary>Reads Thrift's compact protocol, as far as page headers use it.</summary>
    private bool TryReadStruct(scoped Span<long> numbers, int depth)
    {
        for (int field = 0, tag; (tag = Take(1)[0]) != 0;)
        {
            field += tag >> 4;
            if (tag >> 4 == 0 || field >= 16)
            {
                return false;
            }

            switch (tag & 15)
            {
                case True or False:
                    break;
                case I32 or I64:
                    ulong zigZag = Varint();
                    if (!numbers.IsEmpty)
                    {
                        numbers[field] = (long)(zigZag >> 1) ^ -(long)(zigZag & 1);
                    }

                    break;
                case Binary:
                    Take(checked((int)Varint()));
                    break;
                case Struct when depth < DeepestStruct && TryReadStruct(depth == 1 ? numbers[16..] : [], depth + 1):
                    break;
                default:
                    return false;
            }
        }

        return true;
    }

    private ulong Varint()
    {
        ulong value = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte next = Take(1)[0];
            value |= (next & 0x7FUL) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }
    }

    private ReadOnlySpan<byte> Take(int count)
    {
        var taken = rest[..count];
        rest = rest[count..];
        return taken;
    }
}
