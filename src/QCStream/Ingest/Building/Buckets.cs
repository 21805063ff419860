using System.Numerics;
using System.Runtime.CompilerServices;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Paging;
using QCStream.Runtime;

namespace QCStream.Ingest.Building;

/// <summary>
/// Both directions of every edge, grouped by runs of 2^Shift source vertices, so that each group can be sorted
/// in cache. An entry takes only the bytes that its target and the low bits of its source need.
/// </summary>
internal sealed class Buckets
{
    /// <summary>The targets of a bucket should fit a second-level cache.</summary>
    private const int EntriesPerBucket = 1 << 17;

    /// <summary>So should the cache lines at which the buckets are being filled.</summary>
    private const int MostBuckets = 2048;

    private const int MostRowsPerBucket = 1 << 14;

    /// <summary>Neighbouring buckets with this many entries share blocks, which empty when all are sorted.</summary>
    private const int EntriesPerSupply = 1 << 23;

    /// <summary>Each supply holds a block that is partly used.</summary>
    private const int LeastBudgetPerSupply = 64 << 20;

    private readonly PageStore store;
    private readonly PagePool.Supply[] supplies;
    private readonly Filler?[] fillers;

    public Buckets(PageStore store, int threads, int vertices, long edges, bool isMutual = false)
    {
        DirectionBits = isMutual ? 1 : 0;
        this.store = store;
        fillers = new Filler[threads];
        long affordable = Math.Clamp(store.Budget / 2 / store.PageBytes / threads, 16, MostBuckets);
        long wanted = Math.Clamp(Math.Max(2 * edges / EntriesPerBucket, vertices / MostRowsPerBucket), 1, affordable);
        Shift = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((ulong)((vertices + wanted - 1) / wanted)));
        Count = (int)(((vertices - 1L) >> Shift) + 1);
        TargetBits = BitOperations.Log2((uint)vertices) + 1 + DirectionBits;
        EntryBytes = (TargetBits + Shift + 7) / 8;
        long groups = Math.Min(2 * edges / EntriesPerSupply, store.Budget / LeastBudgetPerSupply);
        supplies = [.. Enumerable.Range(0, (int)Math.Clamp(groups, 1, Count)).Select(_ => new PagePool.Supply())];
    }

    public int Shift { get; }

    public int Count { get; }

    /// <summary>The low bits of an entry; the row within the bucket lies above them.</summary>
    public int TargetBits { get; }

    /// <summary>For mutual edges, a bit below the target says that the edge was listed from there.</summary>
    public int DirectionBits { get; }

    public int EntryBytes { get; }

    public long SelfLoops => fillers.Sum(filler => filler?.SelfLoops ?? 0);

    /// <summary>Moves pages of the log into the buckets, which reuse their memory.</summary>
    public void Fill(int worker, ReadOnlySpan<Page> log, Numbering numbering)
    {
        Filler filler = fillers[worker] ??= new Filler(this, worker);
        foreach (Page page in log)
        {
            RawSpan<uint> ends = store.ReadCodes(worker, page);
            numbering.Translate(ends);
            filler.SelfLoops += filler.Add(ends);
            if (page.IsUndirected)
            {
                ends.Span(0, (int)ends.Length).Reverse();
                filler.Add(ends);
            }
        }

        store.Free(worker, log);
    }

    public void Collect(int bucket, List<Page> pages)
    {
        foreach (Filler? filler in fillers)
        {
            filler?.Collect(bucket, pages);
        }
    }

    /// <summary>The addresses of the next entry of a page, and of the end of its last.</summary>
    private struct Cursor
    {
        public nint Next, End;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Put(ulong entry, nint width)
        {
            const int CacheLine = 64;
            var room = new RawSpan<byte>(Next, End - Next + sizeof(ulong) - width);
            room.Write(0, entry);
            Next = room.Address + width;
            room.PrefetchFar(CacheLine);
        }
    }

    private sealed class Filler(Buckets buckets, int worker)
    {
        private readonly Cursor[] cursors = RawSpan.Pinned<Cursor>(buckets.Count);

        /// <summary>
        /// The pages of each bucket are chained by their places from 1, since a list for each would burden the GC.
        /// </summary>
        private readonly List<(Page Page, int Before)> filled = [];
        private readonly int[] lastFilled = new int[buckets.Count];

        /// <summary>Entries are written and read as whole words, which must not pass the end of the page.</summary>
        private readonly int capacity =
            (buckets.store.PageBytes - sizeof(ulong)) / buckets.EntryBytes * buckets.EntryBytes;

        public long SelfLoops { get; set; }

        /// <summary>Returns the number of self-loops.</summary>
        public int Add(RawSpan<uint> ends)
        {
            int selfLoops = 0, marked = buckets.DirectionBits;
            for (long next = 0; (next = AddWhileRoom(ends, next)) < ends.Length; next += 2)
            {
                (uint u, uint v) = (ends[next], ends[next + 1]);
                if (u == v)
                {
                    selfLoops++;
                }
                else
                {
                    AddEntry(u, v << marked);
                    AddEntry(v, (u << marked) | (uint)marked);
                }
            }

            return selfLoops;
        }

        public void Collect(int bucket, List<Page> pages)
        {
            for (int place = lastFilled[bucket]; place > 0; place = filled[place - 1].Before)
            {
                pages.Add(filled[place - 1].Page);
            }

            Cursor cursor = cursors[bucket];
            if (cursor.End != 0)
            {
                nint start = cursor.End - capacity;
                pages.Add(new Page(start, Page.InMemory, (int)(cursor.Next - start)));
            }
        }

        /// <summary>The hot loop, free of calls. It stops at a self-loop, or where a page is about to fill.</summary>
        [MethodImpl(MethodImplOptions.NoInlining)]
        private long AddWhileRoom(RawSpan<uint> ends, long next)
        {
            RawSpan<Cursor> all = cursors.Raw();
            int shift = buckets.Shift, bits = buckets.TargetBits, marked = buckets.DirectionBits;
            nint width = buckets.EntryBytes;
            for (; next < ends.Length; next += 2)
            {
                ulong u = ends[next], v = ends[next + 1];
                ref Cursor ofU = ref all[(long)(u >> shift)], ofV = ref all[(long)(v >> shift)];
                if (u == v || ofU.Next == ofU.End || ofV.Next + width >= ofV.End)
                {
                    break;
                }

                ofU.Put((u << bits) | (v << marked), width);
                ofV.Put((v << bits) | (u << marked) | (uint)marked, width);
            }

            return next;
        }

        private void AddEntry(uint source, uint target)
        {
            long bucket = source >> buckets.Shift;
            ref Cursor cursor = ref cursors[bucket];
            if (cursor.Next == cursor.End)
            {
                PagePool.Supply supply = buckets.supplies[bucket * buckets.supplies.Length / buckets.Count];
                var page = cursor.End == 0
                    ? buckets.store.Take(supply)
                    : new RawSpan<ulong>(cursor.End - capacity, buckets.store.PageWords);
                if (cursor.End != 0)
                {
                    filled.Add((buckets.store.Swap(worker, supply, ref page, capacity), lastFilled[bucket]));
                    lastFilled[bucket] = filled.Count;
                }

                (cursor.Next, cursor.End) = (page.Address, page.Address + capacity);
            }

            cursor.Put(((ulong)source << buckets.TargetBits) | target, buckets.EntryBytes);
        }
    }
}
