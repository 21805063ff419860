using QCStream.Graphs;
using QCStream.Search.Partitioning;
using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// Peels an anchor's neighbours by triangles. Two adjacent ones can both be members only if they have enough neighbours
/// in common with the anchor, so other edges do not count towards a member's degree. Where hubs are many, this leaves
/// few of the lists that the second hop must read. One instance serves one thread.
/// </summary>
internal sealed class TrussPeel
{
    private ulong[] rows = [], linked = [];
    private int words, count;

    /// <summary>Of the last run.</summary>
    public long Ticks { get; private set; }

    /// <summary>Writes the neighbours that may be members, in their order, and counts them.</summary>
    /// <param name="matrix">Connected: the anchor, and then its neighbours. It stays as it is.</param>
    /// <param name="degree">The neighbours that such a member shares with the anchor.</param>
    /// <param name="common">Those that two adjacent ones share with it.</param>
    public int Run(InducedMatrix<OrientedRows> matrix, int degree, int common, Span<int> kept)
    {
        Load(matrix);

        // Every row holds the anchor, so each count is one too high.
        Ticks = 0;
        for (bool hasChanged = true; hasChanged;)
        {
            hasChanged = false;
            for (int v = matrix.Count - 1; v > 0; v--)
            {
                int links = Bitset.Count(Row(v));
                Ticks += (links + 1) * Cost.Row(words);
                foreach (int u in new SetBits(Row(v)))
                {
                    if (u > 0 && (links <= degree || (u < v && Bitset.CountCommon(Row(u), Row(v)) <= common)))
                    {
                        Bitset.Remove(Row(u), v);
                        Bitset.Remove(Row(v), u);
                        (links, hasChanged) = (links - 1, true);
                    }
                }
            }
        }

        int left = 0;
        for (int v = 1; v < matrix.Count; v++)
        {
            if (Bitset.Count(Row(v)) > degree)
            {
                kept[left++] = matrix.Vertices[v];
            }
        }

        return left;
    }

    /// <summary>Copies the rows of an anchor and its neighbours.</summary>
    public void Load(InducedMatrix<OrientedRows> matrix)
    {
        (words, count) = (matrix.Words, matrix.Count);
        rows = rows.Length >= matrix.Rows.Length ? rows : new ulong[2 * matrix.Rows.Length];
        linked = linked.Length >= words ? linked : new ulong[2 * words];
        matrix.Rows.CopyTo(rows);
    }

    /// <summary>
    /// Whether an outsider has so many of the loaded neighbours as its own, each adjacent to so many of the others.
    /// </summary>
    /// <param name="matrix">Begins with the loaded vertices.</param>
    public bool Supports(InducedMatrix<OrientedRows> matrix, OrientedGraph graph, int outsider, int links, int degree)
    {
        Span<ulong> own = linked.AsSpan(0, words);
        own.Clear();
        Mark(matrix.NumbersIn(graph.Later(outsider)), own);
        Mark(matrix.NumbersIn(graph.Earlier(outsider)), own);
        foreach (int v in new SetBits(own))
        {
            links -= Bitset.CountCommon(Row(v), own) >= degree ? 1 : 0;
        }

        return links <= 0;
    }

    private Span<ulong> Row(int v) => rows.AsSpan(v * words, words);

    private void Mark(ReadOnlySpan<int> numbers, Span<ulong> set)
    {
        foreach (int v in numbers)
        {
            if (v > 0 && v < count)
            {
                Bitset.Add(set, v);
            }
        }
    }
}
