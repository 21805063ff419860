using QCStream.Models;
using QCStream.Search.Solvers;
using QCStream.Search.Solvers.Catalog;

namespace QCStream.Tests.Solvers;

public class PinnedTests
{
    private readonly ISolver solver = SolverCatalog.Create("auto", new Dictionary<string, double>());

    [Fact]
    public void Auto_reaches_the_brute_force_optimum_among_the_sets_that_hold_the_pins()
    {
        var random = new Random(1);
        for (int seed = 0; seed < 900; seed++)
        {
            var graph = TestGraph.Random(random.Next(3, 12), 0.15 + (0.75 * random.NextDouble()), seed);
            var (model, pinned) = (TestModels.Pick(seed), random.Next(1, 4));
            int optimum = Optimum(graph, model, pinned);
            int[] members = solver.Search(new SearchTask(graph.ToSubgraph(), model, (ulong)seed)
            {
                Pinned = pinned,
                Start = [.. Enumerable.Range(0, random.Next(2) * 4).Select(_ => random.Next(graph.Count))],
                Patience = 1000,
            }).Members;

            Assert.True(members.Length == optimum,
                $"{members.Length} of {optimum} with {pinned} pinned under {model} on {string.Concat(graph.Edges)}");
            Assert.True(optimum == 0 || (graph.IsCommunity(model, members) && members[pinned - 1] == pinned - 1));
        }
    }

    [Fact]
    public void A_pin_keeps_the_search_from_a_larger_community_next_to_its_own()
    {
        var graph = new TestGraph(
            200, [.. TestGraph.Random(200, 0.15, 1).Edges, .. TestGraph.Clique(0, 15), .. TestGraph.Clique(100, 30)]);
        foreach (Model model in new[] { Model.Edge(0.95m, 0.8m), Model.Degree(0.9m), Model.Plex(2), Model.Edge(1) })
        {
            var task = new SearchTask(graph.ToSubgraph(), model, 1) { Patience = 2000 };

            Assert.Equal(Enumerable.Range(0, 15), solver.Search(task with { Pinned = 1 }).Members);
            Assert.Equal(Enumerable.Range(100, 30), solver.Search(task).Members);
        }
    }

    private static int Optimum(TestGraph graph, Model model, int pinned) => Enumerable
        .Range(0, 1 << (graph.Count - pinned))
        .Select(mask => Enumerable.Range(0, graph.Count).Where(v => v < pinned || ((mask >> (v - pinned)) & 1) != 0))
        .Select(set => set.ToArray())
        .OrderByDescending(set => set.Length)
        .FirstOrDefault(set => set.Length >= 2 && graph.IsCommunity(model, set), []).Length;
}
