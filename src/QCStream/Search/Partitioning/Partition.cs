using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Reduction;

namespace QCStream.Search.Partitioning;

/// <summary>
/// The kernel cut into GP_str groups, and the sites dealt to the group that holds most of their members. Sites that
/// compete for vertices then meet in one worker, which settles the matter within the round, and they share one matrix.
/// GP_str grows one group after the other, so a large kernel is first cut into districts, along the sites' halos,
/// and these are grouped side by side.
/// </summary>
internal sealed class Partition
{
    /// <summary>A matrix of 2 MiB, which stays in a core's own caches.</summary>
    private const int TileVertices = 4096;

    /// <summary>A district has whole groups, and at least so many vertices: about a millisecond of work.</summary>
    private const int DistrictVertices = 2048;

    /// <summary>The swaps that refine the groups, shared among the districts.</summary>
    private const int Swaps = 100;

    private readonly Kernel kernel;
    private readonly IReadOnlyList<Site> sites;
    private readonly int[][] halos;
    private readonly Workspace workspace;
    private readonly int[][] groups;

    // The kernel's vertices district by district, and the place of each there.
    private readonly int[] lineUp;
    private readonly int[] places;

    /// <param name="halos">For each site, its members and their halo.</param>
    /// <param name="wanted">
    /// How many groups to aim for; by default enough for many cores, of a size that fits the cache.
    /// </param>
    public Partition(
        Kernel kernel, IReadOnlyList<Site> sites, int[][] halos, int? wanted, ulong seed, Workspace workspace)
    {
        (this.kernel, this.sites, this.workspace) = (kernel, sites, workspace);
        this.halos = new int[halos.Length][];
        workspace.Pool.For(halos.Length, (_, site) =>
            this.halos[site] = Array.ConvertAll(halos[site], kernel.NumberOf));

        int count = kernel.Vertices.Length;
        int size = wanted is { } q ? (int)((count + (long)q - 1) / q) : Math.Clamp(count / 64, 256, 1024);
        int district = size * (((DistrictVertices - 1) / size) + 1);
        (lineUp, places, Assignment) = (LineUp(), new int[count], new int[count]);
        workspace.Pool.ForRanges(count, district, (_, from, to) =>
        {
            lineUp.AsSpan(from..to).Sort();
            for (int place = from; place < to; place++)
            {
                places[lineUp[place]] = place;
            }
        });

        var seeds = Enumerable.Range(0, sites.Count).ToLookup(site => places[MembersOf(site)[0]] / district);
        var found = new int[((count - 1) / district) + 1][][];
        workspace.Pool.ForRanges(count, district, (_, from, to) => found[from / district] = GroupsOf(
            from, to, size, seeds[from / district], ((Swaps - 1) / found.Length) + 1, Rng.Derive(seed, from)));
        groups = [.. found.SelectMany(inDistrict => inDistrict)];
        workspace.Pool.For(groups.Length, (_, group) => Array.ForEach(groups[group], v => Assignment[v] = group));
    }

    public int Count => groups.Length;

    /// <summary>The group of each of the kernel's vertices.</summary>
    public int[] Assignment { get; }

    /// <summary>
    /// The units of work: each group that has a site, with the halos of its sites. A group whose halos would
    /// outgrow the cache becomes several tiles. Vertices are numbers in the kernel.
    /// </summary>
    public List<(int[] Vertices, Site[] Sites)> Tiles()
    {
        var owners = new int[sites.Count];
        workspace.Pool.For(sites.Count, (_, site) =>
            owners[site] = MembersOf(site).CountBy(v => Assignment[v]).MaxBy(pair => pair.Value).Key);
        var owned = Enumerable.Range(0, sites.Count).GroupBy(site => owners[site]).ToArray();
        var tiles = new List<(int[], Site[])>[owned.Length];
        workspace.Pool.For(owned.Length, (_, index) => tiles[index] = TilesOf(owned[index].Key, owned[index]));
        return [.. tiles.SelectMany(ofGroup => ofGroup)];
    }

    private int[] MembersOf(int site) => Array.ConvertAll(sites[site].Members, kernel.NumberOf);

    /// <summary>
    /// The vertices in the order in which the halos meet them, which keeps each site's new ones together.
    /// </summary>
    private int[] LineUp()
    {
        var met = new bool[kernel.Vertices.Length];
        var order = new int[met.Length + 1];
        int count = 0;
        foreach (int[] halo in halos.Append([.. Enumerable.Range(0, met.Length)]))
        {
            foreach (int v in halo)
            {
                order[count] = v;
                count += met[v] ? 0 : 1;
                met[v] = true;
            }
        }

        return order;
    }

    /// <summary>
    /// GP_str on the subgraph of one district, starting from the members that these sites have there.
    /// </summary>
    private int[][] GroupsOf(int from, int to, int size, IEnumerable<int> starts, int swaps, ulong seed)
    {
        int[] vertices = lineUp[from..to];
        using var inside = Sieve.NewSet(places.Length, workspace);
        Array.ForEach(vertices, v => Bitset.Add(inside.Span, v));
        using var offsets = workspace.Allocate<long>(vertices.Length + 1L);
        using var entries = workspace.Allocate<int>(
            vertices.Sum(v => (long)Math.Min(kernel.Graph.Degree(v), vertices.Length)));
        var row = new int[vertices.Max(kernel.Graph.Degree) + Sieve.Slack];
        for (int v = 0; v < vertices.Length; v++)
        {
            Span<int> kept =
                entries.Slice(offsets[v], Sieve.Keep(kernel.Graph.Neighbours(vertices[v]), inside.Raw(), row));
            offsets[v + 1] = offsets[v] + kept.Length;
            for (int at = 0; at < kept.Length; at++)
            {
                kept[at] = places[row[at]] - from;
            }
        }

        var rng = new Rng(seed);
        var grown = new StructuralGroups(new Csr(offsets, entries), size);
        grown.Cover(starts.Select(site => MembersOf(site)
            .Where(v => Bitset.Contains(inside.Span, v)).Select(v => places[v] - from).ToArray()), ref rng);
        grown.Update(ref rng, [], swaps);
        return [.. Enumerable.Range(0, grown.Count)
            .Select(group => grown.Members(group).Select(v => vertices[v]).ToArray())];
    }

    private List<(int[], Site[])> TilesOf(int group, IEnumerable<int> owned)
    {
        List<(int[], Site[])> tiles = [];
        List<Site> dealt = [];
        var tile = new VertexTable();
        tile.Reset(groups[group].Length <= TileVertices / 2 ? groups[group] : []);
        foreach (int site in owned)
        {
            if (tile.Count + halos[site].Length > TileVertices)
            {
                Close();
                tile.Reset(0);
            }

            Array.ForEach(halos[site], v => tile.Add(v));
            dealt.Add(sites[site] with { Members = Array.ConvertAll(MembersOf(site), tile.IndexOf) });
        }

        Close();
        return tiles;

        void Close()
        {
            if (dealt.Count > 0)
            {
                tiles.Add((tile.Vertices.ToArray(), [.. dealt]));
                dealt.Clear();
            }
        }
    }
}
