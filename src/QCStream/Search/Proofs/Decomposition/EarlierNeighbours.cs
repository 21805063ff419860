using System.Runtime.CompilerServices;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using static QCStream.Search.Proofs.Basics.Tuning.Rounds;

namespace QCStream.Search.Proofs.Decomposition;

/// <summary>The transpose of <see cref="LaterNeighbours"/>: for each depth, its neighbours of higher depth.</summary>
internal sealed class EarlierNeighbours(int count, Workspace workspace) : IDisposable
{
    /// <summary>A stripe's rows come in runs of 16, which share a cache line of lengths.</summary>
    private const int RunBits = 4;

    /// <summary>The rows whose places one item works out.</summary>
    private const int PlacedRows = 1 << 14;

    private readonly NativeArray<long> starts = workspace.Allocate<long>(count + 1L);
    private readonly NativeArray<int> lengths = workspace.Allocate<int>(count);
    private NativeArray<int> entries = new(0);

    /// <summary>Ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Of(int depth) => entries.Slice(starts[depth], lengths[depth]);

    /// <summary>
    /// Builds the lists in two passes, and yields the entries of each slice that it has read. Blocks of a slice first
    /// sort their entries by the stripe of rows that they name, so that each stripe can then be written by one thread.
    /// </summary>
    public IEnumerable<long> Transpose(LaterNeighbours source)
    {
        var slices = RowSlice.Cut(count, depth => source.Of(depth).Length);
        using var pairs = workspace.Allocate<(int Row, int Entry)>(slices.Max(slice => slice.Entries));
        entries = workspace.Allocate<int>(slices.Sum(slice => slice.Entries));
        workspace.Pool.Touch(pairs.Pages(0, pairs.Length), entries.Pages(0, entries.Length));
        var ends = new int[SliceItems * (Stripes + 1)];
        foreach (bool writing in (bool[])[false, true])
        {
            if (writing)
            {
                Place();
            }

            foreach (var (from, to, length) in slices)
            {
                int blocks = (int)Math.Clamp(length / LeastItemEntries, 1, SliceItems);
                int BlockStart(int block) => from + (int)((long)(to - from) * block / blocks);
                for (int block = 0, at = 0, depth = from; block < blocks; block++)
                {
                    for (ends[block * (Stripes + 1)] = at; depth < BlockStart(block + 1); depth++)
                    {
                        at += source.Of(depth).Length;
                    }
                }

                // One slice is still sorted from the counting.
                workspace.Pool.For(writing && slices.Count == 1 ? 0 : blocks, (_, block) => SortByStripe(
                    source, BlockStart(block), BlockStart(block + 1), pairs.Span,
                    ends.AsSpan(block * (Stripes + 1), Stripes + 1)));
                workspace.Pool.For(Stripes, (_, stripe) =>
                {
                    for (int at = stripe; at < blocks * (Stripes + 1); at += Stripes + 1)
                    {
                        Append(pairs.Span[ends[at]..ends[at + 1]], writing);
                    }
                });
                yield return length;
            }
        }
    }

    public void Dispose()
    {
        starts.Dispose();
        lengths.Dispose();
        entries.Dispose();
    }

    /// <summary>Makes the starts the prefix sums of the lengths, and clears those.</summary>
    private void Place()
    {
        workspace.Pool.ForRanges(count, PlacedRows, (_, from, to) =>
        {
            foreach (int length in lengths.Span[from..to])
            {
                starts[to] += length;
            }
        });
        for (long from = 0; from < count; from += PlacedRows)
        {
            starts[Math.Min(count, from + PlacedRows)] += starts[from];
        }

        workspace.Pool.ForRanges(count, PlacedRows, (_, from, to) =>
        {
            for (int depth = from; depth < to - 1; depth++)
            {
                starts[depth + 1] = starts[depth] + lengths[depth];
            }

            lengths.Span[from..to].Clear();
        });
    }

    private static int StripeOf(int depth) => (depth >> RunBits) & (Stripes - 1);

    /// <summary>
    /// A counting sort, from the first of the bounds on. Leaves the end of each stripe in the others.
    /// </summary>
    private static void SortByStripe(LaterNeighbours source, int from, int to, Span<(int, int)> pairs, Span<int> bounds)
    {
        Span<int> next = stackalloc int[Stripes];
        for (int depth = from; depth < to; depth++)
        {
            foreach (int u in source.Of(depth))
            {
                next[StripeOf(u)]++;
            }
        }

        for (int stripe = 0; stripe < Stripes; stripe++)
        {
            (next[stripe], bounds[stripe + 1]) = (bounds[stripe], bounds[stripe] + next[stripe]);
        }

        for (int depth = from; depth < to; depth++)
        {
            foreach (int u in source.Of(depth))
            {
                pairs[next[StripeOf(u)]++] = (u, depth);
            }
        }
    }

    private void Append(ReadOnlySpan<(int Row, int Entry)> pairs, bool writing)
    {
        Span<int> filled = lengths.Span;
        foreach (var (row, entry) in pairs)
        {
            int at = filled[row]++;
            if (writing)
            {
                entries[starts[row] + at] = entry;
            }
        }
    }
}
