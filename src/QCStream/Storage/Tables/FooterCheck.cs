using System.Buffers.Binary;

namespace QCStream.Storage.Tables;

/// <summary>Finds the footer of a Parquet file, and checks it. Throws <see cref="FormatException"/>.</summary>
internal static class FooterCheck
{
    // A shape is that of a ThriftValue, ? (anything), [ and the shape of a list's elements, or the shapes of a
    // structure's fields 1, 2, 3… in braces.
    private const string Time = "{b{{}{}{}}}";
    private const string SchemaElement = "{iiisiiiii{{}{}{}{}{ii}{}" + Time + Time + "?{yb}{}{}{}{}{}}}";
    private const string ColumnMetaData = "{i[i[siiii[{ss}iii{ssiissbb}[{iii}ii{i[i[i}{}}";
    private const string RowGroup = "{[{si" + ColumnMetaData + "iiii{}s}ii[{ibb}iii}";
    private const string FileMetaData = "{i[" + SchemaElement + "i[" + RowGroup + "[{ss}s[{{}}{}s}";

    private const string Broken = "its footer is missing or broken";
    private const int MostBytes = 128 << 20;

    /// <summary>The footer, which is sound Thrift.</summary>
    public static ThriftValue Read(FileStream file)
    {
        Span<byte> tail = stackalloc byte[8];
        RandomAccess.Read(file.SafeFileHandle, tail, Math.Max(0, file.Length - tail.Length));
        int length = BinaryPrimitives.ReadInt32LittleEndian(tail);
        Require(tail.EndsWith("PAR1"u8) && length > 0 && length <= Math.Min(MostBytes, file.Length - 12));
        byte[] bytes = new byte[length];
        RandomAccess.Read(file.SafeFileHandle, bytes, file.Length - tail.Length - length);
        try
        {
            return ThriftValue.Structure(bytes.AsMemory(0, ThriftValue.Structure(bytes).Length));
        }
        catch (EndOfStreamException error)
        {
            throw new FormatException(Broken, error);
        }
    }

    /// <summary>
    /// Also checks that the fields have the types that the format gives them. Parquet.Net trusts both, and loops
    /// forever once a damaged footer leads it past the end.
    /// </summary>
    public static void Check(FileStream file) => Check(Read(file), FileMetaData);

    /// <param name="shape">Starts with the shape that the value must have.</param>
    private static void Check(ThriftValue value, ReadOnlySpan<char> shape)
    {
        Require(shape[0] == '?' || shape[0] == value.Shape);
        foreach (ThriftValue item in shape[0] == '[' ? value.Items() : [])
        {
            Check(item, shape[1..]);
        }

        foreach (var (id, field) in shape[0] == '{' ? value.Fields() : [])
        {
            Check(field, FieldOf(shape, id));
        }
    }

    private static void Require(bool holds)
    {
        if (!holds)
        {
            throw new FormatException(Broken);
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
}
