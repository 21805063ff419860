using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using QCStream.Ingest.Paging;
using QCStream.Runtime;

namespace QCStream.Ingest.Building;

/// <summary>Turns one bucket at a time into rows: a counting sort by source, then each row on its own.</summary>
internal sealed class BucketSorter(Buckets buckets, PageStore store, Workspace workspace, int worker)
    : IDisposable
{
    private readonly List<Page> pages = [];
    private NativeArray<long>? rowEnds;
    private NativeArray<uint>? targets, spare;

    /// <summary>Where each row ends in <see cref="Targets"/>.</summary>
    public RawSpan<long> RowEnds { get; private set; }

    public RawSpan<uint> Targets { get; private set; }

    /// <summary>The entries so far that were dropped for lack of their opposite: two for each such edge.</summary>
    public long OneWayEntries { get; private set; }

    /// <summary>Returns the number of distinct entries.</summary>
    public long Sort(int bucket, int rows)
    {
        pages.Clear();
        buckets.Collect(bucket, pages);
        RawSpan<long> ends = RowEnds = workspace.Buffer(ref rowEnds, rows);
        ends.Span(0, rows).Clear();
        foreach (var (index, page) in pages.Index())
        {
            Count(store.Read(worker, page).As<byte>(), page.Bytes, ends, pages[(index + 1) % pages.Count].Ahead);
        }

        long total = 0, longest = 0;
        for (int row = 0; row < rows; row++)
        {
            long length = ends[row];
            ends[row] = total;
            total += length;
            longest = Math.Max(longest, length);
        }

        Targets = workspace.Buffer(ref targets, total + RowSort.Slack);
        foreach (Page page in pages)
        {
            Place(store.Read(worker, page).As<byte>(), page.Bytes, ends, Targets);
        }

        store.Free(worker, CollectionsMarshal.AsSpan(pages));
        long distinct = RowSort.SortRows(Targets, ends, workspace.Buffer(ref spare, longest + RowSort.Slack));
        if (buckets.DirectionBits == 0)
        {
            return distinct;
        }

        long mutual = KeepMutual(Targets, ends);
        OneWayEntries += distinct - (2 * mutual);
        return mutual;
    }

    public void Dispose()
    {
        rowEnds?.Dispose();
        targets?.Dispose();
        spare?.Dispose();
    }

    /// <summary>In a sorted row, the two directions of an edge are neighbours that differ in the lowest bit.</summary>
    private static long KeepMutual(RawSpan<uint> entries, RawSpan<long> ends)
    {
        const int Lanes = 16;
        long kept = 0;
        for (long row = 0, next = 0; row < ends.Length; ends[row++] = kept)
        {
            long end = ends[row];

            // A whole vector is stored, so it must end before the entries that are still to be read.
            if (Avx512F.IsSupported && kept + Lanes <= next)
            {
                for (; next < end; next += Lanes)
                {
                    var pairs = entries.Read<Vector512<uint>>(next);
                    var isPair = Vector512.Equals(pairs ^ entries.Read<Vector512<uint>>(next + 1), Vector512<uint>.One)
                        & Vector512.LessThan(Vector512<uint>.Indices, Vector512.Create((uint)(end - next - 1)));
                    entries.Write(kept, Avx512F.Compress(Vector512<uint>.Zero, isPair, pairs >> 1));
                    kept += BitOperations.PopCount(isPair.ExtractMostSignificantBits());
                }

                next = end;
            }

            for (uint previous = uint.MaxValue; next < end; next++)
            {
                uint entry = entries[next];
                entries[kept] = entry >> 1;
                kept += (entry ^ previous) == 1 ? 1 : 0;
                previous = entry;
            }
        }

        return kept;
    }

    private void Count(RawSpan<byte> entries, int bytes, RawSpan<long> lengths, RawSpan<byte> nextPage)
    {
        int bits = buckets.TargetBits;
        ulong rows = (1UL << buckets.Shift) - 1;
        nint width = buckets.EntryBytes;
        for (long at = 0; at < bytes; at += width)
        {
            nextPage.PrefetchFar(at);
            lengths[(long)((entries.Read<ulong>(at) >> bits) & rows)]++;
        }
    }

    private void Place(RawSpan<byte> entries, int bytes, RawSpan<long> next, RawSpan<uint> placed)
    {
        int bits = buckets.TargetBits;
        ulong rows = (1UL << buckets.Shift) - 1, vertices = (1UL << bits) - 1;
        nint width = buckets.EntryBytes;
        for (long at = 0; at < bytes; at += width)
        {
            ulong entry = entries.Read<ulong>(at);
            ref long place = ref next[(long)((entry >> bits) & rows)];
            placed[place++] = (uint)(entry & vertices);
        }
    }
}
