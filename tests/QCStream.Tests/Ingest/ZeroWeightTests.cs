using System.Text;

namespace QCStream.Tests.Ingest;

public sealed class ZeroWeightTests
{
    private const int Rows = 500, Head = 300;

    /// <summary>In a row, 0 and 1 are the ends and 2 is the weight. The other zeros are no weights.</summary>
    [Theory]
    [InlineData("", "{0} {1} {2}", "0", "10")]
    [InlineData("", "  {0}\t {1}  {2} 0", "0.000000e+00", "1.000000e+00")]
    [InlineData("", "{0}\t{1}\t{2}\r", "-0.0", "0.001")]
    [InlineData("from;to;flag;weight", "{0};{1};0;{2}", "0,00", "0,05")]
    [InlineData("from,to,note,weight,at", "{0},{1},\"a, 0,\",\"{2}\",00:00", "0", "100")]
    [InlineData("", "{0}::{1}::{2}", ".0", "2.0")]
    [InlineData("", "{0} {1} {{'k': 0, 'weight': {2}}}", "0", "0.5")]
    [InlineData("a|b|score", "a name of more than sixty-four bytes, which has a 0 and ends in {0}|{1}|{2}", "0", "3")]
    public void One_row_of_weight_0_is_found_anywhere(string header, string row, string zero, string other)
    {
        bool HasNotice(int zeroAt, int chunk)
        {
            var lines = Enumerable.Range(0, Rows)
                .Select(at => string.Format(null, row, at % 50, at % 47, at == zeroAt ? zero : other));
            byte[] text = Encoding.ASCII.GetBytes(string.Join('\n', lines.Prepend(header)));
            return Loaded.Bytes(text, chunk: chunk).Notices.Exists(notice => notice.Contains("weight 0"));
        }

        Assert.False(HasNotice(-1, 1000));

        // Successive rows put the zero at many places of a vector, and across its end.
        Assert.All(Enumerable.Range(Head + 1, 24).Append(Rows - 1), at => Assert.True(HasNotice(at, 700 + at)));
    }
}
