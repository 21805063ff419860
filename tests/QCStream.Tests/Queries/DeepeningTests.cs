using QCStream.Models;
using QCStream.Search.Queries.Lists;

namespace QCStream.Tests.Queries;

public class DeepeningTests
{
    private static readonly int[] Sizes = [20, 18, 16, 14, 12, 5];
    private static readonly int[] Levels = [.. Enumerable.Range(0, 70), 100_000];

    [Fact]
    public void Only_tiny_and_dense_graphs_are_searched_as_one_matrix()
    {
        Assert.True(ListTuning.IsDense(new TestGraph(100, [(0, 1)]).Csr));
        Assert.True(ListTuning.IsDense(TestGraph.Random(200, 0.2, 1).Csr));
        Assert.False(ListTuning.IsDense(TestGraph.Random(200, 0.05, 1).Csr));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    [InlineData(ListTuning.MostDeepened)]
    public void Patience_grows_with_the_level_falls_with_the_rank_and_keeps_a_round_bounded(int top)
    {
        foreach (int size in new[] { 3, 50, 16_000 })
        {
            long[] byLevel = [.. Levels.Select(level => EffortOf(size, 5, level, top).PatienceOf(size))];
            long[] byRank = [.. Enumerable.Range(0, 20).Select(rank => EffortOf(size, rank, 2, top).PatienceOf(size))];

            Assert.Equal(byLevel.Order(), byLevel);
            Assert.Equal(byRank.OrderDescending(), byRank);
            Assert.True(byRank[0] > byRank[^1]);
            Assert.All(byLevel, steps => Assert.InRange(steps, size, Math.Max(4 * size, (1 << 24) / top)));
        }
    }

    [Fact]
    public void Effort_doubles_from_round_to_round_at_first() => Assert.All(Levels.Take(5), level =>
        Assert.Equal(2 * EffortOf(20, 0, level).PatienceOf(20), EffortOf(20, 0, level + 1).PatienceOf(20)));

    [Fact]
    public void Views_alternate_between_narrow_and_ever_wider_and_stay_in_cache()
    {
        int[] reach = [.. Levels.Select(level => EffortOf(40, 0, level).ReachOf(40))];

        Assert.All(Levels.Where(level => level % 2 == 1), level => Assert.Equal(reach[0], reach[level]));
        Assert.True(reach[0] < reach[2] && reach[2] < reach[4]);
        Assert.All(reach, outsiders => Assert.InRange(outsiders, 80, 2048));
        Assert.True(EffortOf(40, 50, 8).ReachOf(40) < reach[8]);
    }

    [Fact]
    public void Sites_are_the_communities_that_could_reach_the_floor() =>
        Assert.Equal([20, 18, 16, 14, 12], Sites(new() { Gamma = 1, Top = 2 }, 0).Select(site => site.ToBeat));

    [Fact]
    public void Odd_rounds_let_the_reserve_take_from_the_floor_and_later_ones_let_leaders_take_from_the_best()
    {
        var options = new SearchOptions { Gamma = 1, Top = 2 };

        Assert.Equal([20, 18, 16, 14, 12], Sites(options, 0).Select(site => site.IgnoreUpTo));
        Assert.Equal([20, 18, 18, 18, 18], Sites(options, 1).Select(site => site.IgnoreUpTo));
        Assert.Equal([20, 18, 16, 14, 12, 20, 20, 20, 20], Sites(options, 2).Select(site => site.IgnoreUpTo));
    }

    [Fact]
    public void Pairs_are_tried_only_at_a_low_gamma_and_after_the_first_round()
    {
        bool Joins(decimal gamma, int level) =>
            Sites(new() { Gamma = gamma }, level).Exists(site => site.Start.Size == Sizes[0] + Sizes[1]);

        Assert.Equal((true, false, false), (Joins(0.5m, 1), Joins(0.5m, 0), Joins(0.9m, 1)));
    }

    private static Effort EffortOf(int size, int rank, int level, int top = 1) => Deepening.Sites(
        [.. Enumerable.Repeat(new Candidate(new int[size], ""), rank + 1)],
        top, size, level, Model.Edge(1))[rank].Effort;

    private static List<Site> Sites(SearchOptions options, int level) => Deepening.Sites(
        [.. Sizes.Select((size, at) => new Candidate([.. Enumerable.Range(100 * at, size)], ""))],
        options.Top, Sizes.ElementAtOrDefault(options.Top - 1), level, Model.Of(options));
}
