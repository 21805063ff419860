using QCStream.Graphs;
using QCStream.Search.Partitioning;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// A view's matrix with some ideal outsiders, which are adjacent to all but its first vertex. More edges never
/// disqualify a set, so they stand in for any real vertices that are no neighbours of the first.
/// </summary>
internal sealed class RelaxedMatrix
{
    private ulong[] buffer = [];

    /// <summary>The rows of a connected view, and then those of the ideals. Valid until the next call.</summary>
    public ReadOnlySpan<ulong> Of(InducedMatrix<RegionRows> view, int ideals)
    {
        int count = view.Count + ideals, words = Subgraph.WordsFor(count);
        buffer = buffer.Length >= count * words ? buffer : new ulong[64 * words * words];
        Span<ulong> rows = buffer.AsSpan(0, count * words);
        rows.Clear();
        for (int v = 0; v < view.Count; v++)
        {
            view.Row(v).CopyTo(rows[(v * words)..]);
        }

        for (int ideal = view.Count; ideal < count; ideal++)
        {
            for (int v = 1; v < ideal; v++)
            {
                Bitset.Add(rows[(ideal * words)..], v);
                Bitset.Add(rows[(v * words)..], ideal);
            }
        }

        return rows;
    }
}
