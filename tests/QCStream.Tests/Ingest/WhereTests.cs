using System.Globalization;
using ParquetSharp;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Messages;
using Encoding = System.Text.Encoding;

namespace QCStream.Tests.Ingest;

public sealed class WhereTests : IDisposable
{
    private static readonly DateTimeOffset Now = new(2026, 3, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly string[] Signs = ["=", "!=", "<", "<=", ">", ">="];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(",", "")]
    [InlineData(",", "\"")]
    [InlineData("\t", "")]
    [InlineData(" ", "")]
    [InlineData("; ", "")]
    public void A_filtered_table_is_the_file_of_its_matching_rows(string separator, string quote)
    {
        var random = new Random(separator[0] + quote.Length);
        var rows = Enumerable.Range(0, 3000).Select(_ => (
            U: random.Next(500), V: random.Next(20) == 0 ? random.NextInt64() : random.Next(500),
            At: Now.AddHours(-random.Next(100)), Amount: random.Next(-40, 40) / 4m, Kind: random.GetString("ab", 2)))
            .ToList();
        string Time(DateTimeOffset at) => random.Next(3) switch
        {
            0 => $"{at.ToUnixTimeSeconds()}",
            1 => $"{at:s}",
            _ => $"{at.ToOffset(TimeSpan.FromMinutes(-330)):o}",
        };
        string table = folder.Write("log.txt", string.Concat(rows
            .Select(row => $"{row.U}|{row.V}|{Time(row.At)}|{row.Amount}|{quote}{row.Kind}{quote}")
            .Prepend("source|target|at|amount|kind")
            .Select(line => line.Replace("|", separator) + (random.Next(9) == 0 ? "\r\n" : "\n"))));

        for (int round = 0; round < 18; round++)
        {
            string sign = Signs[round % 6], kindSign = Signs[round % 2];
            var (hours, amount) = (random.Next(20, 80), random.Next(-20, 20) / 4m);
            List<string> where = [round < 6 ? $"at {sign} now-{hours}h" : $"4{sign}{amount}"];
            where.AddRange(round >= 12 ? [$"kind {kindSign} ab"] : []);
            var kept = rows.Where(row =>
                Holds(sign, round < 6 ? row.At.CompareTo(Now.AddHours(-hours)) : row.Amount.CompareTo(amount))
                && (round < 12 || Holds(kindSign, string.CompareOrdinal(row.Kind, "ab"))));

            var filtered = Loaded.Files([table], new() { Where = where, Now = Now }, 1 + (round % 3), chunk: 4096);

            var expected = Loaded.Text(
                string.Concat(kept.Select(row => $"{row.U} {row.V}\n")), options: new() { Header = HeaderMode.No });
            Assert.Equal(
                (expected.Fingerprint, expected.Duplicates, expected.SelfLoops),
                (filtered.Fingerprint, filtered.Duplicates, filtered.SelfLoops));
        }
    }

    [Theory]
    [InlineData("at >= 2026-01-03T04:00+01:00", "at >= '2026-01-03 03:00'")]
    [InlineData("millis < 2026-01-02T00:00:00.5", "millis < '2026-01-02 00:00:00.5'")]
    [InlineData("nanos > 2026-01-02", "nanos > '2026-01-02'")]
    [InlineData("zoned <= 2026-01-02", "at <= '2026-01-02'")]
    [InlineData("day = 2026-01-02", "day = '2026-01-02'")]
    [InlineData("seconds < 2026-01-02", "at < '2026-01-02'")]
    [InlineData("written != 2026-01-02", "at != '2026-01-02'")]
    [InlineData("share >= 0.7", "source % 10 >= 7")]
    [InlineData("price = 1.1", "price = 1.1")]
    [InlineData("large = 18446744073709551610", "large = 18446744073709551610")]
    [InlineData("kind != pay", "kind != 'pay'")]
    [InlineData("flag = TRUE", "flag")]
    [InlineData("flag = 0", "not flag")]
    public void Parquet_rows_are_chosen_as_DuckDB_chooses_them(string condition, string sql)
    {
        const string Rows = """
            select i as source, (i * 7) % 301 as target, "at", "at"::timestamp_ms as millis,
                "at"::timestamp_ns as nanos, make_timestamptz(epoch_us("at")) as zoned, "at"::date as day,
                epoch("at")::bigint as seconds,
                "at"::text as written, (i % 10 / 10)::float as share, (i % 30 / 10)::decimal(9, 2) as price,
                18446744073709551615::ubigint - (i % 7)::ubigint as large, ['pay', 'refund', null][i % 3 + 1] as kind,
                [true, false, null, true, false][i % 5 + 1] as flag
            from (select range as i, if(i % 11 = 0, null, timestamp '2026-01-01' + interval (i) hour) as "at"
                  from range(300))
            """;
        sql = sql.StartsWith("at ", StringComparison.Ordinal) ? $"\"at\"{sql[2..]}" : sql;
        DuckDb.Query($"copy (select source, target from ({Rows}) where {sql}) to '{folder["kept.csv"]}'");
        foreach (string version in new[] { "v1", "v2" })
        {
            DuckDb.Query($"copy ({Rows}) to '{folder["log.parquet"]}' (parquet_version {version})");

            var filtered = Loaded.Files([folder["log.parquet"]], new() { Where = [condition] });

            Assert.Equal(Loaded.Files([folder["kept.csv"]]).Edges, filtered.Edges);
        }
    }

