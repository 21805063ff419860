using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Peeling;
using QCStream.Search.Seeding;
using QCStream.Tests.Graphs;

namespace QCStream.Tests.Seeding;

public class SeedingTests
{
    [Fact]
    public void The_vector_filter_agrees_with_the_plain_one_at_every_length_and_loses_no_member()
    {
        var random = new Random(1);
        var filter = new VertexFilter();
        for (int length = 0; length < 100; length++)
        {
            int[] padded =
                [.. Enumerable.Range(0, length + 16).Select(_ => random.Next(length % 2 == 0 ? 5000 : int.MaxValue))];
            int[] members = [.. padded.Where(_ => random.Next(3) == 0)], fast = new int[length + 16],
                plain = new int[length];
            filter.Reset(members);
            fast = fast[..filter.Sift(padded, length, fast)];
            Assert.Equal(plain[..filter.SiftPlainly(padded.AsSpan(0, length), plain)], fast);
            Assert.Empty(padded[..length].Intersect(members).Except(fast));

            // Without padding, the last vector overlaps the one before it.
            var unpadded = new int[length + 16];
            Assert.Equal(fast, unpadded[..filter.Sift(padded.AsSpan(0, Math.Max(16, length)), length, unpadded)]);
        }
    }

    [Fact]
    public void The_chosen_anchors_have_communities_as_seeds_and_find_groups_beneath_a_denser_core()
    {
        int[] sizes = [22, 20, 18];
        TestGraph graph = PlantedGraphs.Skewed(8000, 120_000, 1, 1, sizes);
        Model model = Model.Edge(1);
        using var workspace = new Workspace(threads: 3);
        using Cores cores = CorePeel.Run(graph.Csr, workspace);
        using var byDepth = new OrientedGraph(graph.Csr, cores, graph.Count, workspace);
        using var filter = new AnchorFilter(byDepth, cores, model, workspace, RunObserver.Silent, Stash.None);
        Assert.True(cores.Degeneracy > 22);

        List<int[]> seeds = SeedsOf(byDepth, model, filter.Best(top: 6, count: 6, extra: 0, floor: 2, default));
        Assert.InRange(seeds.Count, 6, graph.Count / 4);
        Assert.All(seeds, seed => Assert.True(graph.IsCommunity(model, seed)));
        Assert.All(PlantedGraphs.Groups(graph.Count, sizes), group => Assert.Contains(group, seeds));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(9)]
    [InlineData(14)]
    public void The_probe_passes_an_anchor_of_each_hidden_clique_and_few_others(int size)
    {
        int[] sizes = [.. Enumerable.Repeat(size, 30)];
        TestGraph graph = PlantedGraphs.Skewed(20_000, 100_000, size, 1, sizes);
        using var workspace = new Workspace(threads: 2);
        using Cores cores = CorePeel.Run(graph.Csr, workspace);
        using var byDepth = new OrientedGraph(graph.Csr, cores, graph.Count, workspace);
        byDepth.BuildLaterTo(cores.SizeOf(1));
        int[] ceilings = [.. Enumerable.Repeat(1, cores.SizeOf(1))];
        new PivotProbe(byDepth, Model.Edge(1), cores.Degeneracy).Estimate(0, ceilings, size);

        Assert.All(PlantedGraphs.Groups(graph.Count, sizes), group =>
            Assert.Equal(size, ceilings[group.Max(byDepth.NumberOf)]));
        Assert.InRange(ceilings.Count(ceiling => ceiling == size), sizes.Length, ceilings.Length / 10);
    }

