using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Proofs;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Branching;
using QCStream.Search.Proofs.Decomposition;
using QCStream.Search.Seeding;

namespace QCStream.Tests.Proofs;

/// <summary>
/// What comes before the branch-and-bound: the core bound, the depth graph, the anchors, and the list search.
/// </summary>
public class DecompositionTests
{
    [Fact]
    public void The_core_bound_is_never_below_the_optimum_and_often_meets_it()
    {
        int tight = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            var small = new SmallGraph(seed, 11);
            using var workspace = new Workspace(1);
            using Cores cores = CorePeel.Run(small.Graph.Csr, workspace);
            long[] most = CoreBound.MostEdgesUpTo(cores, small.Graph.Count);
            Assert.DoesNotContain(small.Subsets, set => set.Edges > most[set.Size]);
            Assert.Equal(most, most.Select((_, size) => CoreBound.MostEdges(cores, size)));
            for (int trial = 0; trial < 8; trial++)
            {
                Model model = small.RandomModel(trial);
                Assert.InRange(CoreBound.Of(cores, model), small.Optimum(model), small.Graph.Count);
                tight += CoreBound.Of(cores, model) == small.Optimum(model) ? 1 : 0;
            }
        }

        Assert.InRange(tight, 400, 1599);
    }

    [Fact]
    public void The_component_bound_is_the_largest_connected_set()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var small = new SmallGraph(seed, 10);
            SmallGraph.WithProof(small.Graph, Model.Plex(10), proof =>
            {
                using var components = new ComponentBound(proof);
                components.Work();
                Assert.Equal(small.Subsets.Where(set => set.Connected).Max(set => set.Size), proof.Bound);
            });
        }
    }

    [Fact]
    public void The_depth_graph_lists_each_edge_at_both_ends_in_order()
    {
        var graph = TestGraph.Random(300, 0.05, 1);
        SmallGraph.WithProof(graph, Model.Plex(2), proof =>
        {
            DepthGraph byDepth = proof.ByDepth;
            for (int depth = 0; depth < graph.Count; depth++)
            {
                int[] expected = [.. graph.Rows[byDepth.VertexOf(depth)].Select(byDepth.DepthOf).Order()];
                Assert.Equal(expected.Where(other => other < depth), byDepth.Later(depth).ToArray());
                Assert.Equal(expected.Where(other => other > depth), byDepth.Earlier(depth).ToArray());
            }
        });
    }

    /// <summary>It grows twice, has rows too long to sort by counting, and is transposed in many blocks.</summary>
    [Fact]
    public void A_depth_graph_that_grows_keeps_its_lists_and_true_limits_on_triangles()
    {
        var graph = TestGraph.Random(400, 0.8, 1);
        using var workspace = new Workspace(3);
        using Cores cores = CorePeel.Run(graph.Csr, workspace);
        using var proof = new ProofState(graph.Csr, cores, Model.Plex(1), workspace);
        using var worker = new Worker(workspace);
        DepthGraph byDepth = proof.ByDepth;
        var search = new AnchorSearch(proof, byDepth, Shape.Of(proof.Model, 12, 12));
        foreach (int count in new[] { 60, 150, 400 })
        {
            while (byDepth.Count < count)
            {
                byDepth.Grow(count);
            }

            worker.Run(search, new AnchorRange(count - 1, count), 1, default);
        }

        for (int depth = 0; depth < graph.Count; depth++)
        {
            int[] row = [.. byDepth.Later(depth), .. byDepth.Earlier(depth)], later = [.. byDepth.Later(depth)];
            Assert.Equal(graph.Rows[byDepth.VertexOf(depth)].Select(byDepth.DepthOf).Order(), row);
            int limit = depth is 59 or 149 or 399
                ? 1 + later.Max(u => byDepth.Later(u).ToArray().Intersect(later).Count()) : 0;
            Assert.Equal(limit, byDepth.TriangleLimit(depth));
        }
    }

    [Fact]
    public void The_depth_graph_keeps_lists_that_are_too_long_for_seeding()
    {
        const int Count = SeedMaker.MostVertices + 64;
        ulong[] rows = new ulong[Count * Subgraph.WordsFor(Count)];
        Array.Fill(rows, ulong.MaxValue);
        for (int v = 0; v < Count; v++)
        {
            Bitset.Remove(rows.AsSpan(v * Subgraph.WordsFor(Count)), v);
        }

        using var workspace = new Workspace(2);
        Csr clique = new Subgraph([.. Enumerable.Range(0, Count)], rows).ToCsr();
        using Cores cores = CorePeel.Run(clique, workspace);
        using var byDepth = new DepthGraph(clique, cores, workspace);
        while (byDepth.Count < Count)
        {
            byDepth.Grow(Count);
        }

        Assert.Equal(Enumerable.Range(0, Count - 1), byDepth.Later(Count - 1).ToArray());
        Assert.Equal(Enumerable.Range(1, Count - 1), byDepth.Earlier(0).ToArray());
    }

    [Fact]
    public void The_neighbourhood_of_its_anchor_holds_every_community()
    {
        int diameterTwo = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            var small = new SmallGraph(seed, 12);
            Model model = small.RandomModel(seed);
            int high = Math.Max(2, small.Optimum(model)), low = Math.Max(2, high - 2);
            SmallGraph.WithProof(small.Graph, model, proof =>
            {
                Shape shape = Shape.Of(model, low, high);
                var search = SmallGraph.Finish(
                    new AnchorSearch(proof, proof.ByDepth, shape) { Rules = Rules.None, Reduced = [] });
                int[] parts =
                    [.. search.Reduced.Select(part => SmallGraph.MaskOf(part.Depths.Select(proof.ByDepth.VertexOf)))];
                Assert.DoesNotContain(small.Communities(model), set => set.Size >= low
                    && parts.All(part => (set.Mask & ~part) != 0));
                diameterTwo += shape.HasDiameterTwo ? 1 : 0;
            });
        }

        Assert.InRange(diameterTwo, 50, 250);
    }

    [Theory]
    [InlineData(300)]
    [InlineData(long.MaxValue)]
    public void The_list_search_decides_each_size_however_often_it_is_suspended(long quantum)
    {
        for (int seed = 0; seed < 200; seed++)
        {
            var small = new SmallGraph(seed, 10);
            Model model = small.RandomModel(seed);
            HashSet<int> sizes = [.. small.Communities(model).Select(set => set.Size)];
            SmallGraph.WithProof(small.Graph, model, proof =>
            {
                using var worker = new Worker(proof.Workspace);
                for (int size = 2; size <= small.Graph.Count; size++)
                {
                    var search = new AnchorSearch(proof, proof.ByDepth, Shape.Of(model, size, size));
                    var open = new Stack<Piece>(Enumerable.Range(0, small.Graph.Count)
                        .Select(v =>
                            new ListNode(proof.ByDepth.DepthOf(v), size, [v], [0], proof.Cores.Position[v] + 1)));
                    int[] found = null;
                    while (found is null && open.TryPop(out Piece piece))
                    {
                        Worker.Result result = worker.Run(search, piece, quantum, default);
                        result.Open.ForEach(open.Push);
                        found = result.Best;
                    }

                    Assert.Equal((seed, size, sizes.Contains(size)), (seed, size, found is not null));
                    Assert.True(found is null || (found.Length == size && small.Graph.IsCommunity(model, found)));
                }
            });
        }
    }
}
