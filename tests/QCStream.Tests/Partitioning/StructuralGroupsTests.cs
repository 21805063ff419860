using QCStream.Runtime;
using QCStream.Search.Partitioning;

namespace QCStream.Tests.Partitioning;

public class StructuralGroupsTests
{
    [Fact]
    public void Cohesion_recovers_a_ring_of_cliques()
    {
        var graph = new TestGraph(80, Enumerable.Range(0, 8)
            .SelectMany(index => TestGraph.Clique(10 * index, 10).Append((10 * index, ((10 * index) + 15) % 80))));
        var groups = new StructuralGroups(graph.Csr, 10);
        var rng = new Rng(1);
        groups.Cover(Enumerable.Range(0, 8).Select(index => new[] { (10 * index) + 1, (10 * index) + 2 }), ref rng);

        Assert.Equal(Enumerable.Range(0, 80).Select(v => v / 10), Enumerable.Range(0, 80).Select(groups.GroupOf));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Updates_raise_modularity_and_keep_the_groups_consistent(bool cover)
    {
        TestGraph graph = PlantedGraphs.Skewed(600, 1500, 2, 0.6, [.. Enumerable.Repeat(20, 15)]);
        var groups = new StructuralGroups(graph.Csr, 70);
        var rng = new Rng(1);
        if (cover)
        {
            groups.Cover([], ref rng);
        }
        else
        {
            groups.Grow(ref rng);
            Assert.All(Enumerable.Range(0, groups.Count), group => Assert.Equal(70, groups.Members(group).Count));
        }

        var (before, grouped) = (Modularity(graph, groups), Enumerable.Range(0, 600).Count(v => groups.GroupOf(v) >= 0));
        groups.Update(ref rng, []);

        Assert.True(Modularity(graph, groups) > before);
        Assert.Equal(cover ? 600 : grouped, Enumerable.Range(0, groups.Count).Sum(group => groups.Members(group).Count));
        Assert.All(Enumerable.Range(0, groups.Count),
            group => Assert.All(groups.Members(group), v => Assert.Equal(group, groups.GroupOf(v))));
    }

    private static double Modularity(TestGraph graph, StructuralGroups groups)
    {
        var ends = graph.Edges.Select(edge => (U: groups.GroupOf(edge.U), V: groups.GroupOf(edge.V)))
            .Where(edge => edge.U >= 0 && edge.V >= 0).ToList();
        return Enumerable.Range(0, groups.Count).Sum(group =>
            ((double)ends.Count(edge => edge == (group, group)) / ends.Count)
            - Math.Pow((ends.Count(edge => edge.U == group) + ends.Count(edge => edge.V == group)) / (2.0 * ends.Count), 2));
    }
}
