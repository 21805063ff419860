using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Branching;
using QCStream.Search.Proofs.Decomposition;
using static QCStream.Search.Proofs.Basics.Tuning.Edges;

namespace QCStream.Search.Proofs.Edges;

/// <summary>
/// The dense sets of one size that have their core in a region, and weak members outside it. With w outsiders, such a
/// set has at most the edges of the densest part of the region, plus the links of the w best linked outsiders, plus all
/// edges among them.
/// </summary>
internal sealed class Padding
{
    private readonly ProofState proof;
    private readonly Subgraph region;
    private readonly Boundary around;
    private readonly int[] bestLinks;
    private readonly int size;

    // The numbers of outsiders that the count allows, each with the edges that it has to spare.
    private readonly List<(int Weak, long Spare)> splits = [];

    public Padding(ProofState proof, int[] vertices, int size, int leastInside)
    {
        (this.proof, this.size, region) = (proof, size, proof.Induce(vertices));
        around = new Boundary(proof, vertices);
        bestLinks = [.. around.Outsiders().Take(size + 1).Select(outsider => outsider.Links)];
        long[] inside = MostEdges(region);
        proof.Ticks += Cost.RegionTable(region.Count);
        long linked = 0;
        for (int weak = 0; size - weak >= leastInside; linked += LinksOf(weak++))
        {
            long spare = size - weak > region.Count ? -1
                : inside[size - weak] + linked + Model.Pairs(weak) - proof.Model.MinEdges(size);
            if (spare >= 0)
            {
                splits.Add((weak, spare));
            }
        }
    }

    /// <summary>
    /// Lists of vertices, the first few of each being members, of which one holds a solution if there is any; or null
    /// if they would be too loose to search.
    /// </summary>
    public List<(int[] Vertices, int Members)>? Cases()
    {
        List<(int[], int)> cases = splits is [(0, _), ..] ? [(region.Vertices, 0)] : [];
        var padded = splits.FindAll(split => split.Weak > 0);
        if (!around.IsComplete || (cases.Count > 0 && region.Count > size + RegionSlack + (size / RegionSlackShare)))
        {
            return null;
        }

        if (padded.Count == 0)
        {
            return cases;
        }

        // A vertex of the region with as many inner neighbours as the weakest outsider could have can take its place.
        // So in a solution with the fewest outsiders, either there are none, or all such vertices are members.
        int misses = padded.Min(split => size - split.Weak - (LinksOf(split.Weak - 1) + split.Weak - 1));
        var forced = Enumerable.Range(0, region.Count)
            .ToLookup(v => region.Count - 1 - region.Degree(v) <= misses, v => region.Vertices[v]);
        long links = padded.Min(split => LinksOf(split.Weak - 1) - split.Spare);
        IEnumerable<int> weak = links > 0
            ? around.Outsiders().TakeWhile(outsider => outsider.Links >= links).Select(outsider => outsider.Vertex)
            : Enumerable.Range(0, proof.Graph.VertexCount).Except(region.Vertices);
        int[] vertices = [.. forced[true].Concat(forced[false]).Concat(weak).Take(Brancher.MaxVertices + 1)];
        int members = forced[true].Count();
        return members >= size ? cases
            : 2 * members < size || vertices.Length > Brancher.MaxVertices ? null
            : [.. cases, (vertices, members)];
    }

    /// <summary>For each size, a bound on the edges of a subset: by the order of peeling, and by degrees.</summary>
    internal static long[] MostEdges(Subgraph graph)
    {
        int[] degrees = [.. Enumerable.Range(0, graph.Count).Select(graph.Degree)];
        int[] descending = [.. degrees.OrderDescending()], later = new int[graph.Count];
        for (int step = 0; step < later.Length; step++)
        {
            int v = Array.IndexOf(degrees, later[step] = degrees.Min());
            degrees[v] = int.MaxValue;
            foreach (int u in new SetBits(graph.Row(v)))
            {
                degrees[u]--;
            }
        }

        // The i-th member from the end of the order has at most i later ones, so a table finds the best choice.
        var most = new long[graph.Count + 1];
        for (int seen = 0; seen < later.Length; seen++)
        {
            for (int taken = seen; taken >= 0; taken--)
            {
                most[taken + 1] = Math.Max(most[taken + 1], most[taken] + Math.Min(taken, later[^(seen + 1)]));
            }
        }

        for (int size = 1; size < most.Length; size++)
        {
            most[size] = Math.Min(most[size], descending.Take(size).Sum(degree => Math.Min(degree, size - 1)) / 2);
        }

        return most;
    }

    private int LinksOf(int place) => bestLinks.ElementAtOrDefault(place);
}
