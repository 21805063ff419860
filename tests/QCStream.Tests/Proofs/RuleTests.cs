using QCStream.Models;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Branching;
using QCStream.Search.Proofs.Decomposition;

namespace QCStream.Tests.Proofs;

/// <summary>Each rule of the branch-and-bound by itself.</summary>
public class RuleTests
{
    [Theory]
    [InlineData(nameof(Rules.None))]
    [InlineData(nameof(Rules.Triangles))]
    [InlineData(nameof(Rules.Partition))]
    [InlineData(nameof(Rules.Weights))]
    [InlineData(nameof(Rules.Degrees))]
    [InlineData(nameof(Rules.Colouring))]
    [InlineData(nameof(Rules.Semidefinite))]
    [InlineData(nameof(Rules.All))]
    public void A_reduction_keeps_every_solution_of_a_node(string rule)
    {
        var rules = Enum.Parse<Rules>(rule);
        int solutions = 0, narrowed = 0;
        for (int seed = 0; seed < 120; seed++)
        {
            var small = new SmallGraph(seed);
            for (int trial = 0; trial < 4; trial++)
            {
                Model model = small.RandomModel(trial);
                SmallGraph.Subset[] communities = [.. small.Communities(model)];
                int n = small.Graph.Count, low = Math.Max(2, communities.Max(set => set.Size) - small.Random.Next(2));
                SmallGraph.WithProof(small.Graph, model, proof =>
                {
                    for (int members = 1; members <= Math.Min(n, 6); members++)
                    {
                        int[] depths = [.. Enumerable.Range(0, n)];
                        small.Random.Shuffle(depths);
                        var node = new Subproblem(0, depths, members, low, small.Random.Next(low, n + 1));
                        List<Subproblem> left = Reduce(proof, node, rules);
                        foreach (SmallGraph.Subset set in communities.Where(set => Holds(proof, node, set)))
                        {
                            Assert.True(left.Exists(part => Holds(proof, part, set)), $"seed {seed}, {model}");
                            solutions++;
                        }

                        narrowed += Freedom(left) < Freedom(rules == Rules.None
                            ? [node] : Reduce(proof, node, Rules.None)) ? 1 : 0;
                    }
                });
            }
        }

        Assert.True(solutions > 500 && narrowed > 3, $"{solutions} solutions, {narrowed} nodes narrowed");
    }

    [Theory]
    [InlineData(nameof(Rules.None))]
    [InlineData(nameof(Rules.Forcing))]
    [InlineData(nameof(Rules.Triangles))]
    [InlineData(nameof(Rules.Partition))]
    [InlineData(nameof(Rules.Weights))]
    [InlineData(nameof(Rules.Degrees))]
    [InlineData(nameof(Rules.Colouring))]
    [InlineData(nameof(Rules.Dominance))]
    public void A_search_with_one_rule_finds_the_optimum(string rule)
    {
        for (int seed = 1000; seed < 1080; seed++)
        {
            var small = new SmallGraph(seed);
            for (int trial = 0; trial < 8; trial++)
            {
                Model model = small.RandomModel(trial);
                int optimum = small.Optimum(model), low = trial < 4 ? 2 : Math.Max(2, optimum);
                Assert.Equal((seed, model, optimum),
                    (seed, model, Largest(small.Graph, model, low, Enum.Parse<Rules>(rule))));
            }
        }
    }

    /// <summary>The weighted bound and the wider matrices matter only beyond the reach of brute force.</summary>
    [Theory]
    [InlineData(24, 0.7, 6)]
    [InlineData(80, 0.2, 3)]
    [InlineData(160, 0.1, 3)]
    [InlineData(330, 0.05, 3)]
    public void All_rules_agree_with_none_on_larger_graphs(int count, double density, int k)
    {
        for (int seed = 0; seed < 2; seed++)
        {
            var graph = TestGraph.Random(count, density, seed);
            foreach (Model model in new[] { Model.Plex(k), Model.Degree(0.7m), Model.Edge(0.85m, 0.6m) })
            {
                int found = Largest(graph, model, 2, Rules.All);
                Assert.Equal(found, Largest(graph, model, found, Rules.None));
                Assert.Equal(found, Largest(graph, model, found, Rules.All));
            }
        }
    }

    private static int Largest(TestGraph graph, Model model, int low, Rules rules)
    {
        int[] best = null;
        SmallGraph.WithProof(graph, model, proof =>
        {
            Shape shape = Shape.Of(model, low, Math.Max(low, Math.Min(graph.Count, 40)));
            best = SmallGraph.Finish(new AnchorSearch(proof, proof.ByDepth, shape) { Rules = rules }).Best;
        });
        Assert.True(best is null || graph.IsCommunity(model, best));
        return best?.Length ?? low - 1;
    }

    private static List<Subproblem> Reduce(ProofState proof, Subproblem node, Rules rules)
    {
        Shape shape = Shape.Of(proof.Model, node.Low, node.High);
        return SmallGraph.Finish(
            new AnchorSearch(proof, proof.ByDepth, shape) { Only = node, Rules = rules, HeadStart = 0, Reduced = [] })
            .Reduced;
    }

    private static int Freedom(List<Subproblem> nodes) =>
        nodes.Sum(node => (1 + node.Depths.Length - node.Members) * (1 + node.High - node.Low));

    private static bool Holds(ProofState proof, Subproblem node, SmallGraph.Subset set) =>
        set.Size >= node.Low && set.Size <= node.High
        && (SmallGraph.MaskOf(node.Depths[..node.Members].Select(proof.ByDepth.VertexOf)) & ~set.Mask) == 0
        && (set.Mask & ~SmallGraph.MaskOf(node.Depths.Select(proof.ByDepth.VertexOf))) == 0;
}
