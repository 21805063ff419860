using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Branching;
using QCStream.Search.Proofs.Decomposition;
using QCStream.Search.Proofs.Relaxing;

namespace QCStream.Tests.Proofs;

/// <summary>
/// The semidefinite bound: its linear algebra beside plain sums, and its searches beside those without.
/// </summary>
public class RelaxationTests
{
    /// <summary>
    /// M = BᵀB + I, and b puts the least value at a known point, which need not be of zeros and ones.
    /// </summary>
    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(31)]
    [InlineData(32)]
    [InlineData(77)]
    public void The_certificate_finds_the_least_value_and_the_cost_of_leaving_it(int n)
    {
        var random = new Random(n);
        int[] all = [.. Enumerable.Range(0, n)];
        double[][] root = [.. all.Select(_ => all.Select(_ => (double)random.Next(-3, 4)).ToArray())];
        double[] centre = [.. all.Select(_ => random.Next(-8, 16) / 8.0)];
        double M(int i, int j) => root.Sum(row => row[i] * row[j]) + (i == j ? 1 : 0);
        using var workspace = new Workspace(1);
        using var certificate = new Certificate(workspace);
        bool Factor(int held, double force)
        {
            certificate.Reset(n);
            foreach (int i in all)
            {
                Array.ForEach(all, j => certificate.Row(i)[j] = M(i, j) + (i == held && j == held ? force : 0));
                certificate.Row(i)[n] = -all.Sum(j => M(i, j) * centre[j]);
            }

            return certificate.TryFactor();
        }

        Assert.True(Factor(0, 0));
        double least = -all.Sum(i => all.Sum(j => M(i, j) * centre[i] * centre[j])) / 2;
        Assert.InRange(certificate.Least, least - 1e-5, least);
        certificate.Invert();
        double[] without = [.. all.Select(i => certificate.LeastWith(i, 0))];
        foreach (int i in all.Where(i => i % 19 == 0 || i == n - 1))
        {
            // A stiff spring holds the variable at 0, though its rounding is allowed for too.
            Assert.True(Factor(i, 1e7));
            Assert.InRange(without[i] - certificate.Least, -1e-5, 1e-2);
        }

        Assert.False(Factor(n - 1, -M(n - 1, n - 1)));
    }

    /// <summary>Beyond brute force, and with so many edges missing that nodes are relaxed.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_search_that_relaxes_agrees_with_one_that_does_not(int kind)
    {
        long saved = 0;
        for (int seed = 0; seed < 6; seed++)
        {
            var graph = TestGraph.Random(30 + seed, 0.62, seed);
            Model model =
                new[] { Model.Edge(0.75m), Model.Edge(0.75m, 0.55m), Model.Degree(0.62m), Model.Plex(7) }[kind];
            SmallGraph.WithProof(graph, model, proof =>
            {
                Shape shape = Shape.Of(model, 13, graph.Count);
                AnchorSearch plain = SmallGraph.Finish(
                    new AnchorSearch(proof, proof.ByDepth, shape) { Rules = Rules.All & ~Rules.Semidefinite });
                long before = proof.Ticks;
                var relaxed = SmallGraph.Finish(new AnchorSearch(proof, proof.ByDepth, shape) { HeadStart = 0 });
                Assert.Equal(plain.Incumbent, relaxed.Incumbent);
                Assert.True(graph.IsCommunity(model, relaxed.Best));
                saved += Math.Abs(before - (proof.Ticks - before));
            });
        }

        Assert.NotEqual(0, saved);
    }
}
