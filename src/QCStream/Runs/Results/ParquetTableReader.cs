using System.Runtime.CompilerServices;
using System.Text;
using QCStream.Ingest.Columnar;
using QCStream.Runtime;
using QCStream.Storage;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Results;

/// <summary>
/// Reads a result's table one column of one row group at a time, from any number of threads. It decodes with the
/// reader of Parquet inputs, so it also takes a table that another program has rewritten.
/// </summary>
internal sealed class ParquetTableReader : IDisposable
{
    /// <summary>Room for numbers is made in steps, since a damaged footer may claim any number of rows.</summary>
    private const int RowsAtOnce = 4096;

    // A result's pages are small enough for the overhead of the caller's workspace, and many callers have none.
    private readonly Workspace pageMemory = new(threads: 1);
    private readonly string path;
    private readonly FileStream file;
    private readonly ParquetFile table;

    /// <param name="checksum">If given, a file with another is refused.</param>
    public ParquetTableReader(string path, string? checksum = null)
    {
        this.path = path;
        file = File.Exists(path) ? File.OpenRead(path) : throw new InputException($"{path}: the table is missing.");
        try
        {
            if (checksum is not null && checksum != Checksum.Of(file))
            {
                throw new InputException($"{path}: damaged or from another run; run the search again.");
            }

            table = Guarded(() => new ParquetFile(file));
            Rows = Guarded(() => checked((int)table.GroupRows.Sum()));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Path => path;

    public int Rows { get; }

    public int RowGroups => table.GroupRows.Length;

    public int RowsOf(int group) => (int)table.GroupRows[group];

    public bool Has(string column) => table.Fields.Exists(field => field.Name == column);

    public bool HoldsIntegers(string column) => Holds<long>(Field(column));

    /// <summary>Replaces the buffer's content by a column of numbers without nulls.</summary>
    public Span<T> Read<T>(string column, int group, PlainValues into)
        where T : struct => ReadPresent<T>(column, group, into) is var values && values.Length == RowsOf(group)
        ? values
        : throw Gap(column);

    /// <summary>As <see cref="Read"/>, into a new array.</summary>
    public T[] Numbers<T>(string column, int group)
        where T : struct => Read<T>(column, group, new PlainValues()).ToArray();

    /// <summary>As <see cref="Read"/>, but leaves out the nulls.</summary>
    public Span<T> ReadPresent<T>(string column, int group, PlainValues into)
        where T : struct
    {
        into.Truncate();
        Decode(column, group, Holds<T>, (reader, rows) =>
        {
            for (; rows > 0; rows -= RowsAtOnce)
            {
                int start = into.Length, count = 0;
                Span<T> room = into.Append<T>(Math.Min(rows, RowsAtOnce));
                for (int i = 0; i < room.Length; i++)
                {
                    if (reader.TryNext(out long word, out _))
                    {
                        room[count++] = NumberOf<T>(word);
                    }
                }

                into.Truncate(start + (count * Unsafe.SizeOf<T>()));
            }
        });
        return into.As<T>();
    }

    /// <summary>Replaces the buffer's content by a column of text.</summary>
    /// <param name="nullable">Whether a null is read as empty text, and not refused.</param>
    public void ReadText(string column, int group, PlainValues into, bool nullable = false)
    {
        into.Truncate();
        Decode(column, group, HoldsText, (reader, rows) =>
        {
            while (rows-- > 0)
            {
                into.AddText(reader.TryNext(out _, out var text) ? text : nullable ? [] : throw Gap(column));
            }
        });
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
    public string?[] Text(string column, int group) => ReadEach(
        column, group, HoldsText, reader => reader.TryNext(out _, out var text) ? Encoding.UTF8.GetString(text) : null);

    /// <summary>Numbers with their nulls in place.</summary>
    public T?[] Optional<T>(string column, int group)
        where T : struct => ReadEach<T?>(
        column, group, Holds<T>, reader => reader.TryNext(out long word, out _) ? NumberOf<T>(word) : null);

    public void Dispose()
    {
        file.Dispose();
        pageMemory.Dispose();
    }

    private static bool HoldsText(ParquetField field) => field.Kind == ValueKind.Text;

    private static bool Holds<T>(ParquetField field) => (field.Kind, field.Type) switch
    {
        (ValueKind.Signed, PhysicalType.Int32) => typeof(T) == typeof(int),
        (ValueKind.Signed, PhysicalType.Int64) => typeof(T) == typeof(long),
        (ValueKind.Real, PhysicalType.Double) => typeof(T) == typeof(double),
        _ => false,
    };

    private static T NumberOf<T>(long word)
        where T : struct =>
        typeof(T) == typeof(int) ? Unsafe.BitCast<int, T>((int)word) : Unsafe.BitCast<long, T>(word);

    private InputException Gap(string column) =>
        new($"{path}: the column {column} holds a null; run the search again.");

    private ParquetField Field(string column) => table.Fields.Find(field => field.Name == column)
        ?? throw new InputException($"{path}: the column {column} is missing.");

    private T[] ReadEach<T>(string column, int group, Predicate<ParquetField> hasType, Func<ColumnReader, T> next)
    {
        List<T> values = [];
        Decode(column, group, hasType, (reader, rows) =>
        {
            while (rows-- > 0)
            {
                values.Add(next(reader));
            }
        });
        return [.. values];
    }

    /// <param name="read">Gets a reader at the group's first row, and the number of rows, unless that is 0.</param>
    private void Decode(string column, int group, Predicate<ParquetField> hasType, Action<ColumnReader, int> read)
    {
        ParquetField field = Field(column);
        if (!hasType(field))
        {
            throw new InputException($"{path}: the column {column} has the wrong type; run the search again.");
        }

        if (RowsOf(group) > 0)
        {
            using var reader = new ColumnReader(table, field, pageMemory);
            Guarded(() =>
            {
                reader.Seek(group, 0);
                read(reader, RowsOf(group));
                return true;
            });
        }
    }

    // The libraries that decompress pages have no one exception for damage.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (NotSupportedException error)
        {
            throw new InputException($"{path}: the table is damaged, or uses {error.Message}, which cannot be read; "
                + "run the search again.", error);
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            throw new InputException($"{path}: the table is damaged ({error.Message}); run the search again.", error);
        }
    }
}
