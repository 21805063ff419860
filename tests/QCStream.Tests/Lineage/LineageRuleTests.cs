using QCStream.Runs.Lineage;

namespace QCStream.Tests.Lineage;

public class LineageRuleTests
{
    // A community is written as its members' letters, and a change as kind:previous>current.
    [Theory]
    [InlineData("abcd", "abcd", "same:abcd>abcd")]
    [InlineData("abcd", "abcde", "grew:abcd>abcde")]
    [InlineData("abcde", "abcx", "shrank:abcde>abcx")]
    [InlineData("abcd", "abxy", "changed:abcd>abxy")]
    [InlineData("abcde", "abxyz", "born:>abxyz died:abcde>")]
    [InlineData("ab", "axy", "born:>axy died:ab>")]
    [InlineData("", "abc", "born:>abc")]
    [InlineData("abc", "", "died:abc>")]
    [InlineData("abcd efg", "abcdefg", "grew:abcd>abcdefg merged:efg>abcdefg")]
    [InlineData("abcdefg", "efg abcd", "split:abcdefg>efg shrank:abcdefg>abcd")]
    [InlineData("abcdef", "abc def", "shrank:abcdef>abc split:abcdef>def")]
    [InlineData("abc def", "abcdef", "grew:abc>abcdef merged:def>abcdef")]
    [InlineData("abcd efgh", "efghx abcd", "grew:efgh>efghx same:abcd>abcd")]
    [InlineData("abcdef", "abcdef efxy", "same:abcdef>abcdef born:>efxy")]
    [InlineData("abcdef efxy", "abcdef", "same:abcdef>abcdef died:efxy>")]
    public void NamesWhatHappened(string previous, string current, string expected) => Assert.Equal(
        expected,
        string.Join(' ', LineageRule.Compare(Parse(previous), Parse(current))
            .Select(change => $"{change.Name}:{change.Previous?.Id}>{change.Current?.Id}")));

    [Fact]
    public void MembersThatReturnWhileTheirFirstLineageLivesGetAnother()
    {
        List<TrackedCommunity> night = [];
        string first = null;
        foreach (var (run, text) in ((string[])["abcd", "cdef", "efgh", "efgh abcd"]).Index())
        {
            night = Advance(night, Parse(text), run);
            first ??= night[0].LineageId;
        }

        Assert.Equal(first, night[0].LineageId);
        Assert.NotEqual(first, night[1].LineageId);
    }

    [Fact]
    public void EveryLineageHasOneRowAndNoIdReturns()
    {
        var random = new Random(7);
        var retired = new HashSet<string>();
        var kinds = new HashSet<ChangeKind>();
        List<TrackedCommunity> previous = [];
        for (int run = 0; run < 500; run++)
        {
            List<TrackedCommunity> current = Parse(string.Join(' ', Enumerable.Range(0, random.Next(6))
                .Select(_ => "abcdefghijklmnopqrstuvwxyz".Substring(random.Next(18), random.Next(3, 9))).Distinct()));
            List<Change> changes = LineageRule.Compare(previous, current);

            Assert.Equal(current, changes.Where(change => !change.Ends).Select(change => change.Current));
            Assert.Equal(
                previous.Select(community => community.Id).Order(),
                changes.Where(change => !change.Begins).Select(change => change.Previous.Id).Order());
            Assert.Distinct(changes.Select(change => LineageRule.IdOf(change, $"{run}")));
            foreach (Change change in changes)
            {
                string id = LineageRule.IdOf(change, $"{run}");
                Assert.True(change.Ends ? retired.Add(id) : !retired.Contains(id));
                kinds.Add(change.Kind);
                if (change is { Previous.Id: { } before, Current.Id: { } after })
                {
                    Assert.Equal((double)before.Intersect(after).Count() / before.Union(after).Count(), change.Jaccard);
                }
            }

            previous = Advance(previous, current, run);
        }

        Assert.Equal(Enum.GetValues<ChangeKind>(), kinds.Order());
    }

    private static List<TrackedCommunity> Advance(
        List<TrackedCommunity> previous, List<TrackedCommunity> current, int run) =>
    [
        .. LineageRule.Compare(previous, current).Where(change => !change.Ends)
            .Select(change => change.Current with { LineageId = LineageRule.IdOf(change, $"{run}") }),
    ];

    private static List<TrackedCommunity> Parse(string text) =>
    [
        .. text.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => new TrackedCommunity(word, null, [.. word.Select(char.ToString)])),
    ];
}
