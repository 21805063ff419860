using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Peeling;

namespace QCStream.Search.Seeding;

/// <summary>What does not depend on the kind of rows.</summary>
internal static class SeedMaker
{
    /// <summary>A seed's matrix stays within 2 MiB.</summary>
    public const int MostVertices = 4096;
}

/// <summary>
/// Makes the seed of an anchor: the anchor and its later neighbours, peeled until they qualify. The member of a
/// community that was peeled first has most of the others among these. One instance serves one thread.
/// </summary>
internal sealed class SeedMaker<TRows>(TRows graph, Model model, InducedMatrix<TRows> view)
    where TRows : struct, IRows
{
    private readonly MatrixPeel peel = new(model);
    private readonly int[] vertices = new int[SeedMaker.MostVertices];
    private readonly ulong[] set = new ulong[Subgraph.WordsFor(SeedMaker.MostVertices)];
    private int count;

    /// <summary>What the seed is made from, but for the anchor.</summary>
    public ReadOnlySpan<int> Gathered => vertices.AsSpan(0, count - 1);

    /// <summary>About how many entries of lists a peel reads.</summary>
    public long Entries
    {
        get
        {
            const int Samples = 4;
            long entries = 0;
            for (int sample = 0; sample < Samples; sample++)
            {
                entries += graph.Later(vertices[count * sample / Samples]).Length;
            }

            return entries * count / Samples;
        }
    }

    /// <summary>Makes the seed from the anchor and just these of <see cref="Gathered"/>.</summary>
    public void Narrow(ReadOnlySpan<int> kept)
    {
        vertices[kept.Length] = vertices[count - 1];
        kept.CopyTo(vertices);
        count = kept.Length + 1;
    }

    /// <summary>Takes up an anchor, and returns how many vertices its seed is made from, itself included.</summary>
    /// <param name="taken">The vertices to leave out, or empty.</param>
    public int Gather(int anchor, ReadOnlySpan<ulong> taken)
    {
        ReadOnlySpan<int> later = graph.Later(anchor);
        int kept = 0;
        foreach (int v in later[..Math.Min(later.Length, vertices.Length - 1)])
        {
            vertices[kept] = v;
            kept += taken.IsEmpty ? 1 : (int)(~taken[v >> 6] >> v) & 1;
        }

        // Last, so that a peel, which takes the first among equals, never removes it.
        vertices[kept] = anchor;
        return count = kept + 1;
    }

    /// <summary>
    /// The seed, valid until the next call; empty if it has fewer than <paramref name="least"/> members.
    /// </summary>
    /// <param name="ceiling">The seed's size, or a ceiling on it where it is too small.</param>
    public ReadOnlySpan<int> Peel(int least, out int ceiling)
    {
        view.Reset(vertices.AsSpan(0, count));
        long edges = view.Connect();
        for (ceiling = Math.Min(count, least); ceiling > 2 && model.ImpliedEdges(ceiling) > edges;)
        {
            ceiling--;
        }

        Span<ulong> members = set.AsSpan(0, view.Words);
        members.Fill(ulong.MaxValue);
        members[^1] >>= -count & 63;
        if (ceiling < least || (ceiling = peel.Run(view.Rows, members, least)) < least)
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
