using Parquet;
using Parquet.Schema;

namespace QCStream.Storage.Tables;

/// <summary>Holds one column of one row group in the form that Parquet.Net takes. Each group reuses it.</summary>
internal abstract class ColumnBuffer
{
    /// <summary>Describes the column in the table's schema.</summary>
    public abstract DataField CreateField();

    /// <summary>Fetches the values of some rows.</summary>
    public abstract void Fill(int first, int count);

    public abstract Task WriteAsync(ParquetRowGroupWriter group);
}

/// <summary>A buffer whose values Parquet.Net takes as <typeparamref name="T"/>.</summary>
internal abstract class ColumnBuffer<T>(Column column) : ColumnBuffer
    where T : struct
{
    private readonly Page page = new(column.Nullable);
    private readonly DataField field = new ParquetSchema(FieldOf<T>(column)).DataFields[0];
    private T[] values = [];
    private int present;

    protected Column Column => column;

    public override void Fill(int first, int count)
    {
        page.Begin(count);
        column.Fill(first, count, page);
        present = count - page.Levels.Span.Count(0);
        values = values.Length >= count ? values : new T[count];
        Unpack(page, values.AsSpan(0, present));
    }

    public override Task WriteAsync(ParquetRowGroupWriter group) => group.WriteAllPartsAsync<T>(
        field, values.AsMemory(0, present), column.Nullable ? page.Levels : (ReadOnlyMemory<int>?)null, null, default);

    /// <summary>Parquet.Net makes the nullable type by reflection. Naming it here keeps it in a native build.</summary>
    protected static DataField FieldOf<TValue>(Column column)
        where TValue : struct => new(column.Name, column.Nullable ? typeof(TValue?) : typeof(TValue));

    protected abstract void Unpack(Page page, Span<T> into);
}

/// <summary>Numbers or booleans.</summary>
internal sealed class FixedWidthBuffer<T>(Column column) : ColumnBuffer<T>(column)
    where T : struct
{
    public override DataField CreateField() => FieldOf<T>(Column);

    protected override void Unpack(Page page, Span<T> into) => page.As<T>()[..into.Length].CopyTo(into);
}

/// <summary>
/// Text, which the schema declares as strings and Parquet.Net is handed as UTF-8 bytes. From characters it would
/// record a least and a greatest value in UTF-16 order, and readers, who compare bytes, would skip rows that match.
/// </summary>
internal sealed class TextBuffer(Column column) : ColumnBuffer<ReadOnlyMemory<byte>>(column)
{
    public override DataField CreateField() => FieldOf<ReadOnlyMemory<char>>(Column);

    protected override void Unpack(Page page, Span<ReadOnlyMemory<byte>> into)
    {
        ReadOnlyMemory<byte> texts = page.Memory;
        ReadOnlySpan<byte> bytes = texts.Span;
        for (int i = 0, at = 0; i < into.Length; i++)
        {
            int length = PlainValues.TextAt(bytes, ref at).Length;
            into[i] = texts.Slice(at - length, length);
        }
    }
}
