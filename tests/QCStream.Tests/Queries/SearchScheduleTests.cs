using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Merging;
using QCStream.Search.Peeling;
using QCStream.Search.Queries.Largest;
using QCStream.Search.Reduction;

namespace QCStream.Tests.Queries;

public class SearchScheduleTests
{
    private static readonly int[] Sizes = [20, 18, 16, 14, 12, 5];
    private static readonly int[] Levels = [.. Enumerable.Range(0, 70), 100_000];
    private static readonly TestGraph Dense = TestGraph.Random(200, 0.2, 1);

    // A clique of each size, at every hundredth vertex.
    private static readonly TestGraph Sparse =
        new(1000, Sizes.SelectMany((size, at) => TestGraph.Clique(100 * at, size)));

    [Fact]
    public void Only_tiny_and_dense_graphs_are_one_group_and_only_short_lists_on_others_scout()
    {
        var one = new SearchOptions { Top = 1 };
        (bool, bool) Kind(TestGraph graph, SearchOptions options) =>
            new SearchSchedule(graph.Csr, options) is var schedule ? (schedule.IsOneGroup, schedule.Scouts) : default;

        Assert.Equal((true, false), Kind(new TestGraph(100, [(0, 1)]), one));
        Assert.Equal((true, false), Kind(Dense, one));
        Assert.Equal((false, true), Kind(Sparse, one));
        Assert.Equal((false, false), Kind(Sparse, new()));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    [InlineData(1_000_000)]
    public void Patience_grows_with_the_level_falls_with_the_rank_and_keeps_a_round_bounded(int top)
    {
        var schedule = new SearchSchedule(Sparse.Csr, new() { Top = top });
        foreach (int size in new[] { 3, 50, 16_000 })
        {
            int[] byLevel = [.. Levels.Select(level => schedule.Patience(size, 10, level))];
            int[] byRank = [.. Enumerable.Range(0, 20).Select(rank => schedule.Patience(size, rank, 2))];

            Assert.Equal(byLevel.Order(), byLevel);
            Assert.Equal(byRank.OrderDescending(), byRank);
            Assert.True(byRank[0] > byRank[^1]);
            Assert.All(byLevel, steps => Assert.InRange(steps, size, Math.Max(4 * size, (1 << 24) / top)));
        }
    }

    [Fact]
    public void Effort_doubles_from_round_to_round_at_first()
    {
        var sparse = new SearchSchedule(Sparse.Csr, new() { Top = 1 });
        for (int level = 0; level < 5; level++)
        {
            Assert.Equal(2 * sparse.Patience(20, 0, level), sparse.Patience(20, 0, level + 1));
            Assert.Equal(2 * sparse.SeedCount(level, 20, false), sparse.SeedCount(level + 1, 20, false));
        }
    }

    [Fact]
    public void A_dense_graph_soon_has_items_for_64_cores_but_a_named_heuristic_gets_length_first()
    {
        SearchSchedule auto = new(Dense.Csr, new()), named = new(Dense.Csr, new() { Solver = "brkga-ls" });
        long Effort(SearchSchedule schedule, int level) =>
            (long)schedule.ItemCount(level) * schedule.Patience(20, 0, level);

        Assert.InRange(Effort(auto, 0), 1, 10_000);
        Assert.All(Levels.Skip(3), level => Assert.InRange(auto.ItemCount(level), 128, 256));
        Assert.All(Levels.Take(10), level => Assert.InRange(Effort(auto, level + 1) / Effort(auto, level), 2, 8));
        Assert.All(Levels.Take(6), level =>
            Assert.Equal(2 * named.Patience(20, 0, level), named.Patience(20, 0, level + 1)));
        Assert.True(named.ItemCount(4) < auto.ItemCount(4) && named.ItemCount(20) == auto.ItemCount(20));
    }

    [Fact]
    public void Views_alternate_between_narrow_and_ever_wider_and_stay_in_cache()
    {
        var schedule = new SearchSchedule(Sparse.Csr, new());
        int[] reach = [.. Levels.Select(level => schedule.Reach(40, 0, level))];

        Assert.All(Levels.Where(level => level % 2 == 1), level => Assert.Equal(reach[0], reach[level]));
        Assert.True(reach[0] < reach[2] && reach[2] < reach[4]);
        Assert.All(reach, outsiders => Assert.InRange(outsiders, 80, 2048));
        Assert.True(schedule.Reach(40, 5000, 8) < reach[0]);
    }

    [Fact]
    public void Seeds_fill_the_list_at_first_and_small_ones_are_tried_in_greater_numbers()
    {
        var schedule = new SearchSchedule(Sparse.Csr, new());

        Assert.True(schedule.SeedCount(0, 20, first: true) > 100);
        Assert.True(schedule.SeedCount(1, 4, false) > schedule.SeedCount(1, 40, false));
        Assert.All(Levels, level => Assert.InRange(schedule.SeedCount(level, 2, false), 1, 40_000));
        Assert.Equal(int.MaxValue, new SearchSchedule(Sparse.Csr, new() { Top = int.MaxValue }).SeedCount(0, 2, true));
    }

    [Fact]
    public void Seeds_reach_below_the_floor_only_for_loose_disconnected_communities()
    {
        using var workspace = new Workspace(1);
        using Cores cores = CorePeel.Run(Sparse.Csr, workspace);
        int Bar(SearchOptions options) => new SearchSchedule(Sparse.Csr, options).SeedBar(30, cores);
        var loose = new SearchOptions { Gamma = 0.5m, AllowDisconnected = true };

        Assert.InRange(Bar(loose), 2, 15);
        Assert.Equal(30, Bar(loose with { AllowDisconnected = false }));
        Assert.Equal(30, Bar(loose with { Gamma = 0.9m }));
        Assert.Equal(30, Bar(loose with { Lambda = 0.4m }));
    }

    [Fact]
    public void Sites_are_the_communities_that_could_reach_the_floor_and_the_unclaimed_seeds()
    {
        List<Site> sites = Sites(new() { Gamma = 1, Top = 2 }, 0, [0, 1, 900], [900, 901, 902]);

        Assert.Equal([20, 18, 16, 14, 12, 0], sites.Select(site => site.Size));
        Assert.Equal([900, 901, 902], sites[^1].Members);
    }

    [Fact]
    public void Odd_rounds_let_the_reserve_take_from_the_floor_and_later_ones_let_leaders_take_from_the_best()
    {
        var options = new SearchOptions { Gamma = 1, Top = 2 };

        Assert.Equal([20, 18, 16, 14, 12], Sites(options, 0).Select(site => site.Bar));
        Assert.Equal([20, 18, 18, 18, 18], Sites(options, 1).Select(site => site.Bar));
        Assert.Equal([20, 18, 16, 14, 12, 20, 20, 20, 20], Sites(options, 2).Select(site => site.Bar));
    }

    [Fact]
    public void Pairs_are_tried_only_at_a_low_gamma_and_after_the_first_round()
    {
        bool Joins(decimal gamma, int level) =>
            Sites(new() { Gamma = gamma }, level).Exists(site => site.Members.Length == Sizes[0] + Sizes[1]);

        Assert.Equal((true, false, false), (Joins(0.5m, 1), Joins(0.5m, 0), Joins(0.9m, 1)));
    }

    private static List<Site> Sites(SearchOptions options, int level, params int[][] seeds)
    {
        using var workspace = new Workspace(1);
        using var ranking = new Ranking(Sparse.Csr, Model.Of(options), options, workspace);
        ranking.Merge(Sizes.Select((size, at) => new Candidate([.. Enumerable.Range(100 * at, size)], "")));
        return new SearchSchedule(Sparse.Csr, options).Sites(ranking, seeds, level);
    }
}