    [Theory]
    [InlineData(ParquetSharp.Encoding.Plain)]
    [InlineData(ParquetSharp.Encoding.Rle)]
    public void Spark_timestamps_and_both_encodings_of_booleans_are_compared(ParquetSharp.Encoding booleans)
    {
        // An INT96 holds the nanoseconds of the day, and then the Julian day. 2,451,545 is 1 January 2000.
        int[] sources = [.. Enumerable.Range(0, 40)];
        using var properties = new WriterPropertiesBuilder().Encoding("flag", booleans).Build();
        Column[] columns =
            [new Column<int>("source"), new Column<int>("target"), new Column<Int96>("at"), new Column<bool>("flag")];
        using (var file = new ParquetFileWriter(folder["log.parquet"], columns, properties))
        {
            using var group = file.AppendRowGroup();
            void Write<T>(Func<int, T> cell)
            {
                using var column = group.NextColumn().LogicalWriter<T>();
                column.WriteBatch(Array.ConvertAll(sources, row => cell(row)));
            }

            Write(row => row);
            Write(row => row + 100);
            Write(row => new Int96(row, 0, 2_451_545 + (row / 30)));
            Write(row => row % 3 == 0);
            file.Close();
        }

        string[] where = ["at > 2000-01-01T00:00:00.000000024", "at < 2000-01-02", "flag = true"];
        Assert.Equal("27~127", Loaded.Files([folder["log.parquet"]], new() { Where = where }).Edges);
        Assert.Contains(
            "holds times", Loaded.Error(() => Loaded.Files([folder["log.parquet"]], new() { Where = ["at > 5"] })));
    }

    [Theory]
    [InlineData("parquet")]
    [InlineData("csv")]
    public void A_folder_of_a_partitioned_table_is_a_column(string format)
    {
        DuckDb.Query($"""
            copy (select range as source, range + 1 as target, date '2026-02-25' + range::int as day from range(4))
            to '{folder["log"]}' (format {format}, partition_by day)
            """);

        Assert.Equal("2~3 3~4", Loaded.Files([folder["log"]], new() { Where = ["day >= now-2d"], Now = Now }).Edges);
    }

    [Theory]
    [InlineData("x > 1.5", "2", "Holds")]
    [InlineData("x <= -1.5", "-1", "Fails")]
    [InlineData("x = 1e3", "1000.0", "Holds")]
    [InlineData("x < 1e30", "9223372036854775807", "Holds")]
    [InlineData("x = 9007199254740993", "9007199254740992", "Fails")]
    [InlineData("x > 0.5", "0,75", "Holds")]
    [InlineData("x = 7", "007", "Holds")]
    [InlineData("x = '7'", "007", "Fails")]
    [InlineData("x != 7", "seven", "Holds")]
    [InlineData("x < 7", "seven", "Incomparable")]
    [InlineData("x != a", "", "Fails")]
    [InlineData("x\u00A0=\u00A0a\u00A0", "a", "Holds")]
    [InlineData("x == a b", "a b", "Holds")]
    [InlineData("'x<y' <> \"a=b\"", "a=b", "Fails")]
    [InlineData("x = 'now'", "now", "Holds")]
    [InlineData("x >= '2026-02'", "2026-02-01 00:00:00 UTC", "Holds")]
    [InlineData("x = 2026-03-01", "20260228T240000Z", "Holds")]
    [InlineData("x > 2026-03-01", "2026-03-01T00:00:00.000000001", "Holds")]
    [InlineData("x < now", "1772323199.5", "Holds")]
    [InlineData("x = NOW + 1d", "2026-03-02 02:00+02", "Holds")]
    [InlineData("x > now", "1772323200000", "Incomparable")]
    [InlineData("x > now", "2026-02-30", "Incomparable")]
    [InlineData("x != now", "05/01/2026", "Incomparable")]
    [InlineData("x > 2025", "2026-02-03", "Incomparable")]
    public void A_cell_is_compared_as_the_value_asks(string condition, string cell, string outcome) =>
        Assert.Equal(outcome, new Condition(condition, Now).Test(Encoding.UTF8.GetBytes(cell)).ToString());

