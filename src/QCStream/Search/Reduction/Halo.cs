using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Search.Reduction;

/// <summary>
/// Finds a site's best-connected outsiders on the whole graph, whatever group they fall in, so that no boundary
/// hides a community. Ties go to the higher core. One instance serves one thread.
/// </summary>
internal sealed class Halo(Csr graph, Cores cores, Fraction overlap, NativeArray<int> claims)
{
    private const int MaxHops = 3;

    private readonly Frontier frontier = new(graph);
    private readonly VertexTable found = new();
    private readonly PriorityQueue<int, long> best = new();

    /// <summary>The site's members and their halo.</summary>
    public int[] Around(Site site)
    {
        frontier.Reset(site.Members);
        found.Reset(site.Members);
        AddBest((int)overlap.Floor(site.Members.Length), site.Bar, claimed: true);
        int wanted = Math.Min(Subgraph.MaxVertices, found.Count + site.Reach);

        // A small set in a sparse region has few neighbours, and its community may lie a hop or two further.
        for (int hop = 0, next = found.Count; hop < MaxHops && found.Count < wanted; hop++)
        {
            for (; next < found.Count && frontier.Known.Length < 4 * wanted; next++)
            {
                if (graph.Degree(found.Vertices[next]) <= wanted)
                {
                    frontier.Add(found.Vertices[next]);
                }
            }

            AddBest(wanted - found.Count, site.Bar, claimed: false);
        }

        foreach (int hub in frontier.Hubs)
        {
            ReadOnlySpan<int> neighbours = graph.Neighbours(hub);
            for (int at = 0; at < neighbours.Length && found.Count < wanted; at++)
            {
                if (claims[neighbours[at]] <= site.Bar)
                {
                    found.Add(neighbours[at]);
                }
            }
        }

        return found.Vertices[..Math.Min(found.Count, Subgraph.MaxVertices)].ToArray();
    }

    private void AddBest(int count, int bar, bool claimed)
    {
        best.Clear();
        ReadOnlySpan<int> links = count > 0 ? frontier.Links : [];
        long weakest = 0;
        for (int index = 0; index < links.Length; index++)
        {
            if (links[index] < weakest >> 47)
            {
                continue;
            }

            int v = frontier.Known[index];
            long key = ((long)links[index] << 47) | ((long)Math.Min(cores.Core[v], ushort.MaxValue) << 31) | (uint)v;
            if (key > weakest && (claims[v] > bar) == claimed && found.IndexOf(v) < 0)
            {
                best.Enqueue(v, key);
                if (best.Count > count)
                {
                    best.Dequeue();
                    best.TryPeek(out _, out weakest);
                }
            }
        }

        foreach (var (v, _) in best.UnorderedItems)
        {
            found.Add(v);
        }
    }
}