    [Fact]
    public void The_best_pivot_is_the_one_of_the_deepest_with_the_most_hits()
    {
        TestGraph graph = KroneckerGraphs.Of(scale: 11, seed: 2);
        using var workspace = new Workspace(threads: 1);
        using Cores cores = CorePeel.Run(graph.Csr, workspace);
        var regions = new Regions(graph.Csr, cores, cores.SizeOf(1), null, 300, false, workspace, default);
        using var byRegion = new OrientedGraph(graph.Csr, regions, workspace, default);
        var probe = new PivotProbe(byRegion, Model.Edge(0.9m), byRegion.Degeneracy);
        var view = new InducedMatrix<OrientedRows>(new(byRegion));
        for (int anchor = 0; anchor < byRegion.VertexCount; anchor += 3)
        {
            int[] around = [.. byRegion.Later(anchor)];
            int[] HitsOf(int pivot) => [.. around.Where(v => byRegion.DepthOf(v) < byRegion.DepthOf(pivot)
                && graph.Csr.HasEdge(byRegion.VertexOf(v), byRegion.VertexOf(pivot))).Append(pivot).Order()];
            int[] expected = around.OrderByDescending(byRegion.DepthOf).Take(2 + (around.Length / 6)).Select(HitsOf)
                .MaxBy(hits => hits.Length) ?? [];

            Assert.Equal(expected, probe.BestPivot(around, size: 6, view).ToArray().Order());
            int hits = Math.Max(0, expected.Length - 1);
            Assert.InRange(probe.MostHits(around, size: 6, enough: int.MaxValue, view), hits, hits + 3);
        }
    }

    [Fact]
    public void The_sweep_gives_up_in_a_heavy_core_but_not_where_the_seeds_raise_the_floor()
    {
        TestGraph graph = KroneckerGraphs.Of(scale: 15, seed: 1);
        using var workspace = new Workspace(threads: 2);
        using Cores cores = CorePeel.Run(graph.Csr, workspace);
        int[] Best(int top)
        {
            using var byDepth = new OrientedGraph(graph.Csr, cores, graph.Count, workspace);
            using var filter =
                new AnchorFilter(byDepth, cores, Model.Edge(0.9m), workspace, RunObserver.Silent, Stash.None);
            return filter.Best(top, top, extra: 0, floor: 2, default, graph.Csr.EdgeCount);
        }

        Assert.Null(Best(top: 100));
        Assert.NotEmpty(Best(top: 1));
    }

    [Fact]
    public void A_fallen_floor_reaches_the_cores_that_were_skipped()
    {
        var graph = new TestGraph(1000,
            [.. Enumerable.Range(0, 20).SelectMany(index => TestGraph.Clique(30 * index, 30)),
                .. TestGraph.Clique(900, 5)]);
        using var workspace = new Workspace(threads: 1);
        using Cores cores = CorePeel.Run(graph.Csr, workspace);
        Model model = Model.Edge(0.9m);
        using var byDepth = new OrientedGraph(graph.Csr, cores, graph.Count, workspace);
        using var filter = new AnchorFilter(byDepth, cores, model, workspace, RunObserver.Silent, Stash.None);
        List<int[]> Seeds(int top) => SeedsOf(byDepth, model, filter.Best(top, count: 50, extra: 0, floor: 2, default));

        Assert.DoesNotContain(Seeds(top: 1), seed => seed[0] >= 900);
        Assert.Contains([900, 901, 902, 903, 904], Seeds(top: 50));
    }

    [Fact]
    public void A_larger_seed_evicts_those_that_it_overlaps_and_no_other_does()
    {
        var (random, seeds) = (new Random(1), new DisjointSeeds());
        List<int[]> held = [];
        for (int offer = 0; offer < 300; offer++)
        {
            int[] seed =
                [.. Enumerable.Range(0, 2 + (offer / 40) + random.Next(4)).Select(_ => random.Next(200)).Distinct()];
            seeds.Offer(seed);
            if (held.TrueForAll(other => other.Length < seed.Length || !other.Intersect(seed).Any()))
            {
                held = [.. held.Where(other => !other.Intersect(seed).Any()).Append(seed)
                    .OrderByDescending(other => other.Length).ThenBy(other => other[0])];
            }

            Assert.Equal(held, seeds.LargestFirst);
            Assert.Equal([.. held.Select(other => other.Length), 0],
                Enumerable.Range(1, held.Count + 1).Select(seeds.SizeAt));
        }
    }

    private static List<int[]> SeedsOf(OrientedGraph graph, Model model, int[] anchors)
    {
        var maker = new SeedMaker<OrientedRows>(new(graph), model, new(new(graph), SeedMaker.MostVertices));
        return [.. anchors.Select(anchor =>
        {
            maker.Gather(anchor, []);
            return graph.VerticesOf(maker.Peel(2, out _));
        })];
    }
}
