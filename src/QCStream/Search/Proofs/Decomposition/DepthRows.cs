using System.Runtime.CompilerServices;
using QCStream.Runtime;
using static QCStream.Search.Proofs.Basics.Tuning.Rounds;

namespace QCStream.Search.Proofs.Decomposition;

/// <summary>A list of depths for each depth, in native memory.</summary>
internal sealed class DepthRows(int count, Workspace workspace) : IDisposable
{
    /// <summary>A stripe's rows come in runs of 16, which share a cache line of lengths.</summary>
    private const int RunBits = 4;

    /// <summary>The rows whose places one item works out.</summary>
    private const int PlacedRows = 1 << 14;

    private readonly NativeArray<long> starts = workspace.Allocate<long>(count + 1L);
    private NativeArray<int> entries = new(0);

    public NativeArray<int> Lengths { get; } = workspace.Allocate<int>(count);

    /// <summary>The room of all rows.</summary>
    public long Capacity => entries.Length;

    /// <summary>Cuts the rows into slices of about equal work, by their <see cref="Lengths"/>.</summary>
    public IEnumerable<(int From, int To, long Entries)> Slices()
    {
        for (int from = 0, to = 0; from < count; from = to)
        {
            long entries = 0;
            while (to < count && entries + ((long)EntriesPerRow * (to - from)) < SliceEntries)
            {
                entries += Lengths[to++];
            }

            yield return (from, to, entries + to - from);
        }
    }

    /// <summary>Makes room for rows of the <see cref="Lengths"/>, which start again from 0.</summary>
    public void Reserve()
    {
        Place();
        entries = workspace.AllocateTouched<int>(starts[count]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Row(int depth) => entries.Slice(starts[depth], Lengths[depth]);

    public Span<int> Room(int depth) => entries.Slice(starts[depth], (int)(starts[depth + 1] - starts[depth]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int depth)
    {
        entries.Prefetch(starts[depth]);
        entries.Prefetch(starts[depth] + 16);
    }

    /// <summary>
    /// Becomes the transpose of these rows, ascending, and yields the entries of each slice. Blocks of a slice first
    /// sort their entries by the stripe of rows that they name, so that each stripe can then be written by one thread.
    /// </summary>
    public IEnumerable<long> Transpose(DepthRows source)
    {
        var slices = source.Slices().ToList();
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
                        at += source.Lengths[depth];
                    }
                }

                // One slice is still sorted from the counting.
                workspace.Pool.For(writing && slices.Count == 1 ? 0 : blocks, (_, block) => source.SortByStripe(
                    BlockStart(block), BlockStart(block + 1), pairs.Span,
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
        Lengths.Dispose();
        entries.Dispose();
    }

    /// <summary>Each row gets one spare place, for the branch-free write past its end.</summary>
    private void Place()
    {
        workspace.Pool.ForRanges(count, PlacedRows, (_, from, to) =>
        {
            starts[to] = to - from;
            foreach (int length in Lengths.Span[from..to])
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
                starts[depth + 1] = starts[depth] + Lengths[depth] + 1;
            }

            Lengths.Span[from..to].Clear();
        });
    }

    private static int StripeOf(int depth) => (depth >> RunBits) & (Stripes - 1);

    /// <summary>
    /// A counting sort, from the first of the bounds on. Leaves the end of each stripe in the others.
    /// </summary>
    private void SortByStripe(int from, int to, Span<(int, int)> pairs, Span<int> bounds)
    {
        Span<int> next = stackalloc int[Stripes];
        for (int depth = from; depth < to; depth++)
        {
            foreach (int u in Row(depth))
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
            foreach (int u in Row(depth))
            {
                pairs[next[StripeOf(u)]++] = (u, depth);
            }
        }
    }

    private void Append(ReadOnlySpan<(int Row, int Entry)> pairs, bool writing)
    {
        Span<int> lengths = Lengths.Span;
        foreach (var (row, entry) in pairs)
        {
            int at = lengths[row]++;
            if (writing)
            {
                entries[starts[row] + at] = entry;
            }
        }
    }
}
