using System.Numerics;
using System.Runtime.CompilerServices;
using QCStream.Runtime;

namespace QCStream.Ingest.Ids;

internal readonly record struct SortItem(ulong Key, ulong Value);

/// <summary>
/// A parallel radix sort from the highest bits down, which skips the bits that a range shares. Strings are sorted
/// eight bytes at a time: a range whose keys all tie loads the next eight.
/// </summary>
internal sealed class KeySort(RawSpan<SortItem> items, RawSpan<SortItem> spare, LabelCopies? labels)
{
    private const int MostBits = 11;
    private const int LongestInserted = 24;

    /// <param name="labels">For strings: what the items' values point into.</param>
    public static void Sort(RawSpan<SortItem> items, LabelCopies? labels, Workspace workspace, CancellationToken cancel)
    {
        long count = items.Length;
        using var spare = workspace.Allocate<SortItem>(count + 1);
        var sort = new KeySort(items, spare.Raw(), labels);

        // Each round splits the long ranges once, until there are enough for all workers.
        long share = Math.Max(1 << 14, count / (4 * workspace.Threads));
        for (List<Range> round = [new(0, count, 0)]; round.Count > 0;)
        {
            var pending = new Stack<Range>[round.Count];
            workspace.Pool.For(round.Count, (_, index) =>
            {
                cancel.ThrowIfCancellationRequested();
                Stack<Range> ranges = pending[index] = [];
                sort.Split(round[index], ranges);
                while (round[index].Count <= share && ranges.TryPop(out Range range))
                {
                    sort.Split(range, ranges);
                }
            });
            round = [.. pending.SelectMany(ranges => ranges)];
        }
    }

    [SkipLocalsInit]
    private void Split(Range range, Stack<Range> pending)
    {
        RawSpan<SortItem> first = items.Slice(range.Start, range.Count), copy = spare.Slice(range.Start, range.Count);
        ulong differing = 0;
        for (long i = 1; i < range.Count; i++)
        {
            differing |= first[i].Key ^ first[0].Key;
        }

        if (differing == 0 || range.Count <= LongestInserted)
        {
            Finish(range, pending);
            return;
        }

        // Text uses few of the values of a byte, so its digits are wider.
        int bits = Math.Min(MostBits, BitOperations.Log2((ulong)range.Count) + (labels is null ? -1 : 1));
        int shift = Math.Max(0, BitOperations.Log2(differing) + 1 - bits), mask = (1 << bits) - 1;
        var next = RawSpan.OnStack<long>(stackalloc long[1 << MostBits]);
        next.Span(0, mask + 1).Clear();
        for (long i = 0; i < range.Count; i++)
        {
            copy[i] = first[i];
            next[(int)(first[i].Key >> shift) & mask]++;
        }

        for (long digit = 0, total = 0; digit <= mask; digit++)
        {
            (next[digit], total) = (total, total + next[digit]);
        }

        for (long i = 0; i < range.Count; i++)
        {
            first[next[(int)(copy[i].Key >> shift) & mask]++] = copy[i];
        }

        for (long digit = 0, start = 0; digit <= mask; start = next[digit++])
        {
            var part = new Range(range.Start + start, next[digit] - start, range.Depth);
            if (part.Count > LongestInserted)
            {
                pending.Push(part);
            }
            else if (part.Count > 1)
            {
                Finish(part, pending);
            }
        }
    }

    /// <summary>Sorts a short or tied range by insertion, and hands on the strings that still tie.</summary>
    private void Finish(Range range, Stack<Range> pending)
    {
        RawSpan<SortItem> first = items.Slice(range.Start, range.Count);
        for (long i = 1; i < range.Count; i++)
        {
            SortItem item = first[i];
            long place = i;
            for (; place > 0 && first[place - 1].Key > item.Key; place--)
            {
                first[place] = first[place - 1];
            }

            first[place] = item;
        }

        for (long start = 0, end = 1; labels is { } strings && end <= range.Count; end++)
        {
            if (end < range.Count && first[end].Key == first[start].Key)
            {
                continue;
            }

            if (end - start > 1 && (byte)first[start].Key != 0)
            {
                for (long i = start; i < end; i++)
                {
                    strings.Prefetch(first[Math.Min(i + 32, end - 1)].Value, range.Depth + 8);
                    first[i] = first[i] with { Key = strings.KeyOf(first[i].Value, range.Depth + 8) };
                }

                pending.Push(new Range(range.Start + start, end - start, range.Depth + 8));
            }

            start = end;
        }
    }

    private readonly record struct Range(long Start, long Count, int Depth);
}
