using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage;
using QCStream.Storage.Tables;

namespace QCStream.Tests.Results;

public sealed class ParquetTableTests : IDisposable
{
    private const int Rows = 700_001;

    private static readonly Column[] Columns =
    [
        Column.Int64("id", row => long.MinValue + (row * 13_000_000_000_000L)),
        Column.Int32("row", row => row),
        Column.OptionalReal("half", row => row % 3 == 0 ? null : row / 2.0),
        Column.Text(
            "label", row => row % 5 == 0 ? null : $"{(row % 2 == 0 ? "\U0001F600" : "\uFFFD")}{row}", nullable: true),
    ];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Row_groups_make_the_same_table_whatever_the_threads()
    {
        using Workspace one = new(threads: 1), five = new(threads: 5);
        string path = folder["five.parquet"], checksum = ParquetTable.Write(path, Rows, Columns, five);

        Assert.Equal(checksum, ParquetTable.Write(folder["one.parquet"], Rows, Columns, one));
        Assert.Equal(checksum, Checksum.Of(path));
        Assert.True(
            (long)DuckDb.Query($"select num_row_groups as n from parquet_file_metadata('{path}')")[0]["n"] > 10);
        Assert.Equal([$"{Rows} 0"], DuckDb.Lines($"""
            select count(*), count(*) filter (row <> file_row_number
                or id <> -9223372036854775808 + row::hugeint * 13000000000000
                or half is distinct from if(row % 3 = 0, null, row / 2)
                or label is distinct from if(row % 5 = 0, null, chr(if(row % 2 = 0, 128512, 65533)) || row))
            from read_parquet('{path}', file_row_number = true)
            """));

        // Filters skip row groups by their statistics.
        Assert.Equal(["654321"], DuckDb.Lines($"select row from '{path}' where row = 654321"));
        Assert.Equal(["600002"], DuckDb.Lines($"select row from '{path}' where label = chr(128512) || '600002'"));
        using var reader = new ParquetTableReader(path);
        var groups = Enumerable.Range(0, reader.RowGroups);
        Assert.Equal(Enumerable.Range(0, Rows),
            groups.SelectMany(group => reader.Read<int>("row", group, new()).ToArray()));
        Assert.Equal(reader.Optional<double>("half", 1).OfType<double>(),
            reader.ReadPresent<double>("half", 1, new()).ToArray());
    }

    [Fact]
    public void A_small_table_is_filtered_rightly_by_text()
    {
        string[] labels = ["a", "B", "\U0001F600", "\uFFFD", "é", "_"];
        ParquetTable.Write(folder["t.parquet"], labels.Length, [Column.Text("label", row => labels[row])]);

        Assert.All(labels, label =>
            Assert.Equal([label], DuckDb.Lines($"select label from '{folder["t.parquet"]}' where label = '{label}'")));
    }

    [Fact]
    public void Arrow_reads_the_pages_as_pandas_would()
    {
        const int Count = 2000;
        ParquetTable.Write(folder["t.parquet"], Count, Columns);

        using var file = new ParquetSharp.ParquetFileReader(folder["t.parquet"]);
        using var group = file.RowGroup(0);
        T[] Read<T>(int column)
        {
            using var chunk = group.Column(column);
            using var values = chunk.LogicalReader<T>();
            return values.ReadAll(Count);
        }

        var rows = Enumerable.Range(0, Count);
        Assert.Equal(rows, Read<int>(1));
        Assert.Equal(rows.Select(row => row % 3 == 0 ? null : (double?)(row / 2.0)), Read<double?>(2));
        Assert.Equal([null, "\uFFFD1", "\U0001F6002"], Read<string>(3)[..3]);
    }

