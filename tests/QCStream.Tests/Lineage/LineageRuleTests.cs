using QCStream.Runs.Lineage;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage.Tables;

namespace QCStream.Tests.Lineage;

public sealed class LineageRuleTests : IDisposable
{
    private readonly Workspace workspace = new(threads: 1);

    public void Dispose() => workspace.Dispose();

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
    public void NamesWhatHappened(string previous, string current, string expected) =>
        Assert.Equal(expected, Describe(Parse(previous), Parse(current), partial: false));

    [Fact]
    public void NothingDiesInAPartialList() => Assert.Equal(
        "grew:abcd>abcdefg merged:efg>abcdefg", Describe(Parse("uvw abcd xyz efg"), Parse("abcdefg"), partial: true));

    [Fact]
    public void MembersThatReturnWhileTheirFirstLineageLivesGetAnother()
    {
        CommunityTable night = Parse("");
        ulong? first = null;
        foreach (var (run, text) in ((string[])["abcd", "cdef", "efgh", "efgh abcd"]).Index())
        {
            using var changes = new ChangeTable(night, night = Parse(text), partial: false, workspace);
            changes.AssignLineages($"{run}");
            first ??= night.FiguresOf(0).Lineage;
        }

        Assert.Equal(first, night.FiguresOf(0).Lineage);
        Assert.NotEqual(first, night.FiguresOf(1).Lineage);
    }

    [Fact]
    public void EveryLineageHasOneRowAndNoIdReturns()
    {
        var random = new Random(7);
        var retired = new HashSet<ulong>();
        var kinds = new HashSet<ChangeKind>();
        CommunityTable previous = Parse("");
        for (int run = 0; run < 500; run++)
        {
            CommunityTable current = Parse(string.Join(' ', Enumerable.Range(0, random.Next(6))
                .Select(_ => "abcdefghijklmnopqrstuvwxyz".Substring(random.Next(18), random.Next(3, 9))).Distinct()));
            using var table = new ChangeTable(previous, current, partial: false, workspace);
            table.AssignLineages($"{run}");
            List<Change> changes = [.. Enumerable.Range(0, table.Count).Select(row => table[row])];

            Assert.Equal(
                Enumerable.Range(0, current.Count), changes.Where(one => !one.Ends).Select(one => one.Current));
            Assert.Equal(Enumerable.Range(0, previous.Count),
                changes.Where(one => !one.Begins).Select(one => one.Previous).Order());
            Assert.Distinct(Enumerable.Range(0, table.Count).Select(table.LineageOf));
            foreach (var (row, change) in changes.Index())
            {
                Assert.True(change.Ends ? retired.Add(table.LineageOf(row)) : !retired.Contains(table.LineageOf(row)));
                kinds.Add(change.Kind);
                if (change is { Previous: >= 0, Current: >= 0 })
                {
                    var (before, after) = (previous[change.Previous].Members, current[change.Current].Members);
                    Assert.Equal((double)before.Intersect(after).Count() / before.Union(after).Count(),
                        change.Jaccard(previous, current));
                }
            }

            previous = current;
        }

        Assert.Equal(Enum.GetValues<ChangeKind>(), kinds.Order());
    }

    /// <summary>Each community's solver is its word.</summary>
    private static CommunityTable Parse(string text)
    {
        var table = new CommunityTable(textIds: true, workspace: null);
        foreach (string word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            var ids = new PlainValues();
            Array.ForEach(word.ToCharArray(), letter => ids.AddText($"{letter}"));
            ulong id = new IdHasher().Hash(new MemberIds(ids.Bytes, areText: true));
            table.Add(new Figures { Id = id }, word, ids.Bytes, new int[word.Length]);
        }

        return table;
    }

    private string Describe(CommunityTable previous, CommunityTable current, bool partial)
    {
        using var table = new ChangeTable(previous, current, partial, workspace);
        static string Word(CommunityTable list, int index) => index < 0 ? "" : list.Solver(index);
        return string.Join(' ', Enumerable.Range(0, table.Count).Select(row => table[row])
            .Select(change => $"{change.Name}:{Word(previous, change.Previous)}>{Word(current, change.Current)}"));
    }
}
