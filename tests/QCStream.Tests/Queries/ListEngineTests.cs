using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;
using QCStream.Search.Queries.Lists;

namespace QCStream.Tests.Queries;

public partial class ListEngineTests
{
    private static readonly int[] Sizes = [40, 33, 26, 21];
    private static readonly TestGraph Network = PlantedGraphs.Skewed(3000, 12_000, 1, 0.97, Sizes);

    [Fact]
    public void Small_graphs_end_with_the_brute_force_optimum_proved()
    {
        for (int seed = 0; seed < 90; seed++)
        {
            var graph = TestGraph.Random(5 + (seed % 7), 0.3 + (0.15 * (seed % 5)), seed);
            SearchOptions options = TestModels.Options(seed) with { Top = 1, MinSize = 2 };
            SearchOutcome outcome = Search(graph, options);
            int optimum = graph.Optimum(Model.Of(options));

            Assert.Equal(optimum, outcome.Communities.Sum(found => found.Size));
            Assert.Equal((StopReason.Proof, Math.Max(1, optimum)), (outcome.StoppedBy, Math.Max(1, outcome.UpperBound)));
        }
    }

    [Theory]
    [InlineData(0, null)]
    [InlineData(4, 1)]
    [InlineData(6, 500)]
    [InlineData(7, null)]
    [InlineData(11, null)]
    public void Every_model_gives_a_valid_ranking_that_ignores_threads(int model, int? partitions)
    {
        SearchOptions options = TestModels.Options(model) with { Top = 20, MaxSteps = 150_000, Partitions = partitions };
        SearchOutcome one = Search(Network, options, threads: 1), many = Search(Network, options, threads: 5);

        Assert.Equal(20, one.Communities.Count);
        RankingAssert.IsValid(Network, options, one.Communities);
        Assert.Equal(Describe(one), Describe(many));
        Assert.Equal(one.Partitions.Span, many.Partitions.Span);
        Assert.All(one.Communities.SelectMany(found => found.Members), v => Assert.NotEqual(0, one.Partitions[v]));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("nuqclq")]
    public void Planted_groups_are_found_whatever_the_boundaries(string solver)
    {
        SearchOutcome outcome = Search(Network, new() { Top = 8, Solver = solver, Partitions = 200, MaxSteps = 100_000 });

        // Each group has room for one outsider, which may well be a member of a smaller group.
        int[][] groups = [.. PlantedGraphs.Groups(Network.Count, Sizes)];
        Assert.All(groups, (group, rank) =>
            Assert.Empty(group.Except(outcome.Communities.Take(rank + 1).SelectMany(found => found.Members))));
        Assert.All(groups, (group, rank) => Assert.True(outcome.Communities.Size(rank) >= group.Length));
        Assert.True(solver == "auto" || outcome.Communities.All(found => found.Solver == solver));
    }

    [Fact]
    public void A_disconnected_community_spans_components()
    {
        var graph = new TestGraph(400, [.. TestGraph.Clique(0, 20), .. TestGraph.Clique(100, 9)]);
        var options = new SearchOptions { Gamma = 0.6m, Top = 1, MaxSteps = 100_000 };

        Assert.Equal(20, Search(graph, options).Communities[0].Size);
        Assert.Equal(27, Search(graph, options with { AllowDisconnected = true }).Communities[0].Size);
    }

    [Fact]
    public void Overlap_lets_two_cliques_share_members()
    {
        var graph = new TestGraph(400, [.. TestGraph.Clique(0, 20), .. TestGraph.Clique(16, 16)]);
        var options = new SearchOptions { Gamma = 1, Top = 2, MaxSteps = 20_000 };

        Assert.Equal([20, 12], Search(graph, options).Communities.Select(found => found.Size));
        Assert.Equal([20, 16], Search(graph, options with { MaxOverlap = 0.25m }).Communities.Select(found => found.Size));
    }

    [Fact]
    public void A_target_a_signal_and_an_empty_graph_each_name_their_reason()
    {
        Assert.Equal(StopReason.Target, Search(Network, new() { Target = 30 }).StoppedBy);
        Assert.Equal(StopReason.Signal, Search(Network, new(), with: request => request with { Signal = new(true) }).StoppedBy);
        SearchOutcome none = Search(new TestGraph(500, Enumerable.Range(0, 499).Select(v => (v, v + 1))), new());
        Assert.Equal((0, StopReason.Proof), (none.Communities.Count, none.StoppedBy));
    }

    [Fact]
    public void A_resumed_search_continues_at_its_round_and_loses_no_rank()
    {
        var options = new SearchOptions { Top = 10, MaxSteps = 200_000 };
        List<byte[]> saved = [];
        Search(Network, options, with: request => request with { Checkpoint = save => saved.Add(save.ToBytes()) });
        SearchState state = SearchState.Read(saved[1]);
        SearchOutcome resumed = Search(Network, options, with: request => request with { Resume = saved[1], Signal = new(true) });

        Assert.Equal((2, state.Steps), (resumed.Rounds, resumed.Steps));
        Assert.Equal(
            state.Communities.OrderByDescending(found => found.Size).Take(10).Select(found => found.Size),
            resumed.Communities.Select(found => found.Size));
        Assert.All(resumed.Communities,
            found => Assert.Contains(found.Members, state.Communities.Select(held => held.Members)));
    }

    [Fact]
    public void A_state_of_version_1_resumes_and_a_newer_one_is_refused()
    {
        var graph = new TestGraph(200, [.. TestGraph.Random(40, 0.5, 1).Edges, .. TestGraph.Clique(100, 12)]);
        var options = new SearchOptions { Top = 3, MaxSteps = 20_000 };
        string path = Path.Combine(Repository.Root, "tests/QCStream.Tests/Queries/search-state-version-1.bin");
        byte[] saved = File.ReadAllBytes(path);
        SearchOutcome outcome = Search(graph, options, with: request => request with { Resume = saved, Signal = new(true) });

        Assert.Equal(Enumerable.Range(100, 12), outcome.Communities[0].Members);
        Assert.Equal((3, 1), (outcome.Communities.Count, outcome.Rounds));
        saved[0] = 2;
        Assert.Contains("newer", Assert.Throws<InputException>(() => SearchState.Read(saved)).Message);
    }

    [Fact]
    public void A_list_that_is_not_full_leaves_no_triangle_behind()
    {
        SearchOutcome outcome = Search(Network, new() { Gamma = 1, Top = 5000 });
        var taken = outcome.Communities.SelectMany(found => found.Members).ToHashSet();

        Assert.DoesNotContain(Network.Edges, edge => !taken.Contains(edge.U) && !taken.Contains(edge.V)
            && Network.Rows[edge.U].Intersect(Network.Rows[edge.V]).Except(taken).Any());
    }

    private static IEnumerable<string> Describe(SearchOutcome outcome) =>
        outcome.Communities.Select(found => $"{found.Solver} {string.Join(' ', found.Members)} {outcome.UpperBound}");

    private static SearchOutcome Search(
        TestGraph graph, SearchOptions options, int threads = 2, Func<SearchRequest, SearchRequest> with = null)
    {
        using var workspace = new Workspace(threads);
        using Cores cores = CorePeel.Run(graph.Csr, workspace);
        var request = new SearchRequest(graph.Csr, cores, options, workspace);
        return ListEngine.Run(with?.Invoke(request) ?? request);
    }
}