    [Fact]
    public void Text_and_integers_carry_their_logical_types()
    {
        ParquetTable.Write(folder["t.parquet"], 10, Columns);

        using var file = new ParquetSharp.ParquetFileReader(folder["t.parquet"]);
        Assert.StartsWith("Parquet.Net", file.FileMetaData.CreatedBy);
        Assert.Equal(["id BIGINT", "label UTF8 StringType()"], DuckDb.Lines($"""
            select name, if(name = 'id', duckdb_type, converted_type || ' ' || logical_type)
            from parquet_schema('{folder["t.parquet"]}') where name in ('id', 'label') and logical_type is not null
            """));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(9)]
    [InlineData(1003)]
    public void Booleans_and_columns_of_nulls_alone_are_read_back(int rows)
    {
        ParquetTable.Write(folder["t.parquet"], rows,
        [
            Column.OptionalBoolean("flag", row => row % 7 == 0 ? null : row % 3 == 0),
            Column.OptionalInt32("number", _ => null),
            Column.Text("text", _ => null, nullable: true),
        ]);

        Assert.Equal([$"{rows} 0 0"], DuckDb.Lines($"""
            select count(*) filter (flag is not distinct from
                    if(file_row_number % 7 = 0, null, file_row_number % 3 = 0)),
                count(number), count(text)
            from read_parquet('{folder["t.parquet"]}', file_row_number = true)
            """));
        using var reader = new ParquetTableReader(folder["t.parquet"]);
        Assert.Equal(new int?[rows], reader.Optional<int>("number", 0));
        Assert.Equal(new string[rows], reader.Text("text", 0));
        Assert.Contains("holds a null", Assert.Throws<InputException>(() => reader.ReadText("text", 0, new())).Message);
        Assert.Contains("wrong type", Assert.Throws<InputException>(() => reader.Optional<long>("number", 0)).Message);
    }

    [Fact]
    public void A_null_in_a_column_that_takes_none_is_refused() => Assert.Throws<InvalidOperationException>(
        () => ParquetTable.Write(folder["t.parquet"], 3, [Column.Text("label", row => row == 1 ? null : "a")]));

    [Fact]
    public void Negative_places_become_nulls()
    {
        int[] places = [.. Enumerable.Range(0, 1027).Select(row => (row * row % 7) - 1)];
        var column = Column.NonNegative("place", (first, values) => places.AsSpan(first, values.Length).CopyTo(values));
        ParquetTable.Write(folder["t.parquet"], places.Length, [column]);

        Assert.Equal(places.Select(place => place < 0 ? "null" : $"{place}"),
            DuckDb.Lines($"from '{folder["t.parquet"]}'"));
    }

    [Fact]
    public void A_table_may_be_written_in_pieces()
    {
        using (var table = ParquetTable.Create(folder["t.parquet"]))
        {
            Array.ForEach([3, 0, 2], rows => table.Append(rows, Columns));
            Assert.Equal(table.Finish(), Checksum.Of(folder["t.parquet"]));
        }

        Assert.Equal(["0", "1", "2", "0", "1"], DuckDb.Lines($"select row from '{folder["t.parquet"]}'"));
    }

    [Fact]
    public void A_damaged_byte_is_an_input_error_or_another_value_and_never_a_crash()
    {
        ParquetTable.Write(folder["t.parquet"], 20, [Columns[2], Column.Text("label", row => $"v{row}")]);
        byte[] whole = File.ReadAllBytes(folder["t.parquet"]);
        int refused = 0;
        for (int at = 0; at < whole.Length; at++)
        {
            File.WriteAllBytes(
                folder["t.parquet"], [.. whole[..at], (byte)(whole[at] ^ (1 << (at % 8))), .. whole[(at + 1)..]]);
            var error = Record.Exception(() =>
            {
                using var reader = new ParquetTableReader(folder["t.parquet"]);
                for (int group = 0; group < reader.RowGroups; group++)
                {
                    reader.ReadText("label", group, new());
                    reader.ReadPresent<double>("half", group, new());
                }
            });
            Assert.True(error is null or InputException, $"byte {at}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, whole.Length / 4, whole.Length);
    }

    [Fact]
    public void An_empty_table_keeps_its_schema()
    {
        ParquetTable.Write(folder["t.parquet"], 0, Columns);

        Assert.Equal(["id BIGINT", "row INTEGER", "half DOUBLE", "label VARCHAR"],
            DuckDb.Lines($"select column_name, column_type from (describe from '{folder["t.parquet"]}')"));
        Assert.Empty(DuckDb.Query($"from '{folder["t.parquet"]}'"));
    }

    [Fact]
    public void Long_labels_make_short_row_groups()
    {
        string label = new('x', 60_000);
        ParquetTable.Write(folder["t.parquet"], 200, [Column.Text("label", row => label + row)]);

        using var reader = new ParquetTableReader(folder["t.parquet"]);
        Assert.True(reader.RowGroups >= 3);
        Assert.Equal(label + 199, reader.Text("label", reader.RowGroups - 1)[^1]);
    }

    [Fact]
    public void A_failure_in_one_row_group_ends_the_table()
    {
        using var workspace = new Workspace(threads: 4);
        var failing = Column.Int32("row", row => row == 600_000 ? throw new IOException("broken") : row);

        Assert.Equal("broken",
            Assert.Throws<IOException>(() => ParquetTable.Write(folder["t.parquet"], 4_000_000, [failing], workspace))
                .Message);
    }
}
