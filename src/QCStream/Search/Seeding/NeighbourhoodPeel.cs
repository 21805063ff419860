using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Peeling;

namespace QCStream.Search.Seeding;

/// <summary>
/// Makes the seed of an anchor: the anchor and its later neighbours, peeled until they qualify. The member of a
/// community that was peeled first has most of the others among these. One instance serves one thread.
/// </summary>
internal sealed class NeighbourhoodPeel(LaterNeighbours later, Model model)
{
    /// <summary>
    /// A score is the size times this, plus a grade for density: of equal seeds the denser may grow more.
    /// </summary>
    public const int Grades = 8;

    private readonly VertexFilter filter = new();
    private readonly VertexTable table = new();
    private readonly MatrixPeel peel = new(model);
    private readonly int[] neighbours = new int[later.Longest + 1];
    private readonly int[] passed = new int[later.Longest + LaterNeighbours.Padding];
    private readonly ulong[] set = new ulong[Subgraph.WordsFor(later.Longest + 1)];
    private ulong[] matrix = [];

    /// <summary>The score of a clique, or 0 for no vertices.</summary>
    public static int BestScore(int size) => size == 0 ? 0 : (size * Grades) + Grades - 1;

    /// <summary>The seed, in depths, if it has at least <paramref name="least"/> members.</summary>
    /// <param name="taken">Depths to leave out, or empty.</param>
    /// <param name="score">The seed's score, or a ceiling on it when there is none.</param>
    public int[]? Seed(int anchor, ReadOnlySpan<ulong> taken, int least, out int score)
    {
        int[]? seed = Peel(anchor, taken, least, out int size);
        long spare = seed is null ? 0 : Model.Pairs(size) - model.ImpliedEdges(size);
        long lacking = spare == 0 ? 0 : (Grades - 1) * (Model.Pairs(size) - peel.Edges) / spare;
        score = BestScore(size) - (int)lacking;
        return seed;
    }

    private int[]? Peel(int anchor, ReadOnlySpan<ulong> taken, int least, out int ceiling)
    {
        int count = 0;
        foreach (int u in later.Of(anchor))
        {
            later.PrefetchSlot(u);
            neighbours[count] = u;
            count += taken.IsEmpty || !Bitset.Contains(taken, u) ? 1 : 0;
        }

        ceiling = count + 1;
        if (ceiling < least)
        {
            return null;
        }

        // A first count with false positives spares most neighbourhoods of a sparse graph their matrix.
        ReadOnlySpan<int> around = neighbours.AsSpan(0, count);
        filter.Reset(around);
        ceiling = LargestWith(CountUpTo(around, model.ImpliedEdges(least)), least);
        if (ceiling < least)
        {
            return null;
        }

        Span<ulong> members = set.AsSpan(0, Subgraph.WordsFor(count + 1));
        Connect(around, members);
        neighbours[count] = anchor;
        ceiling = peel.Run(matrix, members, least);
        if (ceiling < least)
        {
            return null;
        }

        int size = 0;
        foreach (int index in new SetBits(members))
        {
            neighbours[size++] = neighbours[index];
        }

        return neighbours[..size];
    }

    /// <summary>
    /// The largest size up to the limit that this many edges among the neighbours, and the anchor's, allow.
    /// </summary>
    private int LargestWith(long edges, int limit)
    {
        int size = limit;
        while (size > 2 && model.ImpliedEdges(size) > edges + size - 1)
        {
            size--;
        }

        return size;
    }

    private long CountUpTo(ReadOnlySpan<int> around, long enough)
    {
        const int Ahead = 8;
        foreach (int u in around[..Math.Min(Ahead, around.Length)])
        {
            later.PrefetchList(u);
        }

        long edges = 0;
        for (int index = 0; index < around.Length && edges < enough; index++)
        {
            if (index + Ahead < around.Length)
            {
                later.PrefetchList(around[index + Ahead]);
            }

            edges += filter.Sift(later.Padded(around[index]), passed);
        }

        return edges;
    }

    /// <summary>Fills the matrix of the neighbours and, last, the anchor, and makes all of them members.</summary>
    private void Connect(ReadOnlySpan<int> around, Span<ulong> members)
    {
        int words = members.Length, anchor = around.Length;
        if (matrix.Length < (anchor + 1) * words)
        {
            matrix = new ulong[words * words * 64];
        }

        Span<ulong> rows = matrix.AsSpan(0, (anchor + 1) * words);
        rows.Clear();
        members.Clear();
        table.Reset(around);
        for (int v = 0; v < anchor; v++)
        {
            Span<ulong> row = rows.Slice(v * words, words);
            foreach (int depth in passed.AsSpan(0, filter.Sift(later.Padded(around[v]), passed)))
            {
                if (table.IndexOf(depth) is >= 0 and var u)
                {
                    Bitset.Add(row, u);
                    rows[(u * words) + (v >> 6)] |= 1UL << v;
                }
            }

            Bitset.Add(row, anchor);
            Bitset.Add(members, v);
        }

        members.CopyTo(rows[(anchor * words)..]);
        Bitset.Add(members, anchor);
    }
}
