using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Solvers.State;

/// <summary>
/// A reusable bitset with room for the largest subgraph. It takes its length from what is assigned to it, and
/// an assignment may read the set itself.
/// </summary>
internal sealed class VertexSet
{
    public const int MaxWords = Subgraph.MaxVertices / 64;

    private readonly ulong[] storage = new ulong[MaxWords];
    private int[] listed = [];
    private int words;

    public Span<ulong> Bits => storage.AsSpan(0, words);

    public int Count => Bitset.Count(Bits);

    public bool IsEmpty => !Bits.ContainsAnyExcept(0UL);

    /// <summary>The lowest vertex. Requires one.</summary>
    public int First => Nth(0);

    public static implicit operator ReadOnlySpan<ulong>(VertexSet set) => set.Bits;

    public SetBits GetEnumerator() => new(Bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<ulong> Resize(int rowWords) => storage.AsSpan(0, words = rowWords);

    public void Clear(int rowWords) => Resize(rowWords).Clear();

    /// <summary>Becomes the vertices below <paramref name="count"/>.</summary>
    public void Fill(int count)
    {
        Resize(Subgraph.WordsFor(count)).Fill(ulong.MaxValue);
        if (count > 0)
        {
            storage[words - 1] >>= -count;
        }
    }

    public void Add(int v) => Bitset.Add(storage, v);

    public void Remove(int v) => Bitset.Remove(storage, v);

    public bool Contains(int v) => Bitset.Contains(storage, v);

    public void Assign(ReadOnlySpan<ulong> other) => other.CopyTo(Resize(other.Length));

    /// <summary>Becomes the vertices in both; true if there are any.</summary>
    public bool Intersect(ReadOnlySpan<ulong> first, ReadOnlySpan<ulong> second) => Combine(first, second, 0);

    /// <summary>Becomes the vertices in the first alone; true if there are any.</summary>
    public bool Subtract(ReadOnlySpan<ulong> first, ReadOnlySpan<ulong> second) =>
        Combine(first, second, ulong.MaxValue);

    public void Unite(ReadOnlySpan<ulong> other)
    {
        Span<ulong> own = Bits;
        for (int word = 0; word < own.Length; word++)
        {
            own[word] |= other[word];
        }
    }

    /// <summary>Becomes a random half of the other; true if that holds any vertex.</summary>
    public bool SampleHalf(ReadOnlySpan<ulong> other, ref Rng rng)
    {
        Span<ulong> result = Resize(other.Length);
        ulong any = 0;
        for (int word = 0; word < result.Length; word++)
        {
            any |= result[word] = other[word] & rng.Next();
        }

        return any != 0;
    }

    /// <summary>The vertices, ascending, until the next call. Faster than enumerating when they are few.</summary>
    public ReadOnlySpan<int> List()
    {
        if (listed.Length < words * 64)
        {
            listed = GC.AllocateUninitializedArray<int>(Math.Min(2 * words, MaxWords) * 64);
        }

        // Each word writes three places whatever it holds, which spares the branches that nobody can predict.
        int[] list = listed;
        int count = 0, first = 0;
        foreach (ulong word in Bits)
        {
            ulong second = word & (word - 1), third = second & (second - 1);
            list[count + 2] = first + BitOperations.TrailingZeroCount(third);
            list[count + 1] = first + BitOperations.TrailingZeroCount(second);
            list[count] = first + BitOperations.TrailingZeroCount(word);
            int at = count + 3;
            for (ulong rest = third & (third - 1); rest != 0; rest &= rest - 1)
            {
                list[at++] = first + BitOperations.TrailingZeroCount(rest);
            }

            (count, first) = (count + BitOperations.PopCount(word), first + 64);
        }

        return list.AsSpan(0, count);
    }

    /// <summary>A uniformly random vertex. Requires one.</summary>
    public int Pick(ref Rng rng) => Nth(rng.Next(Count));

    /// <summary>The vertex with the least key, ties at random, or −1 in an empty set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PickLeast<TKey>(TKey key, ref Rng rng)
        where TKey : struct, IVertexKey
    {
        // Key, noise and vertex share one number, so that the choice needs no branch.
        const long None = 1L << 61;
        ulong noise = rng.Next();
        long least = None;
        foreach (int v in List())
        {
            noise = (noise * 6364136223846793005) + 1442695040888963407;
            long difference = ((key.Of(v) << 24) | (long)(noise >> 54 << 14) | (uint)v) - least;
            least += difference & (difference >> 63);
        }

        return least == None ? -1 : (int)least & (Subgraph.MaxVertices - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Combine(ReadOnlySpan<ulong> first, ReadOnlySpan<ulong> second, ulong flip)
    {
        Span<ulong> result = Resize(first.Length);
        second = second[..first.Length];
        ulong any = 0;
        for (int word = 0; word < first.Length; word++)
        {
            any |= result[word] = first[word] & (second[word] ^ flip);
        }

        return any != 0;
    }

    private int Nth(int rank)
    {
        int word = 0;
        for (int count; (count = BitOperations.PopCount(storage[word])) <= rank; word++)
        {
            rank -= count;
        }

        ulong bits = storage[word];
        if (Bmi2.X64.IsSupported)
        {
            bits = Bmi2.X64.ParallelBitDeposit(1UL << rank, bits);
        }
        else
        {
            for (; rank > 0; rank--)
            {
                bits &= bits - 1;
            }
        }

        return (word << 6) + BitOperations.TrailingZeroCount(bits);
    }
}

/// <summary>What <see cref="VertexSet.PickLeast"/> orders by: a number of at most 37 bits and a sign.</summary>
internal interface IVertexKey
{
    long Of(int v);
}

/// <summary>Orders vertices by an array; a sign of −1 puts the greatest first.</summary>
internal readonly struct ByValue(int[] values, int sign = 1) : IVertexKey
{
    public long Of(int v) => (long)values[v] * sign;
}
