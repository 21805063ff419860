using System.Numerics;
using QCStream.Graphs;
using QCStream.Ingest.Building;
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
    /// <summary>Private bitmaps need no atomics; eight of them cost a byte for each id and saturate memory.</summary>
    private const int MostBitmaps = 8;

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
            codes.Prefetch(i + 256);
            uint id = codes[i];
            ulong word = words[id >> 5];
            codes[i] = (uint)(word >> 32) + (uint)BitOperations.PopCount((uint)word & ((1u << (int)id) - 1));
        }
    }

    private static void Mark(RawSpan<uint> ids, RawSpan<uint> bits)
    {
        for (long i = 0; i < ids.Length; i++)
        {
            ids.Prefetch(i + 256);
            uint id = ids[i];
            bits[id >> 5] |= 1u << (int)id;
        }
    }

    /// <summary>The bits of a word that lie below an id.</summary>
    private static uint Below(long id, int word) => (uint)((1UL << (int)Math.Clamp(id - (32L * word), 0, 32)) - 1);

    private NativeArray<uint>[] Mark()
    {
        long words = (end + 31) / 32;
        int shares = Math.Clamp(log.Length / 64, 1, Math.Min(Workspace.Threads, MostBitmaps));
        NativeArray<uint>[] bitmaps = [.. Enumerable.Range(0, shares).Select(_ => Allocate<uint>(words))];
        Workspace.Pool.For(shares, (worker, share) =>
        {
            for (int index = share; index < log.Length; index += shares)
            {
                cancel.ThrowIfCancellationRequested();
                Mark(store.ReadCodes(worker, log[index]), bitmaps[share].Raw());
            }
        });
        return bitmaps;
    }

    private void Rank(NativeArray<uint>[] bitmaps)
    {
        ranks = Allocate<ulong>(bitmaps[0].Length);
        long count = 0, first = 0, last = 0;
        for (int word = 0; word < ranks.Length; word++)
        {
            uint bits = Below(declared.End, word) & ~Below(declared.First, word);
            foreach (var bitmap in bitmaps)
            {
                bits |= bitmap[word];
            }

            if (bits != 0)
            {
                first = count > 0 ? first : (32L * word) + BitOperations.TrailingZeroCount(bits);
                last = (32L * word) + BitOperations.Log2(bits);
            }

            ranks[word] = ((ulong)count << 32) | bits;
            count += BitOperations.PopCount(bits);
        }

        Array.ForEach(bitmaps, bitmap => bitmap.Dispose());
        Ids = IntegerIds(count, first, last);
        if (Ids.Layout != IdLayout.Consecutive)
        {
            Workspace.Pool.ForRanges((int)ranks.Length, 1 << 14, (_, from, to) => SetIds(from, to));
        }
    }

    private void SetIds(int from, int to)
    {
        StoredIds ids = Ids;
        for (int word = from; word < to; word++)
        {
            int vertex = (int)(ranks[word] >> 32);
            for (uint bits = (uint)ranks[word]; bits != 0; bits &= bits - 1)
            {
                ids.SetInteger(vertex++, (32L * word) + BitOperations.TrailingZeroCount(bits));
            }
        }
    }
}
