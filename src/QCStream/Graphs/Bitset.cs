using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace QCStream.Graphs;

/// <summary>Sets of small numbers as spans of words.</summary>
internal static class Bitset
{
    public static ulong[] Of(ReadOnlySpan<int> members, int words)
    {
        var set = new ulong[words];
        AddAll(set, members);
        return set;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(Span<ulong> set, int member) => set[member >> 6] |= 1UL << member;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Remove(Span<ulong> set, int member) => set[member >> 6] &= ~(1UL << member);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Contains(ReadOnlySpan<ulong> set, int member) => ((set[member >> 6] >> member) & 1) != 0;

    public static void AddAll(Span<ulong> set, ReadOnlySpan<int> members)
    {
        foreach (int member in members)
        {
            Add(set, member);
        }
    }

    /// <summary>How many of these numbers the set holds.</summary>
    public static int CountIn(ReadOnlySpan<ulong> set, ReadOnlySpan<int> members)
    {
        int count = 0;
        foreach (int member in members)
        {
            count += (int)(set[member >> 6] >> member) & 1;
        }

        return count;
    }

    public static bool ContainsAny(ReadOnlySpan<ulong> set, ReadOnlySpan<int> members) => CountIn(set, members) > 0;

    public static int Count(ReadOnlySpan<ulong> set) => CountCommon(set, set);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountCommon(ReadOnlySpan<ulong> first, ReadOnlySpan<ulong> second)
    {
        int count = 0;
        second = second[..first.Length];
        for (int word = 0; word < first.Length; word++)
        {
            count += BitOperations.PopCount(first[word] & second[word]);
        }

        return count;
    }

    public static int[] ToArray(ReadOnlySpan<ulong> set)
    {
        var members = new int[Count(set)];
        int next = 0;
        foreach (int member in new SetBits(set))
        {
            members[next++] = member;
        }

        return members;
    }

    /// <summary>The bits of <paramref name="word"/> under the mask, packed toward bit 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Extract(ulong word, ulong mask)
    {
        if (Bmi2.X64.IsSupported)
        {
            return Bmi2.X64.ParallelBitExtract(word, mask);
        }

        ulong packed = 0;
        for (ulong rest = word & mask; rest != 0; rest &= rest - 1)
        {
            packed |= 1UL << BitOperations.PopCount(mask & ~rest & (rest - 1));
        }

        return packed;
    }
}
