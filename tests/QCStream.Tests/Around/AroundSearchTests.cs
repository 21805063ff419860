using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Proofs;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Queries.Around;
using QCStream.Tests.Proofs;

namespace QCStream.Tests.Around;

public class AroundSearchTests
{
    [Fact]
    public void It_finds_and_proves_what_brute_force_finds()
    {
        using var workspace = new Workspace(1);
        int found = 0, none = 0;
        for (int seed = 0; seed < 600; seed++)
        {
            var small = new SmallGraph(seed, most: 12);
            Model model = small.RandomModel(seed);
            SearchOptions options = OptionsOf(model) with { MinSize = small.Random.Next(2, 6) };
            int[] masks =
                [.. small.Communities(model).Where(set => set.Size >= options.MinSize).Select(set => set.Mask)];
            using var search = new AroundSearch(new LocalGraph(small.Graph.Csr, null), options, workspace);
            for (int count = 1; count <= 3; count++)
            {
                int[] pins = Pins(small.Random, small.Graph.Count, count);
                int asked = SmallGraph.MaskOf(pins);
                int[] holding = [.. masks.Where(mask => (mask & asked) == asked)];
                AroundAnswer answer = search.Ask(pins, default);
                int optimum = holding.Select(int.PopCount).DefaultIfEmpty(0).Max();
                Assert.Equal((seed, optimum, Math.Max(optimum, options.MinSize - 1), StopReason.Proof),
                    (seed, answer.Best?.Size ?? 0, answer.UpperBound, answer.StoppedBy));
                Assert.True(answer.Best is null || holding.Contains(SmallGraph.MaskOf(answer.Best.Members)));
                _ = optimum > 0 ? found++ : none++;
            }
        }

        Assert.True(found > 500 && none > 200, $"{found} and {none}");
    }

    /// <summary>A ball with little room stands for one in a huge graph.</summary>
    [Fact]
    public void A_ball_of_any_room_gives_a_true_bound_and_is_closed_only_around_all_members()
    {
        using var workspace = new Workspace(1);
        int loweredWhileOpen = 0, closedEarly = 0;
        for (int seed = 0; seed < 900; seed++)
        {
            var small = new SmallGraph(seed, most: 12);
            Model model = small.RandomModel(seed);
            var graph = new LocalGraph(small.Graph.Csr, null);
            using var ball = new Ball(graph, model, new LinkCounter<LocalGraph>(graph), workspace);
            int[] pins = Pins(small.Random, small.Graph.Count, 1 + (seed / 4 % 3));
            int asked = SmallGraph.MaskOf(pins), low = small.Random.Next(2, 7);
            int high = small.Random.Next(low, small.Graph.Count + 1);
            var holding = small.Communities(model)
                .Where(set => set.Size >= low && set.Size <= high && (set.Mask & asked) == asked).ToList();
            for (int room = pins.Length; room <= small.Graph.Count; room++)
            {
                int bound = ball.Grow(pins, low, high, room, default), held = SmallGraph.MaskOf(ball.Nearest.ToArray());
                Assert.All(holding,
                    set => Assert.True(set.Size <= bound && (!ball.IsClosed || (set.Mask & ~held) == 0)));
                loweredWhileOpen += !ball.IsClosed && bound < high ? 1 : 0;
                closedEarly += ball.IsClosed && ball.Nearest.Length < small.Graph.Count && holding.Count > 0 ? 1 : 0;
            }
        }

        Assert.True(loweredWhileOpen > 100 && closedEarly > 100, $"{loweredWhileOpen} and {closedEarly}");
    }

    [Fact]
    public void Two_hops_hold_every_community_of_diameter_two()
    {
        using var workspace = new Workspace(1);
        int narrowed = 0;
        for (int seed = 0; seed < 500; seed++)
        {
            var small = new SmallGraph(seed, most: 12);
            Model model = small.RandomModel(seed);
            var graph = new LocalGraph(small.Graph.Csr, null);
            using var hops = new EgoNetwork(graph, new LinkCounter<LocalGraph>(graph), workspace);
            int[] pins = Pins(small.Random, small.Graph.Count, 1 + (seed / 4 % 2));
            int asked = SmallGraph.MaskOf(pins);
            var holding = small.Communities(model).Where(set => (set.Mask & asked) == asked).ToList();
            for (int low = 2; low < small.Graph.Count; low++)
            {
                var shape = Shape.Of(model, low, small.Random.Next(low, small.Graph.Count + 1));
                if (shape.HasDiameterTwo)
                {
                    hops.Load(pins[^1], model.MinDegree(low), default);
                    int bound = hops.Bound(shape), held = SmallGraph.MaskOf(hops.Gather(shape, pins, default).Vertices);
                    var sought = holding.Where(set => set.Size >= low && set.Size <= shape.High).ToList();
                    Assert.All(sought, set => Assert.True(set.Size <= bound && (set.Mask & ~held) == 0));
                    narrowed += sought.Count > 0 && int.PopCount(held) < small.Graph.Count ? 1 : 0;
                }
            }
        }

        Assert.True(narrowed > 100, $"{narrowed}");
    }

