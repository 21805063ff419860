using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Solvers;
using QCStream.Search.Solvers.Catalog;
using QCStream.Search.Solvers.Searches;
using QCStream.Search.Solvers.State;

namespace QCStream.Tests.Solvers;

public class PlateauTests
{
    [Theory]
    [InlineData(Annealing.Name)]
    [InlineData(PairWeighting.Name)]
    public void Each_search_alone_reaches_the_brute_force_optimum_on_small_dense_graphs(string method)
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var graph = TestGraph.Random(6 + (seed % 6), 0.6 + (0.1 * (seed % 5)), seed);
            var model = Model.Edge(1 - (0.05m * (seed % 4)), connected: seed % 2 == 0);
            int[] members = Search(method, graph, model, 3000);

            Assert.Equal(graph.Optimum(model), members.Length);
            Assert.True(graph.IsCommunity(model, members));
        }
    }

    [Fact]
    public void Pair_weights_find_the_clique_that_a_Steiner_system_hides()
    {
        // The lines of the affine space of 27 points over three elements, of which at most 9 hold no line. Each line
        // gives a clique one of its three vertices, if one of its points is left out: 117 + 9 in all.
        static int Third(int a, int b) => new[] { 1, 3, 9 }.Sum(unit => (54 - (a / unit) - (b / unit)) % 3 * unit);
        int[][] lines =
            [.. TestGraph.Clique(0, 27).Select(pair => new[] { pair.U, pair.V, Third(pair.U, pair.V) })
                .Where(line => line[2] < line[1])];
        var missing = lines.SelectMany((line, index) => TestGraph.Clique(27 + (3 * index), 3)
            .Concat(line.Select((point, at) => (27 + (3 * index) + at, point))));
        var graph = new TestGraph(378, TestGraph.Clique(0, 378).Except(missing));

        Assert.True(PairWeighting.Suits(graph.ToSubgraph()));
        Assert.False(PairWeighting.Suits(TestGraph.Random(300, 0.9, 1).ToSubgraph()));
        Assert.Equal(126, Search(PairWeighting.Name, graph, Model.Edge(1), 30_000).Length);
    }

    [Fact]
    public void Weights_are_halved_before_they_overflow()
    {
        // Three pairs share 150,000 increases. A burden that wrapped around would be negative.
        var graph = new TestGraph(30, TestGraph.Clique(0, 30).Except([(1, 0), (2, 0), (2, 1)]));
        var run = new SearchRun();
        run.Begin(new SearchTask(graph.ToSubgraph(), Model.Edge(1), 1) { Start = [0] }, "");
        var search = new PairWeighting(run);
        search.Improve(150_000);

        Assert.Equal(28, run.BestSize);
        Assert.All(Enumerable.Range(0, 3), v => Assert.Equal(run.State.Inside.Contains(v), search.Cost(v) == 0));
        Assert.All(Enumerable.Range(0, 3), v => Assert.InRange(search.Cost(v), 0, short.MaxValue));
    }

    [Fact]
    public void Short_tasks_of_many_variants_come_to_the_slow_kinds_of_round_too()
    {
        ISolver solver = SolverCatalog.Create("auto", new Dictionary<string, double>());
        Subgraph graph = TestGraph.Random(300, 0.98, 1).ToSubgraph();
        string[] winners = [.. Enumerable.Range(2, 40).Select(variant => solver.Search(
            new SearchTask(graph, Model.Edge(0.999m), (ulong)variant) { MaxSteps = 2000, Variant = variant }).Solver)];

        Assert.Superset(new HashSet<string> { SwapSearch.Name, PairWeighting.Name, "nuqclq" }, winners.ToHashSet());
    }

    private static int[] Search(string method, TestGraph graph, Model model, int steps)
    {
        var run = new SearchRun();
        run.Begin(new SearchTask(graph.ToSubgraph(), model, 1) { Start = [0] }, method);
        Action<int> improve = method == Annealing.Name ? new Annealing(run).Improve : new PairWeighting(run).Improve;
        improve(steps);
        return run.Result().Members;
    }
}
