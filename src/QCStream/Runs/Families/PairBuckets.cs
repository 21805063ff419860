using QCStream.Runtime;

namespace QCStream.Runs.Families;

/// <summary>The two ends of an edge: as vertices, as their places or as their owners.</summary>
internal readonly record struct Pair(int First, int Second);

/// <summary>
/// One thread's pairs of communities, in buckets by the low bits of the first. Ranks follow the size, so that spreads
/// them evenly. A bucket is a list of chunks, and nothing is copied as it grows.
/// </summary>
internal sealed class PairBuckets(Workspace workspace) : IDisposable
{
    public const int Bits = 8, Count = 1 << Bits;

    /// <summary>The processor cannot follow hundreds of streams, so each prefetches so many pairs ahead.</summary>
    public const int Ahead = 16;

    private const int Chunk = 1 << 10;

    /// <summary>Chunks are cut from slabs, which double from 256 KiB to 64 MiB.</summary>
    private const int LeastSlab = 1 << 15, MostSlab = 1 << 23;

    private readonly List<NativeArray<Pair>> slabs = [];
    private readonly List<RawSpan<Pair>>?[] chunks = new List<RawSpan<Pair>>[Count];

    // For each bucket the part of its last chunk that is still free, and that of the last slab.
    private readonly RawSpan<Pair>[] free = new RawSpan<Pair>[Count];
    private RawSpan<Pair> unused;

    public void Add(ReadOnlySpan<Pair> pairs)
    {
        foreach (Pair pair in pairs)
        {
            ref RawSpan<Pair> room = ref free[pair.First & (Count - 1)];
            if (room.Length == 0)
            {
                room = NewChunk(pair.First & (Count - 1));
            }

            room[0] = pair;
            room.PrefetchFar(Ahead);
            room = room.From(1);
        }
    }

    public IEnumerable<RawSpan<Pair>> ChunksOf(int bucket) => (chunks[bucket] ?? []).Select((chunk, index) =>
        index < chunks[bucket]!.Count - 1 ? chunk : chunk.Slice(0, Chunk - free[bucket].Length));

    public void Dispose() => slabs.ForEach(slab => slab.Dispose());

    private RawSpan<Pair> NewChunk(int bucket)
    {
        if (unused.Length == 0)
        {
            long length = slabs is [.., var last] ? Math.Min(MostSlab, 2 * last.Length) : LeastSlab;
            slabs.Add(workspace.Allocate<Pair>(length));
            unused = slabs[^1].Raw();
        }

        (RawSpan<Pair> chunk, unused) = (unused.Slice(0, Chunk), unused.From(Chunk));
        (chunks[bucket] ??= []).Add(chunk);
        return chunk;
    }
}
