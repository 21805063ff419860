using System.Text;

namespace QCStream.Tests.Ingest;

/// <summary>Layouts whose telling part lies beyond the rows that are sampled.</summary>
public sealed class LongFileDoubtTests
{
    private const int Rows = 2000;

    [Fact]
    public void Numbered_labels_above_the_edges_get_a_notice() => Assert.Contains(
        Read(row => row < Rows / 2 ? $"{row + 1} label{row}" : row == Rows / 2 ? "#" : $"{row % 900} {row % 701}")
            .Notices,
        notice => notice.Contains("TGF", StringComparison.Ordinal));

    [Fact]
    public void Names_of_two_words_get_a_notice() => Assert.Contains(
        Read(row => $"{Word(row)} {Word(row + 1)} {Word(7 * row + 5000)} {Word(11 * row + 90_000)}").Notices,
        notice => notice.Contains("blanks", StringComparison.Ordinal));

    [Fact]
    public void Names_before_a_relation_get_none() => Assert.Empty(
        Read(row => $"{Word(row % 97)} {Word(100 - (row % 89))} {(row % 3 == 0 ? "likes" : "knows")}").Notices);

    [Theory]
    [InlineData("QK\u0003\u0004 x\u0008")]
    [InlineData("BZh11 AY&SY\u00B4")]
    [InlineData("BZhq1 Y\n")]
    public void The_stump_of_a_damaged_archive_is_no_edge(string stump) =>
        Assert.Contains("damaged archive", Loaded.Error(() => Loaded.Bytes(Encoding.Latin1.GetBytes(stump))));

    private static string Word(int number) => string.Concat($"{number}".Select(digit => (char)('a' + digit - '0')));

    private static Loaded Read(Func<int, string> line) =>
        Loaded.Bytes(Encoding.ASCII.GetBytes(string.Join('\n', Enumerable.Range(0, Rows).Select(line))));
}
