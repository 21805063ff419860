namespace QCStream.Tests.Ingest;

public class ParquetInputTests
{
    [Theory]
    [InlineData("select 1::tinyint a, 2::ubigint b", "", "1~2")]
    [InlineData("select 1::usmallint a, -2::int b", "", "-2~1")]
    [InlineData("select 1::double a, 9007199254740993::decimal(20, 0) b", "", "1~9007199254740993")]
    [InlineData("select 18446744073709551615::ubigint a, 2 b", "", "18446744073709551615~2")]
    [InlineData("select 7 id, '東京' dst, 'Köln' src, [1] tags", "", "Köln~東京")]
    [InlineData("select 'a'::blob a, 'b'::blob b", "", "a~b")]
    [InlineData(
        "select '00000000-0000-0000-0000-00000000001f'::uuid a, 'x' b", "", "00000000-0000-0000-0000-00000000001f~x")]
    [InlineData("select 1 a, 2 b, 3 c", "columns=c,2", "2~3")]
    [InlineData("from (values (1, 2, 0.5), (2, 3, 1.5)) t(a, b, weight)", "min-weight=1", "2~3")]
    [InlineData("from (values (1, 2, 0.8::float), (2, 3, 0.9)) t(a, b, weight)", "min-weight=0.9", "2~3")]
    [InlineData("select {'x': 1, 'y': [2]} nested, true flag, 3 src, 4 dst, now() sent", "", "3~4")]
    [InlineData("from (values (1, 2), (null, null)) t(a, b)", "", "1~2")]
    public void Tables_are_read_as_DuckDB_writes_them(string query, string flags, string edges) =>
        Assert.Equal(edges, Loaded.Bytes(Table(query), options: Loaded.Options(flags)).Edges);

    [Theory]
    [InlineData("from (values (1, 2), (3, null)) t(a, b)", "row 2: an id is empty")]
    [InlineData("from (values (1, 2), (3, 'nan'::double)) t(a, b)", "row 2: 'NaN' is a missing value")]
    [InlineData("select 1 a", "fewer than two columns")]
    [InlineData("select 1 a, [2] b", "'b' holds neither numbers nor text")]
    [InlineData("select 1 a, 2 b where false", "empty")]
    public void Bad_tables_are_refused(string query, string expected) =>
        Assert.Contains(expected, Loaded.Error(() => Loaded.Bytes(Table(query))));

    [Theory]
    [InlineData("", "snappy")]
    [InlineData("'v' || ", "zstd")]
    public void Row_groups_give_the_graph_of_the_same_table_as_text(string prefix, string compression)
    {
        string query = $"select {prefix}(i % 1000) src, {prefix}(i * i % 4999) dst from range(20000) t(i)";
        byte[] table = Table(query, $"parquet, row_group_size 2048, compression {compression}");
        string expected = Loaded.Bytes(Table(query, "csv")).Fingerprint;
        Assert.Equal(expected, Loaded.Bytes(table).Fingerprint);
        Assert.Equal(expected, Loaded.Bytes(Writers.Containers["gz"](table)).Fingerprint);
    }

    [Theory]
    [InlineData("9007199254740991::double", 0)]
    [InlineData("9007199254740993::double", 1)]
    [InlineData("16777217::float", 1)]
    public void Ids_that_their_type_may_have_rounded_get_a_notice(string id, int notices) =>
        Assert.Equal(notices, Loaded.Bytes(Table($"select 1 src, {id} dst")).Notices.Count);

    [Theory]
    [InlineData("i % 7 src, i dst, abs(i - 15000) weight", "weight 0 in 'weight'")]
    [InlineData("i % 7 src, i dst, ((i - 15000) / 8)::float weight", "weight 0 in 'weight'")]
    [InlineData("i % 7 src, i dst, (i - 15000)::varchar weight", "weight 0 in 'weight'")]
    [InlineData("i % 7 src, i dst, i - 15000.5 weight", null)]
    [InlineData("i % 7 src, i dst, i + 1 weight", null)]
    [InlineData("i // 9 _c0, hash(i) % 700 _c1, hash(-i) % 700 _c2", "--columns 2,3")]
    [InlineData("hash(i) % 300 _c0, hash(-i) % 700 _c1, 1 + i % 5 _c2", "--bipartite")]
    [InlineData("hash(i) % 700 _c0, hash(-i) % 700 _c1, 1 + i % 5 _c2", null)]
    public void Doubts_come_from_all_row_groups(string columns, string doubt)
    {
        byte[] table = Table($"select {columns} from range(20000) t(i)", "parquet, row_group_size 2048");
        Assert.Equal(
            doubt is null ? [] : [true],
            Loaded.Bytes(table).Notices.Skip(1).Select(notice => notice.Contains(doubt, StringComparison.Ordinal)));
    }

    [Fact]
    public void A_mutated_table_is_read_or_refused_with_the_input_error()
    {
        byte[] table = Table("select i a, 'v' || (i % 3) b from range(30) t(i)");
        var random = new Random(6 + Mutations.Seed);
        var changed = Enumerable.Range(4, table.Length - 4)
            .Select(at => (byte[])[.. table[..at], (byte)random.Next(256), .. table[(at + 1)..]]);
        Assert.NotEqual(0, changed.Count(bytes => Mutations.TryLoad(bytes, "g.parquet") is null));
        Assert.Contains("cut short", Loaded.Error(() => Loaded.Bytes(table[..^9])));
    }

    private static byte[] Table(string query, string format = "parquet")
    {
        using var folder = new TempFolder();
        DuckDb.Query($"copy ({query}) to '{folder["t"]}' (format {format})");
        return File.ReadAllBytes(folder["t"]);
    }
}
