using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Solvers.State;

namespace QCStream.Tests.Solvers;

public class ScoresTests
{
    public static TheoryData<int> Widths => [.. Enumerable.Range(0, LaneLoops.Supported.Count)];

    [Theory]
    [MemberData(nameof(Widths))]
    public void Every_width_agrees_with_plain_loops_at_every_length(int width)
    {
        var random = new Random(width);
        var loops = LaneLoops.Supported[width];
        Scores scores = new(loops), other = new(loops), sums = new(loops);
        VertexSet among = new(), found = new();
        foreach (int count in Enumerable.Range(1, 200).Append(Subgraph.MaxVertices))
        {
            int words = Subgraph.WordsFor(count), top = count % 2 == 0 ? 6 : 8000;
            int[] plain = Fill(scores, words, top, random), second = Fill(other, words, top, random);
            int[] members = [.. Enumerable.Range(0, count).Where(v => v == count - 1 || random.Next(3) == 0)];
            among.Assign(Bitset.Of(members, words));

            Assert.Equal(members, among.List().ToArray());
            Assert.Equal(members.Max(v => plain[v]), scores.Highest(among, found));
            Assert.Equal(members.GroupBy(v => plain[v]).MaxBy(level => level.Key), Bitset.ToArray(found));
            Assert.Equal(members.Min(v => plain[v]), scores.Lowest(among, found));
            Assert.Equal(members.GroupBy(v => plain[v]).MinBy(level => level.Key), Bitset.ToArray(found));
            foreach (long limit in new[] { -5_000_000_000, -1, 0, random.Next(top), top, 70_000, 5_000_000_000 })
            {
                Assert.Equal(members.Any(v => plain[v] >= limit), scores.AtLeast(limit, among, found));
                Assert.Equal(members.Where(v => plain[v] >= limit), Bitset.ToArray(found));
                Assert.Equal(members.Any(v => plain[v] <= limit), scores.AtMost(limit, among, found));
                Assert.Equal(members.Where(v => plain[v] <= limit), Bitset.ToArray(found));
            }

            int first = random.Next(top), next = random.Next(-top, top);
            sums.Reset(words);
            sums.Penalise(scores, other, first, next);
            int[] expected = [.. plain.Zip(second, (a, b) => a - Math.Max(0, first - b) - Math.Max(0, next - b))];
            Assert.Equal(expected, Read(sums));

            sums.Accumulate(other);
            sums.AddWhere(among, -3);
            Assert.Equal(expected.Select((sum, v) => sum + second[v] - (among.Contains(v) ? 3 : 0)), Read(sums));
        }
    }

    [Fact]
    public void A_mask_that_is_too_short_is_refused()
    {
        var scores = new Scores();
        scores.Reset(2);
        Assert.Throws<ArgumentOutOfRangeException>(() => scores.AddWhere(new ulong[1], 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => scores.Reset(VertexSet.MaxWords + 1));
    }

    [Fact]
    public void Random_choices_are_even_among_the_ties()
    {
        int[] members = [0, 1, 2, 63, 64, 130, 199], keys = new int[200], picked = new int[200], least = new int[200];
        keys[2] = keys[64] = 1;
        var (set, rng) = (new VertexSet(), new Rng(1));
        set.Assign(Bitset.Of(members, 4));
        for (int draw = 0; draw < 35_000; draw++)
        {
            picked[set.Pick(ref rng)]++;
            least[set.PickLeast(new ByValue(keys), ref rng)]++;
        }

        Assert.All(members, v => Assert.InRange(picked[v], 4700, 5300));
        Assert.All(members, v => Assert.InRange(least[v], keys[v] == 0 ? 6400 : 0, keys[v] == 0 ? 7600 : 0));
    }

    private static int[] Fill(Scores scores, int words, int top, Random random)
    {
        scores.Reset(words);
        foreach (ref short score in scores.Values)
        {
            score = (short)random.Next(top);
        }

        return Read(scores);
    }

    private static int[] Read(Scores scores) => [.. scores.Values.ToArray().Select(score => (int)score)];
}
