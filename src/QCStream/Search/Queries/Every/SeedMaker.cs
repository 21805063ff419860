using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Partitioning;
using QCStream.Search.Peeling;

namespace QCStream.Search.Queries.Every;

/// <summary>Makes an anchor's seed among the free vertices. One instance serves one thread.</summary>
internal sealed class SeedMaker(RegionGraph graph, Model model, Claims.Draft claims, InducedMatrix<RegionRows> view)
{
    private readonly MatrixPeel peel = new(model);
    private readonly int[] vertices = new int[ListTuning.MostSeedVertices];
    private readonly ulong[] set = new ulong[Subgraph.WordsFor(ListTuning.MostSeedVertices)];
    private int count;

    /// <summary>Takes up an anchor, and returns how many vertices its seed is made from, itself included.</summary>
    public int Gather(int anchor)
    {
        ReadOnlySpan<int> later = graph.Later(anchor);
        int kept = claims.CopyFree(later[..Math.Min(later.Length, vertices.Length - 1)], vertices);
        graph.PrefetchRows(vertices.AsSpan(0, kept));

        // Last, so that a peel, which takes the first among equals, never removes it.
        vertices[kept] = anchor;
        return count = kept + 1;
    }

    /// <summary>
    /// The seed, valid until the next call; empty if it has fewer than <paramref name="least"/> members.
    /// </summary>
    public ReadOnlySpan<int> Peel(int least)
    {
        view.Reset(vertices.AsSpan(0, count));
        if (view.Connect() < model.ImpliedEdges(least))
        {
            return [];
        }

        Span<ulong> members = set.AsSpan(0, view.Words);
        members.Fill(ulong.MaxValue);
        members[^1] >>= -count & 63;
        if (peel.Run(view.Rows, members, least) < least)
        {
            return [];
        }

        int size = 0;
        foreach (int v in new SetBits(members))
        {
            vertices[size++] = view.Vertices[v];
        }

        return vertices.AsSpan(0, size);
    }
}
