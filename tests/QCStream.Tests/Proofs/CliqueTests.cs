using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Proofs;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Decomposition;

namespace QCStream.Tests.Proofs;

/// <summary>The search for cliques, beside a plain recursion.</summary>
public class CliqueTests
{
    /// <summary>Near 1 the structions do most of the work, and below that the colours and their propagation.</summary>
    [Theory]
    [InlineData(16, 0.6, 150)]
    [InlineData(30, 0.85, 150)]
    [InlineData(45, 0.9, 40)]
    [InlineData(56, 0.82, 20)]
    [InlineData(100, 0.6, 3)]
    public void It_finds_a_largest_clique_however_often_it_is_put_off(int count, double density, int graphs)
    {
        Model model = Model.Plex(1);
        for (int seed = 0; seed < graphs; seed++)
        {
            var graph = TestGraph.Random(count, density, seed);
            int optimum = Largest(graph.ToSubgraph());
            SmallGraph.WithProof(graph, model, proof =>
            {
                using var worker = new Worker(proof.Workspace);
                foreach (int low in new[] { 2, optimum, optimum + 1 })
                {
                    var search = new AnchorSearch(proof, proof.ByDepth, Shape.Of(model, low, count));
                    var open = new Stack<Piece>([new Subproblem(0, [.. Enumerable.Range(0, count)], 0, low, count)]);
                    while (open.TryPop(out Piece piece))
                    {
                        Worker.Result result = worker.Run(search, piece, 1, default);
                        Assert.True(result.Best is null || graph.IsCommunity(model, result.Best));
                        search.Narrow(result.Best?.Length ?? 0, count);
                        result.Open.ForEach(open.Push);
                    }

                    Assert.Equal((seed, low, optimum), (seed, low, search.Incumbent));
                }
            });
        }
    }

    [Fact]
    public void Every_model_that_asks_for_cliques_takes_the_same_steps()
    {
        var graph = TestGraph.Random(70, 0.7, 1);
        using var workspace = new Workspace(1);
        using var cores = Search.Peeling.CorePeel.Run(graph.Csr, workspace);
        var outcomes = new[] { Model.Plex(1), Model.Degree(1), Model.Edge(1), Model.Edge(1, 0.5m) }.Select(model =>
        {
            using var prover = new Prover(graph.Csr, cores, model, workspace);
            return (prover.Advance(1, 1_000_000, default).Size, prover.UpperBound, prover.Steps);
        });
        var (size, bound, _) = Assert.Single(outcomes.Distinct());
        Assert.Equal((Largest(graph.ToSubgraph()), size), (size, bound));
    }

    /// <summary>Östergård's recursion: the best among the vertices from each one on bounds those before it.</summary>
    private static int Largest(Subgraph graph)
    {
        UInt128[] rows = [.. Enumerable.Range(0, graph.Count).Select(v =>
            new UInt128(graph.Words > 1 ? graph.Row(v)[1] : 0, graph.Row(v)[0]) >> (v + 1) << (v + 1))];
        var best = new int[graph.Count + 1];
        bool Holds(UInt128 among, int needed)
        {
            for (; needed > 0 && (int)UInt128.PopCount(among) >= needed; among &= among - 1)
            {
                int v = (int)UInt128.TrailingZeroCount(among);
                if (best[v] >= needed && Holds(among & rows[v], needed - 1))
                {
                    return true;
                }
            }

            return needed == 0;
        }

        for (int v = graph.Count - 1; v >= 0; v--)
        {
            best[v] = best[v + 1] + (Holds(rows[v], best[v + 1]) ? 1 : 0);
        }

        return best[0];
    }
}
