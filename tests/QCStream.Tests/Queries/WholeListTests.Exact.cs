using QCStream.Models;
using QCStream.Search.Queries;

namespace QCStream.Tests.Queries;

/// <summary>The exact pass and its evictions, on graphs beyond brute force.</summary>
public sealed partial class WholeListTests
{
    [Theory]
    [InlineData(CommunityModel.Edge, 1, 3, 0.7)]
    [InlineData(CommunityModel.Edge, 0.9, 5, 0.5)]
    [InlineData(CommunityModel.Edge, 0.9, 5, 0.7)]
    [InlineData(CommunityModel.Degree, 0.6, 4, 0.5)]
    [InlineData(CommunityModel.Degree, 0.75, 5, 0.4)]
    public void With_overlap_late_finds_evict_smaller_ones_until_the_list_is_whole(
        CommunityModel model, decimal gamma, int least, decimal overlap)
    {
        var options = new SearchOptions
        {
            Model = model,
            Gamma = gamma,
            MinSize = least,
            MaxOverlap = overlap,
            Top = SearchOptions.All,
            Partitions = 6,
        };
        for (int seed = 0; seed < 24; seed++)
        {
            // Without seeds the exact pass lists all, in no order of size, so that many of its finds come late.
            int seededFrom = seed % 2 == 0 ? 0 : int.MaxValue;
            TestGraph graph = PlantedGraphs.Skewed(80, 280, seed, 0.9, [9, 8, 7, 6, 5, 5]);
            Search(graph, options, request => Pass(request, seededFrom), outcome => IsWhole(graph, options, outcome));
        }
    }

    [Fact]
    public void Evictions_end_in_any_model_and_leave_no_community_that_a_freed_vertex_extends()
    {
        for (int seed = 2000; seed < 3000; seed++)
        {
            var random = new Random(seed);
            SearchOptions options = TestModels.Options(random.Next(18)) with
            {
                MinSize = random.Next(3, 6),
                MaxOverlap = random.Next(2, 9) / 10m,
                Top = SearchOptions.All,
                Partitions = random.Next(1, 7),
            };
            TestGraph graph = PlantedGraphs.Skewed(48, random.Next(60, 200), seed, 0.9, [8, 7, 6, 5]);
            Search(graph, options, request => Pass(request, 0),
                outcome => RankingAssert.IsValid(graph, options, outcome.Communities));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    [InlineData(0.6)]
    public void Pages_that_link_to_the_same_hubs_hide_no_community(decimal overlap)
    {
        const int Hubs = 8, Pages = 600;
        var options = new SearchOptions
        {
            Model = CommunityModel.Plex,
            MinSize = 5,
            MaxOverlap = overlap,
            Top = SearchOptions.All,
        };
        for (int seed = 0; seed < 3; seed++)
        {
            var random = new Random(seed);
            var graph = new TestGraph(Hubs + Pages,
            [
                .. TestGraph.Random(Hubs, 0.35, seed).Edges,
                .. Enumerable.Range(Hubs, Pages).SelectMany(
                    page => Enumerable.Range(0, Hubs).Where(_ => random.Next(3) > 0), (page, hub) => (hub, page)),
            ]);
            Search(graph, options, request => Pass(request, 0), outcome => IsWhole(graph, options, outcome));
        }
    }

    [Fact]
    public void Far_flung_communities_are_listed_for_as_long_as_they_are_found()
    {
        // Each ring of six is a 4-plex that no seed sees, and most vertices around them are in none.
        const int Vertices = 60_000, Rings = 2000;
        var random = new Random(1);
        var graph = new TestGraph(Vertices,
        [
            .. Enumerable.Range(0, 2 * Vertices).Select(_ => (U: random.Next(Vertices), V: random.Next(Vertices)))
                .Where(edge => edge.U != edge.V),
            .. Enumerable.Range(0, 6 * Rings).Select(v => (v, v % 6 == 5 ? v - 5 : v + 1)),
        ]);
        SearchOptions options = new() { Model = CommunityModel.Plex, K = 4, MinSize = 6, Top = SearchOptions.All };
        Search(graph, options, Pass, outcome => Assert.InRange(outcome.Communities.Count, Rings * 9 / 10, Vertices / 6));
    }

    /// <summary>It is valid and called whole, and a plain search finds no set of the two least sizes to add.</summary>
    private static void IsWhole(TestGraph graph, SearchOptions options, SearchOutcome outcome)
    {
        RankingAssert.IsValid(graph, options, outcome.Communities);
        Assert.Equal(options.MinSize - 1, outcome.RemainderBound);
        HashSet<int> taken = [.. outcome.Communities.SelectMany(found => found.Members)];
        Model model = Model.Of(options);
        bool Completes(int[] set, int[] candidates, int size)
        {
            int misses = Math.Min(size - model.MinDegree(size), (int)(Model.Pairs(size) - model.MinEdges(size)) + 1);
            bool Fits(int[] larger) => larger.Count(taken.Contains) <= options.MaxOverlap * size
                && larger.All(v => larger.Count(u => !graph.Rows[v].Contains(u)) <= misses);
            if (set.Length == size)
            {
                return graph.IsCommunity(model, set);
            }

            if (set.Any(v => graph.Rows[v].Count(u => set.Contains(u) || u > set[^1]) < size - misses))
            {
                return false;
            }

            candidates = Array.FindAll(candidates, v => Fits([.. set, v]));
            return candidates.Index().Any(next => Completes([.. set, next.Item], candidates[(next.Index + 1)..], size));
        }

        int[] all = [.. Enumerable.Range(0, graph.Count)];
        Assert.False(Completes([], all, options.MinSize) || Completes([], all, options.MinSize + 1));
    }
}
