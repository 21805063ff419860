using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Seeding;

namespace QCStream.Tests.Seeding;

public class SeederTests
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
            fast = fast[..filter.Sift(padded, fast)];
            Assert.Equal(plain[..filter.SiftPlainly(padded.AsSpan(0, length), plain)], fast);
            Assert.Empty(padded[..length].Intersect(members).Except(fast));
        }
    }

    [Fact]
    public void Seeds_are_disjoint_communities_and_find_groups_beneath_a_denser_core()
    {
        int[] sizes = [22, 20, 18];
        TestGraph graph = PlantedGraphs.Skewed(8000, 120_000, 1, 1, sizes);
        Model model = Model.Edge(1);
        using var workspace = new Workspace(threads: 3);
        using Cores cores = CorePeel.Run(graph.Csr, workspace);
        using var seeder = new Seeder(graph.Csr, cores, model, 3, workspace, RunObserver.Silent);
        Assert.True(cores.Degeneracy > 22);

        List<int[]> seeds = seeder.Find(6, 6, 2, [], default);
        Assert.All(seeds, seed => Assert.True(graph.IsCommunity(model, seed)));
        Assert.Equal(seeds.Sum(seed => seed.Length), seeds.SelectMany(seed => seed).Distinct().Count());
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
        using var later = new LaterNeighbours(graph.Csr, cores, 1, workspace);
        later.BuildTo(cores.SizeOf(1));
        int[] ceilings = [.. Enumerable.Repeat(1, cores.SizeOf(1))];
        new PivotProbe(later, Model.Edge(1)).Estimate(0, ceilings, size);

        Assert.All(PlantedGraphs.Groups(graph.Count, sizes), group =>
            Assert.Equal(size, ceilings[group.Max(later.DepthOf)]));
        Assert.InRange(ceilings.Count(ceiling => ceiling == size), sizes.Length, ceilings.Length / 10);
    }

    [Fact]
    public void A_fallen_floor_reaches_the_cores_that_were_skipped()
    {
        var graph = new TestGraph(1000,
            [.. Enumerable.Range(0, 20).SelectMany(index => TestGraph.Clique(30 * index, 30)),
                .. TestGraph.Clique(900, 5)]);
        using var workspace = new Workspace(threads: 1);
        using Cores cores = CorePeel.Run(graph.Csr, workspace);
        using var seeder = new Seeder(graph.Csr, cores, Model.Edge(0.9m), 3, workspace, RunObserver.Silent);

        Assert.DoesNotContain(seeder.Find(50, 1, 2, [], default), seed => seed[0] >= 900);
        Assert.Equal([900, 901, 902, 903, 904], seeder.Find(50, 50, 2, Enumerable.Range(0, 600), default)[0]);
    }
}
