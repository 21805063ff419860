using QCStream.Models;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Edges;

namespace QCStream.Tests.Proofs;

/// <summary>The induction and the core search, each by itself, against brute force.</summary>
public class EdgeProofTests
{
    [Fact]
    public void The_induction_decides_each_size_and_proves_only_true_things_on_its_way()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var small = new SmallGraph(seed);
            Model model = small.RandomModel(0) with { Connected = false };
            int optimum = small.Optimum(model);
            SmallGraph.WithProof(small.Graph, model, proof =>
            {
                using var induction = new SizeInduction(proof);
                for (int size = proof.Bound; size >= Math.Max(2, optimum); size--)
                {
                    _ = induction.Decide(size).Count();
                    Assert.Equal((seed, size <= optimum, size > optimum),
                        (seed, induction.LargestDense >= size, proof.Bound < size));
                }

                Assert.DoesNotContain(small.Subsets, set => set.Size < induction.Least.Count
                    && set.Lacking < induction.Least[set.Size]);
            });
        }
    }

    [Fact]
    public void Every_dense_set_has_a_core_of_the_stated_shape()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var small = new SmallGraph(seed, 10);
            Model model = small.RandomModel(0) with { Connected = false };
            foreach (SmallGraph.Subset set in small.Communities(model).Where(set => set.Size > 1))
            {
                Shape cores = Shape.CoresOf(model, set.Size);
                SmallGraph.Subset core = set;
                while (core.MinDegree < model.MinDegeneracy(set.Size))
                {
                    int weakest = Enumerable.Range(0, small.Graph.Count).First(v => ((core.Mask >> v) & 1) != 0
                        && int.PopCount(SmallGraph.MaskOf(small.Graph.Rows[v]) & core.Mask) == core.MinDegree);
                    core = small.Subsets[(core.Mask ^ (1 << weakest)) - 1];
                }

                Assert.InRange(core.Size, cores.Low, cores.High);
                Assert.True(core.Lacking <= cores[core.Size].Defect
                    && core.Size - core.MinDegree <= cores[core.Size].Misses);
            }
        }
    }

    [Fact]
    public void The_core_search_is_right_whenever_it_answers()
    {
        int refuted = 0, found = 0;
        for (int seed = 0; seed < 400; seed++)
        {
            var small = new SmallGraph(seed, 14);
            Model model = Model.Edge(small.Random.Next(12, 20) / 20m, 0, false);
            int optimum = small.Optimum(model);
            SmallGraph.WithProof(small.Graph, model, proof =>
            {
                using var cores = new CoreSearch(proof);
                for (int size = Math.Max(2, optimum - 1); size <= Math.Min(small.Graph.Count, optimum + 1); size++)
                {
                    var outcome = new CoreSearch.Outcome();
                    _ = cores.Decide(size, outcome).Count();
                    Assert.False(outcome.IsRefuted && size <= optimum, $"seed {seed}, size {size}");
                    Assert.True(outcome.Witness is not { } set
                        || (set.Length >= size && small.Graph.IsCommunity(model, set)));
                    (refuted, found) =
                        (refuted + (outcome.IsRefuted ? 1 : 0), found + (outcome.Witness is null ? 0 : 1));
                }
            });
        }

        Assert.True(refuted > 100 && found > 100, $"{refuted} refuted, {found} found");
    }

    [Fact]
    public void Padding_any_region_leaves_a_solution_if_there_is_one()
    {
        int forced = 0;
        for (int seed = 0; seed < 600; seed++)
        {
            var small = new SmallGraph(seed, 12);
            Model model = Model.Edge(small.Random.Next(10, 20) / 20m, 0, false);
            int size = Math.Max(2, small.Optimum(model)), count = small.Random.Next(size / 2, size + 1),
                inside = count / 2 + 1;
            int[] solutions = [.. small.Communities(model)
                .Where(set => set.Size == size && int.PopCount(set.Mask & ((1 << count) - 1)) >= inside)
                    .Select(set => set.Mask)];
            long[] most = Padding.MostEdges(small.Graph.ToSubgraph());
            Assert.DoesNotContain(small.Subsets, set => set.Edges > most[set.Size]);
            SmallGraph.WithProof(small.Graph, model, proof =>
            {
                if (solutions.Length > 0 && new Padding(proof, [.. Enumerable.Range(0, count)], size, inside)
                    .Cases() is { } cases)
                {
                    Assert.Contains(cases, one => solutions.Any(mask =>
                        (mask & ~SmallGraph.MaskOf(one.Vertices)) == 0
                            && (SmallGraph.MaskOf(one.Vertices[..one.Members]) & ~mask) == 0));
                    forced += cases.Count(one => one.Members > 0);
                }
            });
        }

        Assert.True(forced > 20, $"{forced} cases with forced members");
    }
}
