using QCStream.Graphs;
using QCStream.Search.Queries.Lists;

namespace QCStream.Tests.Queries;

/// <summary>A list is as long as it can be, and its ranks as large, whichever anchors reduction chooses.</summary>
public partial class ListEngineTests
{
    /// <summary>Many small groups that share vertices here and there, in a sparse background.</summary>
    private static readonly Lazy<TestGraph> Crowd = new(() =>
    {
        const int Vertices = 24_000, Groups = 1900;
        var random = new Random(1);
        List<(int, int)> edges = [.. PlantedGraphs.Skewed(Vertices, 2 * Vertices, 1, 0.95, [24, 18, 14]).Edges];
        for (int group = 0; group < Groups; group++)
        {
            int[] members = [.. Enumerable.Range(0, random.Next(5, 9)).Select(_ => random.Next(Vertices))];
            edges.AddRange(TestGraph.Clique(0, members.Length).Select(edge => (members[edge.U], members[edge.V])));
        }

        return new TestGraph(Vertices, edges);
    });

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    public void A_top_lists_that_many_wherever_the_whole_list_has_them(decimal overlap)
    {
        TestGraph graph = Crowd.Value;
        var whole = new SearchOptions { Lambda = 0.7m, MinSize = 5, MaxOverlap = overlap, Top = SearchOptions.All };
        Asked all = Asked.Of(graph, whole, threads: 2);
        Assert.InRange(all.List.Length, ListTuning.MostDeepened + 1, graph.Count);

        foreach (int top in (int[])[3, 20, ListTuning.MostDeepened, ListTuning.MostDeepened + 1, all.List.Length])
        {
            // The limit spares a short list the search until it stalls, which would also widen its anchors.
            SearchOptions options =
                whole with { Top = top, MaxSteps = top > ListTuning.MostDeepened ? null : 100 * (top + 10) };
            Asked asked = Asked.Of(graph, options, threads: 2);

            Assert.Equal(top, asked.List.Length);
            RankingAssert.IsValid(graph, options, asked.List);
            Assert.Equal((top, top <= 20), (top, asked.Outcome.KernelVertices < all.Outcome.KernelVertices));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    public void Anchors_that_all_lead_to_one_community_hide_no_lower_rank(decimal overlap)
    {
        // Each page forms a clique with the same hubs, so the pages have the largest seeds and only one is listed.
        const int Hubs = 9, Pages = 8000, Small = 12;
        var graph = new TestGraph(Hubs + Pages + (4 * Small),
        [
            .. TestGraph.Clique(0, Hubs),
            .. Enumerable.Range(Hubs, Pages).SelectMany(_ => Enumerable.Range(0, Hubs), (page, hub) => (hub, page)),
            .. Enumerable.Range(0, Small).SelectMany(index => TestGraph.Clique(Hubs + Pages + (4 * index), 4)),
        ]);
        var options = new SearchOptions { Gamma = 1, MinSize = 4, MaxOverlap = overlap, Top = 1 + Small };

        Assert.Equal(
            [Hubs + 1, .. Enumerable.Repeat(4, Small)], Asked.Of(graph, options).List.Select(found => found.Size));
    }

    [Fact]
    public void On_a_tiny_graph_each_rank_of_a_short_list_is_optimal_and_proved_in_few_steps()
    {
        for (int seed = 0; seed < 216; seed++)
        {
            var graph = TestGraph.Random(8 + (seed % 5), 0.15 + (seed % 7 * 0.1), seed);
            SearchOptions options = TestModels.Options(seed) with
            {
                Top = new[] { 2, 3, 100 }[seed / 18 % 3],
                MinSize = 2 + (seed / 54 % 2),
                MaxOverlap = seed < 108 ? 0 : 0.4m,
            };
            var (list, outcome) = Asked.Of(graph, options);

            RankingAssert.IsValid(graph, options, list);
            Assert.All(Enumerable.Range(0, Math.Min(options.Top, list.Length + 1)), rank => Assert.Equal(
                (seed, RankingAssert.LargestLeft(graph, options, list.Take(rank), options.MaxOverlap)),
                (seed, list.ElementAtOrDefault(rank)?.Size ?? 0)));
            Assert.Equal((seed, StopReason.Proof), (seed, outcome.StoppedBy));
            Assert.True(outcome.Steps < ListTuning.StallSteps(graph.Csr) / 20, $"seed {seed}: {outcome.Steps} steps");
        }
    }

    [Theory]
    [InlineData(70, 0.1)]
    [InlineData(120, 0.06)]
    [InlineData(300, 0.03)]
    public void A_default_run_on_a_small_graph_ends_by_proof_long_before_it_would_stall(int vertices, double density)
    {
        var graph = new TestGraph(
            vertices, [.. TestGraph.Random(vertices, density, 1).Edges, .. TestGraph.Clique(0, 9)]);
        var (list, outcome) = Asked.Of(graph, new());

        RankingAssert.IsValid(graph, new(), list);
        Assert.Equal(StopReason.Proof, outcome.StoppedBy);
        Assert.InRange(outcome.Steps, 1, ListTuning.StallSteps(graph.Csr) / 10);
    }

    [Fact]
    public void A_community_may_have_more_members_than_a_matrix_has_rows()
    {
        // A star of n vertices has the density 2 / n.
        const int Leaves = Subgraph.MaxVertices + 600;
        var graph = new TestGraph(1 + Leaves, Enumerable.Range(1, Leaves).Select(leaf => (0, leaf)));
        var options = new SearchOptions { Gamma = 0.0001m, Top = 1 };

        Assert.Equal(Enumerable.Range(0, graph.Count), Assert.Single(Asked.Of(graph, options).List).Members);
    }
}
