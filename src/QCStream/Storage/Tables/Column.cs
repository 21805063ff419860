using System.Buffers;
using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;

namespace QCStream.Storage.Tables;

/// <summary>
/// Fills in the values of the rows from <paramref name="first"/> on. Calls come from several threads.
/// </summary>
internal delegate void RowFiller<T>(int first, Span<T> values);

/// <summary>A column of a table to write: its name, its type, and where its values come from.</summary>
internal abstract class Column
{
    public static Column Int32(string name, Func<int, int> value) => Of(name, EachRow(value));

    public static Column Int64(string name, Func<int, long> value) => Of(name, EachRow(value));

    public static Column Real(string name, Func<int, double> value) => Of(name, EachRow(value));

    public static Column OptionalReal(string name, Func<int, double?> value) => Optional(name, EachRow(value));

    public static Column Text(string name, Func<int, string?> value, bool nullable = false) =>
        new TextColumn(name, value, nullable);

    public static Column Of<T>(string name, RowFiller<T> fill)
        where T : struct =>
        new Plain<T>(() => new DataField(name, typeof(T), isNullable: false), fill,
            (group, field, values) => group.WriteAsync(field, values));

    public static Column Optional<T>(string name, RowFiller<T?> fill)
        where T : struct =>
        new Plain<T?>(() => new DataField(name, typeof(T), isNullable: true), fill,
            (group, field, values) => group.WriteAsync(field, values));

    /// <summary>A new field each time, since a field belongs to one schema.</summary>
    public abstract DataField CreateField();

    public abstract void Write(ParquetRowGroupWriter group, DataField field, int first, int count);

    /// <summary>About how much memory one row takes while it is encoded.</summary>
    public virtual int BytesOf(int row) => sizeof(long);

    private static RowFiller<T> EachRow<T>(Func<int, T> value) => (first, values) =>
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = value(first + i);
        }
    };

    private class Plain<T>(
        Func<DataField> createField,
        RowFiller<T> fill,
        Func<ParquetRowGroupWriter, DataField, ReadOnlyMemory<T>, Task> write) : Column
    {
        public override DataField CreateField() => createField();

        public override void Write(ParquetRowGroupWriter group, DataField field, int first, int count)
        {
            T[] values = ArrayPool<T>.Shared.Rent(count);
            fill(first, values.AsSpan(0, count));
            write(group, field, values.AsMemory(0, count)).GetAwaiter().GetResult();
            ArrayPool<T>.Shared.Return(values, RuntimeHelpers.IsReferenceOrContainsReferences<T>());
        }
    }

    private sealed class TextColumn(string name, Func<int, string?> value, bool nullable)
        : Plain<ReadOnlyMemory<char>?>(
            () => new DataField(name, typeof(string), nullable),
            EachRow(row => value(row) is { } text ? text.AsMemory() : (ReadOnlyMemory<char>?)null),
            (group, field, values) => group.WriteAsync(field, values))
    {
        public override int BytesOf(int row) => 64 + (2 * (value(row)?.Length ?? 0));
    }
}
