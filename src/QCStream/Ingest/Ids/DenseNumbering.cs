using System.Numerics;
using System.Runtime.CompilerServices;
using QCStream.Graphs;
using QCStream.Ingest.Paging;
using QCStream.Runtime;

namespace QCStream.Ingest.Ids;

/// <summary>
/// Numbers small integer ids by their rank in a bitmap. A word holds the bits of 32 ids and the number of
/// vertices before them, so a rank costs one load from a table that mostly stays in cache.
/// </summary>
internal sealed class DenseNumbering(
    PageStore store, Page[] log, long end, DeclaredIds declared, Workspace workspace, CancellationToken cancel)
    : Numbering(workspace)
{
    /// <summary>Private bitmaps need no atomics. Eight cost a byte an id; more may cost a byte an edge.</summary>
    private const int CheapBitmaps = 8;

    private const int WordsPerItem = 1 << 11;

    private NativeArray<ulong> ranks = null!;

    /// <summary>Whether a bitmap of the ids below <paramref name="end"/> is small beside the graph.</summary>
    public static bool Suits(long end, long edges, DeclaredIds declared) =>
        end <= (1 << 20) + (8 * edges) + (2 * declared.End);

    public override void Assign() => Rank(Mark());

    public override void Translate(RawSpan<uint> codes)
    {
        if (Ids.Layout == IdLayout.Consecutive)
        {
            uint first = (uint)Ids.First;
            for (int i = 0; first > 0 && i < codes.Length; i++)
            {
                codes[i] -= first;
            }

            return;
        }

        RawSpan<ulong> words = ranks.Raw();
        for (long i = 0; i < codes.Length; i++)
        {
            Prefetch(codes, i, words);
            uint id = codes[i];
            ulong word = words[id >> 5];
            codes[i] = (uint)(word >> 32) + (uint)BitOperations.PopCount((uint)word & ((1u << (int)id) - 1));
        }
    }

    private static void Mark(RawSpan<uint> ids, RawSpan<uint> bits)
    {
        for (long i = 0; i < ids.Length; i++)
        {
            Prefetch(ids, i, bits);
            uint id = ids[i];
            bits[id >> 5] |= 1u << (int)id;
        }
    }

    /// <summary>Asks for the log far ahead, and for the word of an id that comes soon.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch<T>(RawSpan<uint> ids, long at, RawSpan<T> words)
        where T : unmanaged
    {
        const int Far = 768, Soon = 64;
        ids.PrefetchFar(at + Far);
        if (at + Soon < ids.Length)
        {
            words.Prefetch(ids[at + Soon] >> 5);
        }
    }

    /// <summary>The bits of a word that lie below an id.</summary>
    private static uint Below(long id, int word) => (uint)((1UL << (int)Math.Clamp(id - (32L * word), 0, 32)) - 1);

    private NativeArray<uint>[] Mark()
    {
        long words = (end + 31) / 32, affordable = (long)log.Length * store.PageWords / (4 * (words + 1));
        affordable = Math.Max(CheapBitmaps, Math.Min(affordable, Workspace.Available / (16 * (words + 1))));
        var bitmaps = new NativeArray<uint>?[Workspace.Pool.Cores];
        int taken = 0, grain = store.PagesPerItem;
        Workspace.Pool.Run(Math.Min((int)Math.Min(affordable, bitmaps.Length), log.Length / grain), worker =>
        {
            for (int from; (from = Interlocked.Add(ref taken, grain) - grain) < log.Length;)
            {
                cancel.ThrowIfCancellationRequested();
                RawSpan<uint> bits = (bitmaps[worker] ??= Allocate<uint>(words)).Raw();
                foreach (Page page in log.AsSpan(from, Math.Min(grain, log.Length - from)))
                {
                    Mark(store.ReadCodes(worker, page), bits);
                }

                WorkProfile.NextItem();
            }
        });
        return [.. bitmaps.OfType<NativeArray<uint>>()];
    }

    private void Rank(NativeArray<uint>[] bitmaps)
    {
        ranks = Allocate<ulong>((end + 31) / 32);
        int words = (int)ranks.Length;
        long[] before = new long[(words / WordsPerItem) + 2];
        Workspace.Pool.ForRanges(words, WordsPerItem, (_, from, to) =>
            before[(from / WordsPerItem) + 1] = Merge(bitmaps, from, to));
        Workspace.Pool.For(bitmaps.Length, (_, index) => bitmaps[index].Dispose());
        for (int item = 1; item < before.Length; item++)
        {
            before[item] += before[item - 1];
        }

        int first = ranks.Span.IndexOfAnyExcept(0UL), last = ranks.Span.LastIndexOfAnyExcept(0UL);
        Ids = first < 0 ? IntegerIds(0, 0, 0) : IntegerIds(
            before[^1],
            (32L * first) + BitOperations.TrailingZeroCount(ranks[first]),
            (32L * last) + BitOperations.Log2(ranks[last]));
        if (Ids.Layout != IdLayout.Consecutive)
        {
            Workspace.Pool.ForRanges(words, WordsPerItem, (_, from, to) =>
                SetIds(from, to, (int)before[from / WordsPerItem]));
        }
    }

    /// <summary>Returns how many ids these words hold.</summary>
    private long Merge(NativeArray<uint>[] bitmaps, int from, int to)
    {
        Span<uint> all = stackalloc uint[to - from];
        foreach (var bitmap in bitmaps)
        {
            ReadOnlySpan<uint> bits = bitmap.Slice(from, all.Length);
            for (int i = 0; i < all.Length; i++)
            {
                all[i] |= bits[i];
            }
        }

        long count = 0;
        for (int word = from; word < to; word++)
        {
            ranks[word] = all[word - from] | (Below(declared.End, word) & ~Below(declared.First, word));
            count += BitOperations.PopCount(ranks[word]);
        }

        return count;
    }

    private void SetIds(int from, int to, int vertex)
    {
        StoredIds ids = Ids;
        for (int word = from; word < to; word++)
        {
            ranks[word] |= (ulong)vertex << 32;
            for (uint bits = (uint)ranks[word]; bits != 0; bits &= bits - 1)
            {
                ids.SetInteger(vertex++, (32L * word) + BitOperations.TrailingZeroCount(bits));
            }
        }
    }
}
