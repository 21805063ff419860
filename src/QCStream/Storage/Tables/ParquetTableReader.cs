using System.Globalization;
using Parquet;
using Parquet.Schema;

namespace QCStream.Storage.Tables;

/// <summary>Reads columns of a result's table, whole or one row group at a time.</summary>
internal sealed class ParquetTableReader : IDisposable
{
    private readonly string path;
    private readonly FileStream file;
    private readonly ParquetReader reader;

    public ParquetTableReader(string path)
    {
        this.path = path;
        file = File.Exists(path) ? File.OpenRead(path) : throw new InputException($"{path}: the table is missing.");
        try
        {
            reader = Guarded(() =>
            {
                FooterCheck.Check(file);
                return ParquetReader.CreateAsync(file).GetAwaiter().GetResult();
            });
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public int RowGroups => reader.RowGroupCount;

    public bool Has(string column) => reader.Schema.DataFields.Any(field => field.Name == column);

    public bool HoldsIntegers(string column) => Field(column).ClrType == typeof(long);

    /// <summary>A column of text, or of 64-bit integers in decimal.</summary>
    public string?[] Text(string column, int? group = null) => HoldsIntegers(column)
        ? Array.ConvertAll(Int64(column, group), value => value.ToString(CultureInfo.InvariantCulture))
        : Read<string?>(column, group, (rows, field, into) => rows.ReadAsync(field, into));

    public int[] Int32(string column, int? group = null) => Required<int>(column, group);

    public long[] Int64(string column, int? group = null) => Required<long>(column, group);

    public double[] Real(string column) => Required<double>(column, null);

    public int?[] OptionalInt32(string column, int? group = null) => Optional<int>(column, group);

    public double?[] OptionalReal(string column) => Optional<double>(column, null);

    public void Dispose() => file.Dispose();

    private DataField Field(string column) => reader.Schema.DataFields.FirstOrDefault(field => field.Name == column)
        ?? throw new InputException($"{path}: the column {column} is missing.");

    // Other programs mark every column as optional when they rewrite a table.
    private T[] Required<T>(string column, int? group)
        where T : struct => Field(column).IsNullable
        ? Array.ConvertAll(Optional<T>(column, group),
            value => value ?? throw new InputException($"{path}: the column {column} holds a null."))
        : Read<T>(column, group, (rows, field, into) => rows.ReadAsync(field, into));

    private T?[] Optional<T>(string column, int? group)
        where T : struct => Read<T?>(column, group, (rows, field, into) => rows.ReadAsync(field, into));

    private T[] Read<T>(string column, int? group, Func<ParquetRowGroupReader, DataField, Memory<T>, ValueTask> read)
    {
        var field = Field(column);
        return Guarded(() =>
        {
            var groups = Enumerable.Range(group ?? 0, group is null ? RowGroups : 1)
                .Select(reader.OpenRowGroupReader).ToList();
            var values = new T[groups.Sum(rows => rows.RowCount)];
            int next = 0;
            foreach (var rows in groups)
            {
                read(rows, field, values.AsMemory(next, (int)rows.RowCount)).AsTask().GetAwaiter().GetResult();
                next += (int)rows.RowCount;
            }

            return values;
        });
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
