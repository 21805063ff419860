using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Merging;

namespace QCStream.Tests.Merging;

public class RankingTests
{
    [Fact]
    public void Any_sets_in_any_order_merge_into_the_same_valid_ranking()
    {
        using Workspace one = new(threads: 1), many = new(threads: 24);
        for (int seed = 0; seed < 108; seed++)
        {
            var random = new Random(seed);
            var graph = TestGraph.Random(70, 0.08 + (0.1 * (seed % 5)), seed);
            SearchOptions options = TestModels.Options(seed) with { Top = 1 + (seed % 7), MaxOverlap = seed % 4 == 0 ? 0.3m : 0 };
            Candidate[] sets = [.. Enumerable.Range(0, 40).Select(
                _ => new Candidate([.. Enumerable.Range(0, 70).Where(_ => random.Next(5) == 0)], "test"))];
            using Ranking first = new(graph.Csr, Model.Of(options), options, one), second = new(graph.Csr, Model.Of(options), options, many);
            first.Merge(sets[..20]);
            first.Merge(sets[20..]);
            second.Merge(sets[..20].Reverse());
            second.Merge(sets[20..].Reverse());

            RankingAssert.IsValid(graph, options, [.. first.Top]);
            Assert.Equal(first.All.Select(found => found.Members), second.All.Select(found => found.Members));
        }
    }

    [Fact]
    public void A_set_of_hubs_grows_by_the_leaves_that_only_they_touch()
    {
        TestGraph graph = PlantedGraphs.Hubs(1);
        var options = new SearchOptions { Gamma = 0.6m };
        using var workspace = new Workspace(threads: 1);
        using var ranking = new Ranking(graph.Csr, Model.Of(options), options, workspace);
        ranking.Merge([new Candidate([0, 1], "test")]);

        Assert.True(ranking.BestSize >= 6);
        RankingAssert.IsValid(graph, options, [.. ranking.Top]);
    }

    [Fact]
    public void The_recheck_agrees_with_the_definition()
    {
        for (int seed = 0; seed < 1000; seed++)
        {
            var random = new Random(seed);
            var graph = TestGraph.Random(12, random.NextDouble(), seed);
            int[] members = [0, .. Enumerable.Range(1, 10).Where(_ => random.Next(2) == 0), 11];
            Assert.Equal(graph.IsCommunity(TestModels.Pick(seed), members), Recheck.IsCommunity(graph.Csr, TestModels.Pick(seed), members));
        }
    }
}
