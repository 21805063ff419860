using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Reduction;

namespace QCStream.Tests.Partitioning;

public class PartitionTests
{
    [Theory]
    [InlineData(null)]
    [InlineData(1)]
    [InlineData(10)]
    public void A_kernel_of_several_districts_gives_each_site_one_tile_with_its_halo_on_any_threads(int? wanted)
    {
        TestGraph graph = PlantedGraphs.Skewed(12_000, 60_000, 1, 1, [20]);
        var random = new Random(1);
        int[][] halos = [.. Enumerable.Range(0, 300)
            .Select(_ => Enumerable.Range(0, 60).Select(_ => random.Next(graph.Count)).Distinct().ToArray())];
        Site[] sites = [.. halos.Select((halo, index) => new Site(halo[..6], index, 0, 0, 0))];
        using Workspace one = new(threads: 1), many = new(threads: 4);
        using var kernel = new Kernel(graph.Csr, halos, many);
        Partition first = new(kernel, sites, halos, wanted, 1, one),
            second = new(kernel, sites, halos, wanted, 1, many);

        Assert.All(Enumerable.Range(0, kernel.Vertices.Length), v => Assert.Equal(
            graph.Rows[kernel.Vertices[v]].Where(u => Array.BinarySearch(kernel.Vertices, u) >= 0),
            kernel.Graph.Neighbours(v).ToArray().Select(u => kernel.Vertices[u])));
        Assert.Equal(first.Assignment, second.Assignment);
        Assert.Equal(wanted ?? ((kernel.Vertices.Length + 255) / 256), first.Assignment.Distinct().Count());
        var dealt = second.Tiles().SelectMany(tile => tile.Sites.Select(site =>
            (Site: site, Whole: Array.ConvertAll(tile.Vertices, v => kernel.Vertices[v])))).ToArray();
        Assert.Equal(Enumerable.Range(0, sites.Length), dealt.Select(each => each.Site.Size).Order());
        Assert.All(dealt, each =>
            Assert.Equal(sites[each.Site.Size].Members, each.Site.Members.Select(v => each.Whole[v])));
        Assert.All(dealt, each => Assert.Empty(halos[each.Site.Size].Except(each.Whole)));
    }
}
