using System.Globalization;
using ParquetSharp;
using QCStream.Ingest;
using QCStream.Runtime;

namespace QCStream.Tests.Ingest;

/// <summary>Arrow and DuckDB write random graphs in every way that they can.</summary>
public class ParquetWriterTests
{
    private static readonly Encoding[] ForIntegers = [Encoding.DeltaBinaryPacked, Encoding.ByteStreamSplit];
    private static readonly Encoding[] ForFixedBytes = [Encoding.DeltaByteArray, Encoding.ByteStreamSplit];

    private static readonly Compression[] Codecs =
    [
        Compression.Uncompressed, Compression.Snappy, Compression.Gzip, Compression.Brotli, Compression.Zstd,
        Compression.Lz4, Compression.Lz4Hadoop,
    ];

    [Fact]
    public void Arrow_integers()
    {
        Check(random => (sbyte)random.Next(), ForIntegers);
        Check(random => random.Next() - (random.Next(2) * int.MaxValue), ForIntegers);
        Check(random => (uint)random.NextInt64(), ForIntegers);
        Check(random => random.NextInt64() * 3, ForIntegers);
        Check(random => (ulong)random.NextInt64() * 3, ForIntegers);
    }

    [Fact]
    public void Arrow_reals_and_decimals()
    {
        Check(random => (Half)random.Next(-2000, 2000), ForFixedBytes);
        Check(random => (float)random.Next(1 << 24), [Encoding.ByteStreamSplit]);
        Check(random => (double)random.NextInt64(-(long)1e14, (long)1e14), [Encoding.ByteStreamSplit]);
        Check(random => (decimal)random.Next(-99999, 99999), ForFixedBytes, LogicalType.Decimal(9, 2));
        Check(random => (random.NextInt64() * -100m) - 0.25m, ForFixedBytes, LogicalType.Decimal(29, 2));
    }

    [Fact]
    public void Arrow_text()
    {
        Check(
            random => $"{new string('é', random.Next(30))}{(char)random.Next(0xE0, 0xF0)}"
                + (char)random.Next(0x6771, 0x6790),
            [Encoding.DeltaByteArray, Encoding.DeltaLengthByteArray]);
        Check(
            random => new Guid([.. Enumerable.Range(0, 16).Select(_ => (byte)random.Next())]),
            ForFixedBytes,
            LogicalType.Uuid());
    }

    [Theory]
    [InlineData("(hash(#) % 4294967296)::bigint - 2147483648", "int")]
    [InlineData("hash(#) % 4294967296", "uinteger")]
    [InlineData("hash(#)::hugeint - 9223372036854775808", "bigint")]
    [InlineData("hash(#) % 60000", "usmallint")]
    [InlineData("hash(#) % 1000000", "decimal(9, 0)")]
    [InlineData("hash(#) % 1000000000000", "decimal(18, 0)")]
    [InlineData("hash(#)", "decimal(30, 0)")]
    [InlineData("hash(#) % 1000000", "double")]
    [InlineData("md5((#)::text)", "uuid")]
    [InlineData("'Zoë ' || hash(#)", "text")]
    public void DuckDB(string id, string type)
    {
        using var folder = new TempFolder();
        string[] codecs = ["uncompressed", "snappy", "gzip", "zstd", "brotli", "lz4"];
        string End(string vertex) => $"({id.Replace("#", vertex)})::{type}";
        string Options(int kind) => $"parquet_version v{1 + (kind % 2)}, compression {codecs[kind]}, "
            + $"row_group_size 2048, dictionary_size_limit {(kind < 4 ? 1 : 5000)}";
        DuckDb.Query($"create table t as select {End("i * 7 % 501")} src, {End("i * i % 997")} dst "
            + $"from range(2500) r(i); copy t to '{folder["t.csv"]}';"
            + string.Concat(codecs.Select((codec, kind) =>
                $"copy t to '{folder[codec]}' (format parquet, {Options(kind)});")));
        string expected = Loaded.Files([folder["t.csv"]]).Fingerprint;
        Assert.All(codecs, codec => Assert.Equal(expected, Loaded.Files([folder[codec]]).Fingerprint));
    }

