using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Peeling;

namespace QCStream.Tests.Partitioning;

public sealed class RegionTests : IDisposable
{
    private const int Towns = 20, Town = 200;

    private readonly Workspace workspace = new(3);
    private readonly TestGraph graph;
    private readonly Cores cores;

    /// <summary>Loosely joined towns under shuffled numbers.</summary>
    public RegionTests()
    {
        var random = new Random(1);
        int[] numbers = [.. Enumerable.Range(0, Towns * Town)];
        random.Shuffle(numbers);
        graph = new TestGraph(numbers.Length, Enumerable.Range(0, Towns)
            .SelectMany(town => PlantedGraphs.Skewed(Town, 5 * Town, town, 1).Edges
                .Select(edge => (numbers[(town * Town) + edge.U], numbers[(town * Town) + edge.V])))
            .Concat(Enumerable.Range(0, Town).Select(_ => (random.Next(numbers.Length), random.Next(numbers.Length)))));
        cores = CorePeel.Run(graph.Csr, workspace);
    }

    [Fact]
    public void The_region_graph_is_the_core_with_its_later_neighbours_first()
    {
        using var regions = new Regions(graph.Csr, cores, cores.SizeOf(4), null, Town, false, workspace, default);
        using var cut = new OrientedGraph(graph.Csr, regions, workspace, default);
        int[] vertices = regions.Vertices.Span.ToArray();
        Assert.Equal(Enumerable.Range(0, graph.Count).Where(v => cores.Core[v] >= 4), vertices.Order());
        for (int v = 0; v < vertices.Length; v++)
        {
            int[] kept = [.. graph.Rows[vertices[v]].Where(u => cores.Core[u] >= 4)];
            Assert.Equal(kept, cut.Later(v).ToArray().Concat(cut.Earlier(v).ToArray()).Select(u => vertices[u]).Order());
            Assert.Equal(
                kept.Where(u => cores.Position[u] > cores.Position[vertices[v]]),
                cut.Later(v).ToArray().Select(u => vertices[u]).Order());
        }
    }

    [Fact]
    public void Growth_by_cohesion_keeps_most_edges_within_a_region_and_a_hash_does_not()
    {
        Assert.InRange(InnerShare(arbitrary: false), 0.7, 1);
        Assert.InRange(InnerShare(arbitrary: true), 0, 0.1);
    }

    public void Dispose()
    {
        cores.Dispose();
        workspace.Dispose();
    }

    private double InnerShare(bool arbitrary)
    {
        using var regions =
            new Regions(graph.Csr, cores, graph.Count, null, 2 * Town, arbitrary, workspace, default);
        int RegionOf(int v) => regions.RegionOf(regions.Numbers[v] - 1);
        Assert.InRange(regions.Count, Towns / 4, Towns);
        return graph.Edges.Average(edge => RegionOf(edge.U) == RegionOf(edge.V) ? 1.0 : 0);
    }
}
