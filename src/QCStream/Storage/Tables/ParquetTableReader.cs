using System.Buffers;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using PhysicalType = Parquet.Meta.Type;

namespace QCStream.Storage.Tables;

/// <summary>
/// Reads a result's table one column of one row group at a time, from any number of threads. Our own pages are decoded
/// directly; a table that another program has rewritten goes through Parquet.Net.
/// </summary>
internal sealed class ParquetTableReader : IDisposable
{
    private readonly string path;
    private readonly FileStream file;
    private readonly ParquetReader reader;
    private readonly DataField[] fields;
    private readonly Lock gate = new();

    /// <param name="checksum">If given, a file with another is refused.</param>
    public ParquetTableReader(string path, string? checksum = null)
    {
        this.path = path;
        file = File.Exists(path) ? File.OpenRead(path) : throw new InputException($"{path}: the table is missing.");
        try
        {
            if (checksum is not null && checksum != ChecksumOf(file))
            {
                throw new InputException($"{path}: damaged or from another run; run the search again.");
            }

            reader = Guarded(() =>
            {
                FooterCheck.Check(file);
                return ParquetReader.CreateAsync(file).GetAwaiter().GetResult();
            });
            fields = Guarded(() => reader.Schema.DataFields);
            Rows = Guarded(() => Groups.Sum(group => checked((int)(uint)group.NumRows)));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public int Rows { get; }

    public int RowGroups => Groups.Count;

    private List<RowGroup> Groups => reader.Metadata!.RowGroups;

    public int RowsOf(int group) => (int)Groups[group].NumRows;

    public bool Has(string column) => fields.Any(field => field.Name == column);

    public bool HoldsIntegers(string column) => Field(column).ClrType == typeof(long);

    /// <summary>Replaces the buffer's content by a column of numbers without nulls.</summary>
    public Span<T> Read<T>(string column, int group, PlainValues into)
        where T : struct => ReadPresent<T>(column, group, into) is var values && values.Length == RowsOf(group)
        ? values
        : throw Gap(column);

    /// <summary>As <see cref="Read"/>, but leaves out the nulls.</summary>
    public Span<T> ReadPresent<T>(string column, int group, PlainValues into)
        where T : struct
    {
        if (!TryReadPlain(column, group, Column.TypeOf<T>(), into))
        {
            T[] values = Field(column).IsNullable
                ? [.. Optional<T>(column, group).Where(value => value.HasValue).Select(value => value!.Value)]
                : ReadAny<T>(column, group, (rows, field, all) => rows.ReadAsync(field, all));
            values.CopyTo(into.Append<T>(values.Length));
        }

        return into.Length % Unsafe.SizeOf<T>() == 0 ? into.As<T>() : throw Gap(column);
    }

    /// <summary>Replaces the buffer's content by a column of text without nulls.</summary>
    public void ReadText(string column, int group, PlainValues into)
    {
        if (!TryReadPlain(column, group, PhysicalType.BYTE_ARRAY, into))
        {
            Array.ForEach(Text(column, group), text => into.AddText(text ?? throw Gap(column)));
        }

        if (Guarded(() => CountTexts(into.Bytes)) != RowsOf(group))
        {
            throw Gap(column);
        }
    }

    /// <summary>A column of the user's ids: 64-bit integers or text.</summary>
    public void ReadIds(string column, int group, PlainValues into)
    {
        if (HoldsIntegers(column))
        {
            Read<long>(column, group, into);
        }
        else
        {
            ReadText(column, group, into);
        }
    }

    /// <summary>Strings with their nulls in place, for a few rows only.</summary>
    public string?[] Text(string column, int group) =>
        ReadAny<string?>(column, group, (rows, field, into) => rows.ReadAsync(field, into));

    public T?[] Optional<T>(string column, int group)
        where T : struct => ReadAny<T?>(column, group, (rows, field, into) => rows.ReadAsync(field, into));

    public void Dispose() => file.Dispose();

    private static string ChecksumOf(FileStream file)
    {
        var hash = new XxHash128();
        hash.Append(file);
        return Checksum.Format(hash);
    }

    private static int CountTexts(ReadOnlySpan<byte> values)
    {
        int count = 0;
        for (int at = 0; at < values.Length; count++)
        {
            PlainValues.TextAt(values, ref at);
        }

        return count;
    }

    private InputException Gap(string column) =>
        new($"{path}: the column {column} holds a null, or not one value a row; run the search again.");

    private DataField Field(string column) => fields.FirstOrDefault(field => field.Name == column)
        ?? throw new InputException($"{path}: the column {column} is missing.");

    /// <summary>Leaves the buffer empty if the chunk is not of our kind.</summary>
    private bool TryReadPlain(string column, int group, PhysicalType type, PlainValues into)
    {
        DataField field = Field(column);
        into.Truncate();
        if (Groups[group].Columns.Find(chunk => chunk.MetaData?.PathInSchema is [var name] && name == column)?.MetaData
            is not { Codec: CompressionCodec.SNAPPY, DictionaryPageOffset: null } chunk || chunk.Type != type)
        {
            return false;
        }

        bool decoded = Guarded(() =>
        {
            int length = checked((int)Math.Min(chunk.TotalCompressedSize, RandomAccess.GetLength(file.SafeFileHandle)));
            byte[] stored = ArrayPool<byte>.Shared.Rent(length);
            length = RandomAccess.Read(file.SafeFileHandle, stored.AsSpan(0, length), chunk.DataPageOffset);
            bool plain = new PlainPages(stored.AsSpan(0, length)).TryDecode(field.IsNullable, into);
            ArrayPool<byte>.Shared.Return(stored);
            return plain;
        });
        into.Truncate(decoded ? into.Length : 0);
        return decoded;
    }

    private T[] ReadAny<T>(string column, int group, Func<ParquetRowGroupReader, DataField, Memory<T>, ValueTask> read)
    {
        var field = Field(column);
        lock (gate)
        {
            return Guarded(() =>
            {
                var values = new T[RowsOf(group)];
                read(reader.OpenRowGroupReader(group), field, values).AsTask().GetAwaiter().GetResult();
                return values;
            });
        }
    }

    // Parquet.Net has no one exception for a damaged file.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InputException($"{path}: the table is damaged ({error.Message}); run the search again.", error);
        }
    }
}