    [Theory]
    [InlineData(Encoding.RleDictionary, ParquetDataPageVersion.V1)]
    [InlineData(Encoding.DeltaBinaryPacked, ParquetDataPageVersion.V2)]
    public void A_long_row_group_is_shared_out_within_any_memory_cap(Encoding encoding, ParquetDataPageVersion version)
    {
        using var folder = new TempFolder();
        (long, long)[] edges = [.. Enumerable.Range(0, 900_001).Select(row => (row / 500L, 5000 + (row * 7L % 500)))];
        using var properties = Properties(encoding, Compression.Snappy, version, pageBytes: 7000);
        Write(folder["g"], properties, null, [edges]);
        using var workspace = new Workspace(3, memory: 1, folder.Root);
        long available = workspace.Available;
        using (var graph = GraphLoader.Load([folder["g"]], new(), workspace, RunObserver.Silent, default))
        {
            Assert.Equal((edges.Length, 0L), (graph.Csr.EdgeCount, graph.Duplicates));
        }

        Assert.Equal(available, workspace.Available);
    }

    [Theory]
    [InlineData(Encoding.RleDictionary, Compression.Lz4Hadoop)]
    [InlineData(Encoding.DeltaByteArray, Compression.Uncompressed)]
    public void A_mutated_table_is_read_or_refused(Encoding encoding, Compression codec) => Assert.Contains(
        null, Mutations.Of(Small(encoding, codec, sums: false), 200)
            .Select(bytes => Mutations.TryLoad(bytes, "g")).ToList());

    [Theory]
    [InlineData(Encoding.RleDictionary)]
    [InlineData(Encoding.Plain)]
    public void A_changed_id_fails_the_checksum_of_its_page(Encoding encoding)
    {
        byte[] table = Small(encoding, Compression.Uncompressed, sums: true);
        table[table.AsSpan().LastIndexOf("é13"u8) + 3] ^= 1;
        Assert.Contains("checksum", Loaded.Error(() => Loaded.Bytes(table)));
    }

    private static byte[] Small(Encoding encoding, Compression codec, bool sums)
    {
        using var folder = new TempFolder();
        using var properties = Properties(encoding, codec, ParquetDataPageVersion.V1, pageBytes: 64, sums);
        Write(folder["g"], properties, null,
            [[.. Enumerable.Range(0, 40).Select(v => ($"é{v / 2}", $"é{v * v % 23}"))]]);
        return File.ReadAllBytes(folder["g"]);
    }

    private static void Check<T>(Func<Random, T> draw, Encoding[] encodings, LogicalType type = null)
    {
        var random = new Random(typeof(T).Name.Length);
        T[] ids = [.. Enumerable.Range(0, 60).Select(_ => draw(random))];
        (T U, T V)[] edges = [.. Enumerable.Range(0, 500).Select(_ => (ids[random.Next(60)], ids[random.Next(60)]))];
        string expected = Loaded.Text("src,dst\n" + string.Concat(
            edges.Select(edge => string.Create(CultureInfo.InvariantCulture, $"{edge.U},{edge.V}\n")))).Edges;
        using var folder = new TempFolder();
        foreach (Encoding encoding in (Encoding[])[Encoding.Plain, Encoding.RleDictionary, .. encodings])
        {
            foreach (Compression codec in Codecs)
            {
                var version = (ParquetDataPageVersion)random.Next(2);
                using var properties = Properties(encoding, codec, version, pageBytes: 16 << random.Next(9));
                Write(folder["g"], properties, type, [edges[..299], [], edges[299..]]);
                Assert.True(expected == Loaded.Files([folder["g"]]).Edges, $"{typeof(T)} {encoding} {codec} {version}");
            }
        }
    }

    /// <summary>A dictionary that outgrows four pages gives way to plain values.</summary>
    private static WriterProperties Properties(
        Encoding encoding, Compression codec, ParquetDataPageVersion version, int pageBytes, bool sums = true)
    {
        using var builder = new WriterPropertiesBuilder();
        builder.Compression(codec).DataPageVersion(version).DataPagesize(pageBytes).WriteBatchSize(37)
            .DictionaryPagesizeLimit(4 * pageBytes).DisableStatistics().DisableWritePageIndex();
        _ = sums ? builder.EnablePageChecksum() : builder;
        _ = encoding == Encoding.RleDictionary ? builder : builder.DisableDictionary().Encoding(encoding);
        return builder.Build();
    }

    private static void Write<T>(string path, WriterProperties properties, LogicalType type, (T U, T V)[][] groups)
    {
        using var file =
            new ParquetFileWriter(path, [new Column<T>("src", type), new Column<T>("dst", type)], properties);
        foreach (var edges in groups)
        {
            using RowGroupWriter group = file.AppendRowGroup();
            foreach (T[] ends in (T[][])[[.. edges.Select(edge => edge.U)], [.. edges.Select(edge => edge.V)]])
            {
                using var column = group.NextColumn().LogicalWriter<T>();
                column.WriteBatch(ends);
            }
        }

        file.Close();
    }
}
