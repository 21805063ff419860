using System.Diagnostics;
using System.Runtime.CompilerServices;
using QCStream.Graphs;

namespace QCStream.Search.Solvers.State;

/// <summary>
/// One 16-bit score for each vertex of a subgraph, with vector passes under bit masks. It has room for the largest
/// subgraph, and a pass covers as many vertices as its mask.
/// </summary>
internal sealed unsafe class Scores
{
    private const int CacheLine = 64;
    private static readonly LaneLoops Fastest = LaneLoops.Supported[^1];

    private readonly LaneLoops loops;
    private readonly short[] storage = GC.AllocateUninitializedArray<short>(Subgraph.MaxVertices + CacheLine, true);
    private readonly short* scores;
    private int words;

    public Scores(LaneLoops? loops = null)
    {
        this.loops = loops ?? Fastest;
        scores = (short*)(((nint)Unsafe.AsPointer(ref storage[0]) + CacheLine - 1) & -CacheLine);
        Debug.Assert(scores + Subgraph.MaxVertices <= Unsafe.AsPointer(ref storage[^1]), "Aligning leaves room.");
    }

    public Span<short> Values => new(scores, words * 64);

    public ref short this[int v]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Debug.Assert((uint)v < words * 64, "The vertex is in the subgraph.");
            return ref scores[v & (Subgraph.MaxVertices - 1)];
        }
    }

    /// <summary>Zeroes the scores of a subgraph whose rows have so many words.</summary>
    public void Reset(int rowWords)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)rowWords, (uint)VertexSet.MaxWords);
        words = rowWords;
        Values.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddWhere(ReadOnlySpan<ulong> mask, int amount)
    {
        fixed (ulong* bits = mask[..words])
        {
            loops.AddWhere(scores, bits, words, (short)amount);
        }
    }

    public void Accumulate(Scores other)
    {
        Debug.Assert(other.words == words, "Both score one subgraph.");
        loops.Accumulate(scores, other.scores, words);
    }

    /// <summary>Becomes <paramref name="gains"/> less what each degree lacks of either limit.</summary>
    public void Penalise(Scores gains, Scores degrees, long first, long second)
    {
        Debug.Assert(gains.words == words && degrees.words == words, "All three score one subgraph.");
        loops.Penalise(scores, gains.scores, degrees.scores, words, Limit(first), Limit(second));
    }

    /// <summary>The highest score among these vertices, and who has it. Both sets may be the same.</summary>
    public int Highest(VertexSet among, VertexSet ties) => Extreme(among, ties, 0);

    public int Lowest(VertexSet among, VertexSet ties) => Extreme(among, ties, -1);

    /// <summary>Those of the vertices that reach the limit; true if any does. Requires scores of 0 or more.</summary>
    public bool AtLeast(long limit, VertexSet among, VertexSet result) => Compare(limit - 1, among, result, 0);

    public bool AtMost(long limit, VertexSet among, VertexSet result) => Compare(limit, among, result, ulong.MaxValue);

    private static short Limit(long limit) => (short)Math.Clamp(limit, -1, Subgraph.MaxVertices);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Extreme(VertexSet among, VertexSet ties, short flip)
    {
        fixed (ulong* mask = among.Bits[..words], result = ties.Resize(words))
        {
            return loops.Extreme(scores, mask, result, words, flip);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Compare(long limit, VertexSet among, VertexSet found, ulong flip)
    {
        fixed (ulong* mask = among.Bits[..words], result = found.Resize(words))
        {
            return loops.Compare(scores, mask, result, words, Limit(limit), flip);
        }
    }
}
