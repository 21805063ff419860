using QCStream.Graphs;
using QCStream.Search.Partitioning;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// A matrix with some added outsiders that are adjacent to all but its first vertex. More edges never disqualify a set,
/// so they stand in for any real vertices that are no neighbours of the first.
/// </summary>
internal sealed class RelaxedMatrix
{
    private ulong[] buffer = [];

    /// <summary>The rows of a filled matrix, and then those of the outsiders. Valid until the next call.</summary>
    public ReadOnlySpan<ulong> Of(InducedMatrix<OrientedRows> matrix, int outsiders)
    {
        int count = matrix.Count + outsiders, words = Subgraph.WordsFor(count);
        buffer = buffer.Length >= count * words ? buffer : new ulong[64 * words * words];
        Span<ulong> rows = buffer.AsSpan(0, count * words);
        rows.Clear();
        for (int v = 0; v < matrix.Count; v++)
        {
            matrix.Row(v).CopyTo(rows[(v * words)..]);
        }

        for (int outsider = matrix.Count; outsider < count; outsider++)
        {
            for (int v = 1; v < outsider; v++)
            {
                Bitset.Add(rows[(outsider * words)..], v);
                Bitset.Add(rows[(v * words)..], outsider);
            }
        }

        return rows;
    }
}
