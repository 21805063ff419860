using System.Text;

namespace QCStream.Tests.Ingest;

public sealed class ClosingRowTests
{
    /// <summary>In the last row, 0 is the sum of the weights and 1 the number of rows.</summary>
    [Theory]
    [InlineData("Total,,{0}")]
    [InlineData("Grand Total,{1},{0}")]
    [InlineData("All,All,{0}\r\n\r\n")]
    [InlineData("TOTAL,everyone,{0}")]
    [InlineData("Yhteensä,-,{0}\n")]
    [InlineData(",,{0}\n,,\n,,\n")]
    [InlineData("\n({1} rows affected)")]
    public void A_closing_total_is_skipped_with_a_notice(string last)
    {
        foreach (var (rows, prefix) in new[] { (12, ""), (12, "v"), (900, ""), (900, "v") })
        {
            string table = Table(rows, prefix);
            var loaded = Loaded.Text(table + string.Format(null, last, 3 * rows, rows));
            Assert.Equal(Loaded.Text(table).Fingerprint, loaded.Fingerprint);
            Assert.Contains(last.Contains("rows") ? "count of rows" : "as a total", loaded.Notices[^1]);
        }
    }

    [Theory]
    [InlineData("v", "Total,Shell,3")]
    [InlineData("v", "Total,v1,36")]
    [InlineData("v", "x,x,3")]
    [InlineData("", "x,5,3")]
    [InlineData("", "77,77,36")]
    public void One_sign_does_not_make_an_edge_a_total(string prefix, string last) =>
        Assert.Contains(last.Split(',')[0], Loaded.Text(Table(12, prefix) + last).Ids);

    [Theory]
    [InlineData("12")]
    [InlineData("12,")]
    public void A_cut_line_stays_an_error(string last) =>
        Assert.Contains("line 14", Loaded.Error(() => Loaded.Text(Table(12, "") + last)));

    [Fact]
    public void A_count_of_rows_that_blanks_split_is_no_edge() =>
        Assert.Equal("1~2 2~3 3~4", Loaded.Text("1 2\n2 3\n3 4\n(3 Zeilen)\n").Edges);

    [Fact]
    public void The_format_keeps_it() => Assert.Contains(
        "Total", Loaded.Text(Table(12, "") + "Total,12,36", options: Loaded.Options("format=edges")).Ids);

    [Fact]
    public void Only_the_last_row_is_one_wherever_the_chunks_end()
    {
        byte[] text = Encoding.ASCII.GetBytes(Table(12, "") + "Sum,1,9\n1,7,3\nTotal,14,48\n\n\n");
        foreach (int chunk in Enumerable.Range(8, 24))
        {
            foreach (byte[] file in new[] { text, Writers.Containers["gz"](text) })
            {
                Assert.Equal(["Sum"], Loaded.Bytes(file, chunk: chunk).Ids.Where(id => char.IsLetter(id[0])));
            }
        }
    }

    private static string Table(int rows, string prefix) => "from,to,count\n"
        + string.Concat(Enumerable.Range(0, rows).Select(row => $"{prefix}{row},{prefix}{row + 1},{2 + (row % 3)}\n"));
}
