using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Solvers;
using QCStream.Search.Solvers.Catalog;

namespace QCStream.Tests.Papers;

public class WholeGraphTests
{
    private static readonly TestGraph Network = PlantedGraphs.Skewed(500, 2500, 1, 1, 20, 15, 12);

    private static readonly SearchOptions Options =
        new() { WholeGraph = true, Solver = "nuqclq", Gamma = 0.95m, Top = 1, MaxSteps = 20_000 };

    [Theory]
    [InlineData("nuqclq", 5)]
    [InlineData("nuqclq-gdi", 20_000)]
    [InlineData("brkga-ls", 5000)]
    [InlineData("auto", 5000)]
    public void The_answer_is_that_of_the_solver_alone_and_nothing_extends_it(string solver, int steps)
    {
        var graph = TestGraph.Random(200, 0.9, 1);
        SearchOptions options = Options with { Solver = solver, MaxSteps = steps };
        Asked asked = Asked.Of(graph, options, request => request with { Hints = [new([0, 1, 2], "hint")] }, 3);
        SolverResult alone = SolverCatalog.Create(solver, options.Parameters)
            .Search(new SearchTask(graph.ToSubgraph(), Model.Of(options), Rng.Derive(1, 0)) { MaxSteps = steps });

        Assert.Equal(alone.Members, Assert.Single(asked.List).Members);
        Assert.True(asked.Best <= steps + 1);
        Assert.Equal((StopReason.Steps, steps), (asked.Outcome.StoppedBy, asked.Outcome.Steps));
        Assert.Equal((200, 1), (asked.Outcome.KernelVertices, asked.Outcome.Searched));
    }

    [Fact]
    public void With_the_default_top_rank_1_gets_all_the_steps()
    {
        // Each step adds at most one vertex, so half of the steps cannot reach the clique's size.
        var graph = new TestGraph(60, TestGraph.Clique(0, 60));
        var options = new SearchOptions { WholeGraph = true, Solver = "nuqclq", Gamma = 0.95m, MaxSteps = 40 };
        Asked asked = Asked.Of(graph, options), alone = Asked.Of(graph, options with { Top = 1 });

        Assert.Equal(alone.List[0].Members, Assert.Single(asked.List).Members);
        Assert.Equal((StopReason.Steps, 40), (asked.Outcome.StoppedBy, asked.Outcome.Steps));
        Assert.True(Asked.Of(graph, options with { Top = 2 }).Best < asked.Best);
    }

    [Fact]
    public void With_the_default_top_further_ranks_get_the_steps_that_rank_1_leaves()
    {
        var graph = new TestGraph(40, [.. TestGraph.Clique(0, 6), .. TestGraph.Clique(10, 4)]);
        var options = new SearchOptions { WholeGraph = true, Solver = "rls", Gamma = 1, MaxSteps = 200_000 };

        Assert.Equal([6, 4], Asked.Of(graph, options).List.Select(found => found.Size));
    }

    [Fact]
    public void Further_ranks_come_from_the_vertices_that_are_left_also_through_a_plan()
    {
        SearchOptions options = Options with { Solver = "dls", Gamma = 1, Top = 3, MaxSteps = 60_000 };

        Assert.All([Asked.Of(Network, options), Asked.InSteps(Network, options with { Solver = "auto" })], asked =>
            Assert.Equal(PlantedGraphs.Groups(500, [20, 15, 12]), asked.List.Select(found => found.Members)));
    }

    [Fact]
    public void A_list_ends_when_a_run_finds_nothing_and_is_partial_when_the_steps_run_out_first()
    {
        var graph = new TestGraph(40, [.. TestGraph.Clique(0, 6), .. TestGraph.Clique(10, 4), (20, 21)]);
        SearchOptions options = Options with { Solver = "rls", Gamma = 1, Top = 10, MaxSteps = 200_000 };
        Asked whole = Asked.Of(graph, options), cut = Asked.Of(Network, options with { MaxSteps = 3 });

        Assert.Equal([6, 4], whole.List.Select(found => found.Size));
        Assert.Equal(1, whole.Outcome.Searched);
        Assert.Equal(StopReason.Steps, cut.Outcome.StoppedBy);
        Assert.True(cut.Outcome.Searched < 1);
        Assert.Equal(StopReason.Proof, Asked.Of(graph, options with { Top = 1 }).Outcome.StoppedBy);
        Assert.Equal(StopReason.Target, Asked.Of(Network, options with { Target = 4 }).Outcome.StoppedBy);
    }

    [Fact]
    public void A_checkpoint_keeps_the_finished_ranks_and_the_best_of_the_current_one()
    {
        SearchOptions options = Options with { Solver = "dls", Gamma = 1, Top = 2 };
        byte[] lastGain = Asked.Checkpoints(Network, options)[^2];
        Asked kept = Asked.Of(Network, options, request => request with { Resume = lastGain, Signal = new(true) });

        Assert.Equal([20, 15], kept.List.Select(found => found.Size));
        Assert.Equal(kept.Tables, Asked.Of(Network, options, request => request with { Resume = lastGain }).Tables);
    }

    [Fact]
    public void A_graph_that_is_too_large_for_one_matrix_is_refused()
    {
        var graph = new TestGraph(Subgraph.MaxVertices + 1, TestGraph.Clique(0, 5));

        Assert.Contains("16,384", Assert.Throws<InputException>(() => Asked.Of(graph, Options)).Message);
    }
}