    /// <summary>The reference sees the whole graph as one matrix, so it shares none of the local reductions.</summary>
    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(6)]
    [InlineData(7)]
    [InlineData(15)]
    public void On_a_skewed_graph_it_agrees_with_an_exact_search_of_the_whole(int index)
    {
        using var workspace = new Workspace(1);
        TestGraph graph = PlantedGraphs.Skewed(700, 3000, index, 0.85, 14, 9);
        using var search = new AroundSearch(new LocalGraph(graph.Csr, null), TestModels.Options(index), workspace);
        using var whole = new ExactSearch(TestModels.Pick(index), workspace);
        foreach (int v in (int[])[0, 1, 7, 20, 60, 150, 300, 500, 680, 699])
        {
            var matrix = Subgraph.Induce(graph.Csr, [v, .. Enumerable.Range(0, graph.Count).Where(u => u != v)]);
            var truth = whole.Solve(new ExactSearch.Question
            {
                Rows = matrix.Bits,
                Words = matrix.Words,
                Count = matrix.Count,
                Pinned = 1,
                Low = 3,
                High = 40,
            }, long.MaxValue);
            AroundAnswer answer = search.Ask([v], default);
            Assert.Equal((v, truth.Members.Length, truth.UpperBound), (v, answer.Best?.Size ?? 0, answer.UpperBound));
        }
    }

    /// <summary>Each graph hides a community that holds the pins far beyond two hops, or beyond any ball.</summary>
    [Theory]
    [InlineData("0.9", 4, false, 104)]
    [InlineData("0.5", 30, false, 130)]
    [InlineData("0.9", 70_000, true, 101)]
    public void A_clique_at_the_end_of_a_path_counts_in_the_bare_model(string gamma, int path, bool apart, int exists)
    {
        var graph = new TestGraph(path + 100, [.. Path(0, path + 1), .. TestGraph.Clique(path, 100)]);
        var options = new SearchOptions { Gamma = decimal.Parse(gamma), AllowDisconnected = apart };
        int[] hidden = [0, .. Enumerable.Range(graph.Count - exists + 1, exists - 1)];
        Assert.True(graph.IsCommunity(Model.Of(options), hidden));
        AroundAnswer answer = Ask(graph, options, 0);
        Assert.InRange(answer.UpperBound, exists, graph.Count);
        Assert.True(apart || answer.Best.Size >= exists);
    }

    [Fact]
    public void A_small_plex_may_be_a_long_cycle_or_lie_in_two_far_places()
    {
        var cycle = new TestGraph(12, [.. Path(0, 12), (0, 11)]);
        var plex = new SearchOptions { Model = CommunityModel.Plex, K = 10 };
        Assert.Equal((12, 12), Sizes(Ask(cycle, plex, 0, 6)));

        const int Far = 40_000;
        var two = new TestGraph(Far + 4, [.. TestGraph.Clique(0, 4), .. Path(3, Far - 2), .. TestGraph.Clique(Far, 4)]);
        Assert.Equal((8, 8), Sizes(Ask(two, plex with { K = 5, AllowDisconnected = true }, 0, Far + 1)));
        Assert.Equal(8, Ask(two, plex with { K = 5, AllowDisconnected = true }, 0).UpperBound);
        Assert.Equal((0, 2), Sizes(Ask(two, plex with { K = 5 }, 0, Far + 1)));
    }

    [Theory]
    [InlineData(3, 4)]
    [InlineData(4, 0)]
    public void Pins_beside_hubs_are_proved_to_lie_too_far_apart(int distance, int size)
    {
        // Their neighbours on the path have more leaves than a ball has room for.
        const int Leaves = 20_000;
        var graph = new TestGraph(10 + (2 * Leaves),
        [
            .. Path(0, distance + 1),
            .. Enumerable.Range(10, 2 * Leaves).Select(leaf => (leaf % 2 == 0 ? 1 : distance - 1, leaf)),
        ]);
        var options = new SearchOptions { Model = CommunityModel.Plex, K = 3 };
        Assert.Equal((size, Math.Max(2, size)), Sizes(Ask(graph, options, 0, distance)));
    }

    [Fact]
    public void A_hub_gets_the_group_that_lies_beneath_a_denser_core()
    {
        // The two sides of a complete bipartite graph have the highest cores, and hold no large community.
        const int Count = 60_000, Side = 30, Clique = 20;
        var random = new Random(1);
        var graph = new TestGraph(Count,
        [
            .. Enumerable.Range(1, Count - 1).Select(v => (0, v)),
            .. Enumerable.Range(0, Count).Select(_ => (random.Next(100, Count), random.Next(100, Count))),
            .. TestGraph.Clique(1, 2 * Side).Where(edge => (edge.U + edge.V) % 2 == 1),
            .. TestGraph.Clique(70, Clique),
        ]);
        Assert.Equal((Clique + 1, Clique + 1), Sizes(Ask(graph, new SearchOptions { Lambda = 0.7m }, 0)));
    }

    [Fact]
    public void An_answer_does_not_depend_on_the_questions_before_it()
    {
        using var workspace = new Workspace(1);
        TestGraph graph = PlantedGraphs.Skewed(1500, 9000, 2, 0.7, 40, 25);
        int[] asked = [0, 3, 1499, 1450, 700];
        foreach (SearchOptions options in (SearchOptions[])[new() { Gamma = 0.7m, Lambda = 0.5m }, new()])
        {
            using var search = new AroundSearch(new LocalGraph(graph.Csr, null), options, workspace);
            Assert.All(asked, v => Assert.Equal(Text(Ask(graph, options, v)), Text(search.Ask([v], default))));
        }

        static string Text(AroundAnswer answer) =>
            $"{answer.UpperBound} {string.Join(' ', answer.Best?.Members ?? [])}";
    }

    [Fact]
    public void A_question_that_is_cut_short_keeps_a_true_bound()
    {
        using var workspace = new Workspace(1);
        TestGraph graph = PlantedGraphs.Skewed(300, 1000, 1, 1, 20);
        using var search = new AroundSearch(new LocalGraph(graph.Csr, null), new() { Lambda = 0.7m }, workspace);
        AroundAnswer cut = search.Ask([299], new CancellationToken(canceled: true));
        Assert.Equal(StopReason.Signal, cut.StoppedBy);
        Assert.InRange(cut.UpperBound, 20, 300);
        Assert.Equal((20, 20), Sizes(search.Ask([299], default)));
    }

    private static AroundAnswer Ask(TestGraph graph, SearchOptions options, params int[] pins)
    {
        using var workspace = new Workspace(1);
        using var search = new AroundSearch(new LocalGraph(graph.Csr, null), options, workspace);
        AroundAnswer answer = search.Ask(pins, default);
        Assert.True(answer.Best is null
            || (graph.IsCommunity(Model.Of(options), answer.Best.Members) && !pins.Except(answer.Best.Members).Any()));
        return answer;
    }

    private static (int Size, int Bound) Sizes(AroundAnswer answer) => (answer.Best?.Size ?? 0, answer.UpperBound);

    private static IEnumerable<(int, int)> Path(int first, int vertices) =>
        Enumerable.Range(first, vertices - 1).Select(v => (v, v + 1));

    private static int[] Pins(Random random, int vertices, int count) =>
        [.. Enumerable.Range(0, vertices).OrderBy(_ => random.Next()).Take(count).Order()];

    private static SearchOptions OptionsOf(Model model) => new()
    {
        Model = model.Kind,
        Gamma = model.Kind == CommunityModel.Plex ? null : (decimal)model.Gamma.Numerator / model.Gamma.Denominator,
        Lambda = model.Kind == CommunityModel.Edge ? (decimal)model.Lambda.Numerator / model.Lambda.Denominator : null,
        K = model.Kind == CommunityModel.Plex ? model.K : null,
        AllowDisconnected = !model.Connected,
    };
}
