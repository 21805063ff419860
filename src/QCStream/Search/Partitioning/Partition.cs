using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Reduction;

namespace QCStream.Search.Partitioning;

/// <summary>
/// The kernel cut into GP_str groups, and the sites dealt to the group that holds most of their members. Sites that
/// compete for vertices then meet in one worker, which settles the matter within the round, and they share one matrix.
/// </summary>
internal sealed class Partition
{
    /// <summary>A matrix of 2 MiB, which stays in a core's own caches.</summary>
    private const int TileVertices = 4096;

    private readonly Kernel kernel;
    private readonly StructuralGroups groups;

    /// <param name="wanted">How many groups to aim for; by default enough for many cores, of a size that fits the cache.</param>
    public Partition(Kernel kernel, IReadOnlyList<Site> sites, int? wanted, ulong seed)
    {
        int count = kernel.Vertices.Length;
        int size = wanted is { } q ? (int)((count + (long)q - 1) / q) : Math.Clamp(count / 64, 256, 1024);
        var rng = new Rng(seed);
        this.kernel = kernel;
        groups = new StructuralGroups(kernel.Graph, size);
        groups.Cover(sites.Select(site => Array.ConvertAll(site.Members, kernel.NumberOf)), ref rng);
        groups.Update(ref rng, []);
    }

    public int Count => groups.Count;

    /// <summary>The group of each of the kernel's vertices.</summary>
    public int[] Assignment() => [.. Enumerable.Range(0, kernel.Vertices.Length).Select(groups.GroupOf)];

    /// <summary>
    /// The units of work: each group that has a site, with the halos of its sites. A group whose halos would
    /// outgrow the cache becomes several tiles. Vertices are numbers in the kernel.
    /// </summary>
    /// <param name="halos">For each site, its members and their halo.</param>
    public IEnumerable<(int[] Vertices, Site[] Sites)> Tiles(IReadOnlyList<Site> sites, int[][] halos)
    {
        var tile = new VertexTable();
        List<Site> dealt = [];
        foreach (var owned in Enumerable.Range(0, sites.Count).GroupBy(index => OwnerOf(sites[index])))
        {
            IReadOnlyList<int> members = groups.Members(owned.Key);
            tile.Reset(members.Count <= TileVertices / 2 ? [.. members] : []);
            foreach (int index in owned)
            {
                if (tile.Count + halos[index].Length > TileVertices)
                {
                    if (dealt.Count > 0)
                    {
                        yield return Take();
                    }

                    tile.Reset(0);
                }

                Array.ForEach(halos[index], v => tile.Add(kernel.NumberOf(v)));
                dealt.Add(sites[index] with
                {
                    Members = Array.ConvertAll(sites[index].Members, v => tile.IndexOf(kernel.NumberOf(v))),
                });
            }

            yield return Take();
        }

        (int[], Site[]) Take()
        {
            Site[] taken = [.. dealt];
            dealt.Clear();
            return (tile.Vertices.ToArray(), taken);
        }
    }

    private int OwnerOf(Site site) =>
        site.Members.CountBy(v => groups.GroupOf(kernel.NumberOf(v))).MaxBy(pair => pair.Value).Key;
}