    [Fact]
    public void Short_decimals_are_read_as_the_framework_reads_them()
    {
        var random = new Random(2);
        for (int round = 0; round < 5000; round++)
        {
            string digits = random.GetString("0123456789", random.Next(1, 15));
            string text = (round % 2 == 0 ? "-" : "") + digits.Insert(random.Next(1, digits.Length + 1), ".");

            Assert.True(Digits.TryReadShortDecimal(Encoding.UTF8.GetBytes(text), out double value), text);
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
        }
    }

    [Fact]
    public void Times_are_read_as_the_framework_reads_them()
    {
        var random = new Random(1);
        for (int round = 0; round < 2000; round++)
        {
            var time = new DateTimeOffset(
                random.NextInt64(TimeSpan.TicksPerDay, DateTime.MaxValue.Ticks - TimeSpan.TicksPerDay),
                TimeSpan.FromMinutes(random.Next(-840, 840)));
            string text = time.ToString("o", CultureInfo.InvariantCulture);

            Assert.True(IsoTime.TryRead(Encoding.UTF8.GetBytes(text), out Int128 nanos), text);
            Assert.Equal((Int128)(time - DateTimeOffset.UnixEpoch).Ticks * 100, nanos);
        }
    }

    [Theory]
    [InlineData("at ~ 3")]
    [InlineData("at =")]
    [InlineData("> 3")]
    [InlineData("at => 3")]
    [InlineData("a != 1 and b != 2")]
    [InlineData("kind < pay")]
    [InlineData("at >= now-3w")]
    [InlineData("at >= 05/01/2026")]
    [InlineData("a = 1\n")]
    public void A_bad_condition_is_refused(string condition) => Assert.StartsWith(
        "--where '",
        Assert.Throws<InputException>(() => ReadOptionText.Validate(new() { Where = [condition] })).Message);

    [Theory]
    [InlineData("when > 3", "names 'when', but the columns are 'source', 'target', 'kind', 'at'")]
    [InlineData("at >= 2026-01-01", "line 3: --where 'at >= 2026-01-01' cannot compare '05/01/2026'")]
    [InlineData("kind = gift", "none of the 3 rows matches --where")]
    [InlineData("kind = login", "line 3: an id is empty")]
    public void Errors_name_their_cause(string condition, string message)
    {
        const string Log = "source,target,kind,at\n1,2,pay,2026-01-05\nbob,,login,05/01/2026\n2,3,pay,2026-01-06\n";

        Assert.Contains(message, Loaded.Error(() => Loaded.Text(Log, "log.csv", new() { Where = [condition] })));
        var loaded = Loaded.Text(Log, "log.csv", new() { Where = ["at >= 2026-01-01", "kind = pay"] });
        Assert.Equal(("1~2 2~3", false), (loaded.Edges, loaded.AreText));
    }

    [Fact]
    public void A_missing_cell_is_empty_but_half_an_edge_is_still_an_error()
    {
        var options = new ReadOptions { Where = ["3 > 0"] };
        string log = string.Concat(Enumerable.Range(10, 9).Select(v => $"{v} {v + 1} 0\n")) + "1 2 5\n2 3\n";

        Assert.Equal("1~2", Loaded.Text(log, options: options).Edges);
        Assert.Contains("line 12: '4' is half an edge", Loaded.Error(() => Loaded.Text(log + "4", options: options)));
    }

    private static bool Holds(string sign, int order) => sign switch
    {
        "=" => order == 0,
        "!=" => order != 0,
        "<" => order < 0,
        "<=" => order <= 0,
        ">" => order > 0,
        _ => order >= 0,
    };
}
