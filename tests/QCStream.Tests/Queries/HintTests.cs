using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;
using QCStream.Search.Queries.Lists;

namespace QCStream.Tests.Queries;

/// <summary>How a pass lists sets that come from outside it, as hints and the finds of shards do.</summary>
public class HintTests
{
    [Fact]
    public void Any_sets_merge_into_the_same_valid_ranking_on_any_number_of_threads()
    {
        using Workspace one = new(threads: 1), many = new(threads: 24);
        for (int seed = 0; seed < 108; seed++)
        {
            var random = new Random(seed);
            var graph = TestGraph.Random(70, 0.08 + (0.1 * (seed % 5)), seed);
            SearchOptions options = TestModels.Options(seed) with { Top = 1 + (seed % 7), MaxOverlap = seed % 4 == 0 ? 0.3m : 0 };
            Candidate[] sets = [.. Enumerable.Range(0, 40).Select(
                _ => new Candidate([.. Enumerable.Range(0, 70).Where(_ => random.Next(5) == 0)], "test"))];
            Candidate[] first = Listed(graph, options, one, sets[..20], sets[20..]);
            Candidate[] second = Listed(graph, options, many, sets[..20], sets[20..]);

            RankingAssert.IsValid(graph, options, first);
            Assert.Equal(first.Select(found => found.Members), second.Select(found => found.Members));
        }
    }

    [Fact]
    public void A_set_of_hubs_grows_by_the_leaves_that_only_they_touch()
    {
        TestGraph graph = PlantedGraphs.Hubs(1);
        var options = new SearchOptions { Gamma = 0.6m, MinSize = 2 };
        using var workspace = new Workspace(threads: 1);
        Candidate[] listed = Listed(graph, options, workspace, [new Candidate([0, 1], "test")]);

        Assert.InRange(listed[0].Size, 6, graph.Count);
        RankingAssert.IsValid(graph, options, listed);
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

    private static Candidate[] Listed(
        TestGraph graph, SearchOptions options, Workspace workspace, params IEnumerable<Candidate>[] batches)
    {
        using Cores cores = CorePeel.Run(graph.Csr, workspace);
        var request = new SearchRequest(graph.Csr, cores, options, workspace);
        using var log = new SearchLog(request, new SearchState());
        using OrientedGraph regions = Anchors.CutAll(request, 1, default);
        using var pass = new ListPass(request, log, regions, regions.Regions, graph.Count);
        foreach (IEnumerable<Candidate> batch in batches)
        {
            pass.Hint(batch);
            pass.ListWaiting();
        }

        pass.KeepTop();
        using CommunityList ranked = pass.Accepted.Ranked(options.Top);
        return [.. ranked];
    }
}
