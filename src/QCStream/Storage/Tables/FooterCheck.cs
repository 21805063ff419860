using System.Buffers.Binary;

namespace QCStream.Storage.Tables;

/// <summary>
/// Checks that the footer of a Parquet file is sound Thrift (compact protocol) with the types that the format gives
/// its fields. Parquet.Net trusts both, and loops forever once a damaged footer leads it past the end.
/// </summary>
internal ref struct FooterCheck(ReadOnlySpan<byte> bytes)
{
    // A shape is i (integer), b (boolean), y (byte), s (string), ? (anything), [ and the shape of a list's
    // elements, or the shapes of a structure's fields 1, 2, 3… in braces.
    private const string Time = "{b{{}{}{}}}";
    private const string SchemaElement = "{iiisiiiii{{}{}{}{}{ii}{}" + Time + Time + "?{yb}{}{}{}{}{}}}";
    private const string ColumnMetaData = "{i[i[siiii[{ss}iii{ssiissbb}[{iii}ii{i[i[i}{}}";
    private const string RowGroup = "{[{si" + ColumnMetaData + "iiii{}s}ii[{ibb}iii}";
    private const string FileMetaData = "{i[" + SchemaElement + "i[" + RowGroup + "[{ss}s[{{}}{}s}";

    /// <summary>The shape of each type number, where d is a double.</summary>
    private const string Types = "-bbyiiids[[-{---";

    private const int MostDepth = 32, MostBytes = 128 << 20;

    private ReadOnlySpan<byte> rest = bytes;

    /// <summary>Throws <see cref="FormatException"/>.</summary>
    public static void Check(FileStream file)
    {
        Span<byte> tail = stackalloc byte[8];
        RandomAccess.Read(file.SafeFileHandle, tail, Math.Max(0, file.Length - tail.Length));
        int length = BinaryPrimitives.ReadInt32LittleEndian(tail);
        Require(tail.EndsWith("PAR1"u8) && length > 0 && length <= Math.Min(MostBytes, file.Length - 12));
        byte[] footer = new byte[length];
        RandomAccess.Read(file.SafeFileHandle, footer, file.Length - tail.Length - length);
        new FooterCheck(footer).Value('{', FileMetaData, 0);
    }

    private static void Require(bool holds)
    {
        if (!holds)
        {
            throw new FormatException("its footer is missing or broken");
        }
    }

    private static ReadOnlySpan<char> FieldOf(ReadOnlySpan<char> structure, long field)
    {
        for (int at = 1, depth = 0; at < structure.Length && (depth > 0 || structure[at] != '}'); at++)
        {
            if (field == 1)
            {
                return structure[at..];
            }

            depth += structure[at] switch { '{' => 1, '}' => -1, _ => 0 };
            field -= depth == 0 && structure[at] != '[' ? 1 : 0;
        }

        return "?";
    }

    /// <param name="shape">Starts with the shape that the value must have.</param>
    private void Value(char type, ReadOnlySpan<char> shape, int depth)
    {
        Require(type != '-' && (shape[0] == '?' || shape[0] == type) && depth < MostDepth);
        shape = shape[0] == '?' ? "??" : shape;
        if (type == '[')
        {
            byte header = Take(1)[0];
            char element = Types[header & 15] == 'b' ? 'y' : Types[header & 15];
            for (long count = header >> 4 == 15 ? Number() : header >> 4; count > 0; count--)
            {
                Value(element, shape[1..], depth + 1);
            }
        }
        else if (type == '{')
        {
            for (long field = 0; Take(1)[0] is not 0 and byte header;)
            {
                field = header >> 4 == 0 ? Number() / 2 : field + (header >> 4);
                Value(Types[header & 15], FieldOf(shape, field), depth + 1);
            }
        }
        else if (type == 'i')
        {
            Number();
        }
        else
        {
            Take(type switch { 's' => Number(), 'd' => 8, 'y' => 1, _ => 0 });
        }
    }

    private long Number()
    {
        long number = 0;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7)
        {
            Require(shift < 64);
            next = Take(1)[0];
            number |= (long)(next & 0x7F) << shift;
        }

        return number;
    }

    private ReadOnlySpan<byte> Take(long count)
    {
        Require(count >= 0 && count <= rest.Length);
        ReadOnlySpan<byte> taken = rest[..(int)count];
        rest = rest[(int)count..];
        return taken;
    }
}
