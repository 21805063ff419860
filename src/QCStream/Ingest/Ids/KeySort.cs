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

    /// <summary>Each part of a long range has its own counts, which one thread sums.</summary>
    private const int ItemsPerPart = 1 << 14, MostParts = 128;

    /// <param name="labels">For strings: what the items' values point into.</param>
    public static void Sort(RawSpan<SortItem> items, LabelCopies? labels, Workspace workspace, CancellationToken cancel)
    {
        long count = items.Length;
        using var spare = workspace.Allocate<SortItem>(count + 1);
        var sort = new KeySort(items, spare.Raw(), labels);

        // All workers split a long range together, until there are enough short ones to have one each.
        long share = Math.Max(ItemsPerPart, count / (4 * workspace.Threads));
        Stack<Range> pending = new([new Range(0, count, 0)]);
        List<Range> shortOnes = [];
        while (pending.TryPop(out Range range))
        {
            cancel.ThrowIfCancellationRequested();
            if (range.Count > share)
            {
                sort.SplitTogether(range, pending, workspace.Pool);
            }
            else
            {
                shortOnes.Add(range);
            }
        }

        workspace.Pool.For(shortOnes.Count, (_, index) =>
        {
            cancel.ThrowIfCancellationRequested();
            for (Stack<Range> ranges = new([shortOnes[index]]); ranges.TryPop(out Range range);)
            {
                sort.Split(range, ranges);
            }
        });
    }

    [SkipLocalsInit]
    private void Split(Range range, Stack<Range> pending)
    {
        ulong differing = range.Count <= LongestInserted ? 0 : Differing(range, items[range.Start].Key);
        if (differing == 0)
        {
            Finish(range, pending);
            return;
        }

        Digit digit = DigitFor(range, differing);
        Span<long> next = (stackalloc long[1 << MostBits])[..(digit.Mask + 1)];
        next.Clear();
        CopyAndCount(range, digit, next);
        for (long value = 0, total = range.Start; value < next.Length; value++)
        {
            (next[(int)value], total) = (total, total + next[(int)value]);
        }

        Scatter(range, digit, next);
        HandOn(range, next, pending);
    }

    private void SplitTogether(Range range, Stack<Range> pending, WorkerPool pool)
    {
        int count = (int)Math.Min(MostParts, range.Count / ItemsPerPart);
        long Start(long part) => range.Start + (range.Count * part / count);
        Range Part(int part) => new(Start(part), Start(part + 1) - Start(part), range.Depth);
        ulong differing = 0, first = items[range.Start].Key;
        pool.For(count, (_, part) => Interlocked.Or(ref differing, Differing(Part(part), first)));
        if (differing == 0)
        {
            if (GoesOn(first))
            {
                pool.For(count, (_, part) => LoadNextKeys(Part(part)));
                pending.Push(range with { Depth = range.Depth + 8 });
            }

            return;
        }

        Digit digit = DigitFor(range, differing);
        long[][] next = [.. Enumerable.Range(0, count).Select(_ => new long[digit.Mask + 1])];
        pool.For(count, (_, part) => CopyAndCount(Part(part), digit, next[part]));
        for (long value = 0, total = range.Start; value <= digit.Mask; value++)
        {
            foreach (long[] places in next)
            {
                (places[value], total) = (total, total + places[value]);
            }
        }

        pool.For(count, (_, part) => Scatter(Part(part), digit, next[part]));
        HandOn(range, next[^1], pending);
    }

    private ulong Differing(Range range, ulong key)
    {
        RawSpan<SortItem> first = items.Slice(range.Start, range.Count);
        ulong differing = 0;
        for (long i = 0; i < first.Length; i++)
        {
            differing |= first[i].Key ^ key;
        }

        return differing;
    }

    /// <summary>Text uses few of the values of a byte, so its digits are wider.</summary>
    private Digit DigitFor(Range range, ulong differing)
    {
        int bits = Math.Min(MostBits, BitOperations.Log2((ulong)range.Count) + (labels is null ? -1 : 1));
        return new Digit(Math.Max(0, BitOperations.Log2(differing) + 1 - bits), (1 << bits) - 1);
    }

    private void CopyAndCount(Range range, Digit digit, Span<long> counts)
    {
        RawSpan<SortItem> first = items.Slice(range.Start, range.Count), copy = spare.Slice(range.Start, range.Count);
        for (long i = 0; i < first.Length; i++)
        {
            copy[i] = first[i];
            counts[digit.Of(first[i])]++;
        }
    }

    private void Scatter(Range range, Digit digit, Span<long> next)
    {
        RawSpan<SortItem> copy = spare.Slice(range.Start, range.Count), all = items;
        for (long i = 0; i < copy.Length; i++)
        {
            all[next[digit.Of(copy[i])]++] = copy[i];
        }
    }

    /// <param name="ends">Where the items of each value of the digit end.</param>
    private void HandOn(Range range, ReadOnlySpan<long> ends, Stack<Range> pending)
    {
        long start = range.Start;
        foreach (long end in ends)
        {
            var part = new Range(start, end - start, range.Depth);
            if (part.Count > LongestInserted)
            {
                pending.Push(part);
            }
            else if (part.Count > 1)
            {
                Finish(part, pending);
            }

            start = end;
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

        for (long start = 0, end = 1; labels is not null && end <= range.Count; end++)
        {
            if (end < range.Count && first[end].Key == first[start].Key)
            {
                continue;
            }

            if (end - start > 1 && GoesOn(first[start].Key))
            {
                var tied = new Range(range.Start + start, end - start, range.Depth);
                LoadNextKeys(tied);
                pending.Push(tied with { Depth = range.Depth + 8 });
            }

            start = end;
        }
    }

    /// <summary>Whether strings with this key may have further bytes.</summary>
    private bool GoesOn(ulong key) => labels is not null && (byte)key != 0;

    private void LoadNextKeys(Range range)
    {
        RawSpan<SortItem> tied = items.Slice(range.Start, range.Count);
        LabelCopies strings = labels!.Value;
        for (long i = 0; i < tied.Length; i++)
        {
            strings.Prefetch(tied[Math.Min(i + 32, tied.Length - 1)].Value, range.Depth + 8);
            tied[i] = tied[i] with { Key = strings.KeyOf(tied[i].Value, range.Depth + 8) };
        }
    }

    private readonly record struct Range(long Start, long Count, int Depth);

    private readonly record struct Digit(int Shift, int Mask)
    {
        public int Of(in SortItem item) => (int)(item.Key >> Shift) & Mask;
    }
}
