using System.Buffers.Binary;

namespace QCStream.Ingest.Columnar;

/// <summary>The pages of one column in one row group.</summary>
internal readonly record struct ColumnChunk(long Start, long Rows, Codec Codec);

/// <summary>Some rows of a row group, before which the table has <c>Before</c> rows.</summary>
internal readonly record struct RowRun(int Group, long From, long To, long Before);

/// <summary>
/// What the footer of a Parquet file says. All of this folder throws <see cref="FormatException"/> for damage, and
/// <see cref="NotSupportedException"/>, with its name, for a sound feature that it lacks.
/// </summary>
internal sealed class ParquetFile
{
    private const string BrokenFooter = "its footer is missing or broken";
    private const int MostFooterBytes = 128 << 20;

    private readonly ThriftValue[] groups;

    public ParquetFile(FileStream file)
    {
        Span<byte> magic = stackalloc byte[4];
        RandomAccess.Read(file.SafeFileHandle, magic, 0);
        ThriftValue footer = magic.SequenceEqual("PARE"u8) ? throw Encrypted() : ReadFooter(file);
        Stream = file;
        Fields = FieldsOf([.. footer[2].Items()]);
        groups = [.. footer[4].Items()];
        GroupRows = [.. groups.Select(group => group[3].Integer)];
        if (GroupRows.Any(rows => rows < 0) || GroupRows.Sum() != footer[3].Integer)
        {
            throw new FormatException("its row groups do not add up to its rows");
        }
    }

    public FileStream Stream { get; }

    public List<ParquetField> Fields { get; }

    public long[] GroupRows { get; }

    public ColumnChunk ChunkOf(int group, ParquetField field)
    {
        ThriftValue chunk = groups[group][1].Items().ElementAtOrDefault(field.Leaf), about = chunk[3];
        if (chunk[8].Exists || (chunk[1].Exists && chunk[1].Text != ""))
        {
            throw chunk[8].Exists ? Encrypted() : new NotSupportedException("columns that lie in other files");
        }

        if (about[1].Integer != (long)field.Type || about[5].Integer != GroupRows[group])
        {
            throw new FormatException("a column does not match its row group");
        }

        // Some writers give 0 for a dictionary that is absent, or that stands where the data is said to start.
        long data = about[9].Integer, dictionary = about[11].IntegerOr(0);
        return new ColumnChunk(
            dictionary > 0 && dictionary < data ? dictionary : data, GroupRows[group], (Codec)about[4].Integer);
    }

    /// <summary>Whether the statistics of a row group say that all numbers of a column are above 0.</summary>
    public bool IsPositive(int group, ParquetField field)
    {
        ThriftValue statistics = groups[group][1].Items().ElementAtOrDefault(field.Leaf)[3][12];
        ThriftValue least = statistics[6].Exists ? statistics[6] : statistics[2];

        // Integers and floating-point numbers alike have their sign in the last byte.
        return field.IsWord && least.Exists && least.Bytes is [.., < 0x80] bytes && bytes.ContainsAnyExcept((byte)0);
    }

    private static NotSupportedException Encrypted() => new("encryption");

    /// <summary>The file ends with the footer, its length and the magic number.</summary>
    private static ThriftValue ReadFooter(FileStream file)
    {
        Span<byte> tail = stackalloc byte[8];
        RandomAccess.Read(file.SafeFileHandle, tail, Math.Max(0, file.Length - tail.Length));
        int length = BinaryPrimitives.ReadInt32LittleEndian(tail);
        if (!tail.EndsWith("PAR1"u8) || length <= 0 || length > Math.Min(MostFooterBytes, file.Length - 12))
        {
            throw new FormatException(BrokenFooter);
        }

        byte[] bytes = new byte[length];
        RandomAccess.Read(file.SafeFileHandle, bytes, file.Length - tail.Length - length);
        try
        {
            return ThriftValue.Structure(bytes.AsMemory(0, ThriftValue.Structure(bytes).Length));
        }
        catch (EndOfStreamException error)
        {
            throw new FormatException(BrokenFooter, error);
        }
    }

    /// <summary>The schema lists a tree depth first, from its root.</summary>
    private static List<ParquetField> FieldsOf(ThriftValue[] schema)
    {
        List<ParquetField> fields = [];
        long below = 0;
        int leaf = 0;
        foreach (ThriftValue element in schema.Skip(1))
        {
            long children = element[5].IntegerOr(0);
            bool isLeaf = children == 0 && element[1].Exists;
            if (below == 0)
            {
                fields.Add(isLeaf ? ParquetField.Of(element, leaf) : new ParquetField(element[4].Text, -1));
            }

            below = Math.Max(0, below - 1) + children;
            leaf += isLeaf ? 1 : 0;
        }

        return schema.Length > 0 && below == 0 && fields.Count == schema[0][5].IntegerOr(0)
            ? fields
            : throw new FormatException("its schema is broken");
    }
}
