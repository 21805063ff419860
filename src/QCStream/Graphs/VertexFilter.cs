using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace QCStream.Graphs;

/// <summary>
/// A Bloom filter of two 1,024-bit tables. With AVX-512 they stay in four registers, and sixteen vertices are
/// tested by two permutes, without a gather.
/// </summary>
internal sealed class VertexFilter
{
    /// <summary>The entries that are tested at once.</summary>
    public const int Lanes = 16;

    /// <summary>With more members, too many other vertices pass.</summary>
    public const int MostMembers = 256;

    private const uint Scatter = 0x9E3779B1;
    private readonly uint[] tables = new uint[64];

    public void Reset(ReadOnlySpan<int> members)
    {
        Array.Clear(tables);
        foreach (int member in members)
        {
            uint hash = ((uint)member * Scatter) >> 22;
            tables[(member >> 5) & 31] |= 1u << member;
            tables[32 + (hash >> 5)] |= 1u << (int)hash;
        }
    }

    /// <summary>
    /// Copies the entries that may be members to <paramref name="passed"/>, and returns their number.
    /// </summary>
    /// <param name="padded">The list and what follows it, if any: at least <see cref="Lanes"/> entries in all.</param>
    /// <param name="length">Of the list. <paramref name="passed"/> needs room for <see cref="Lanes"/> more.</param>
    public int Sift(ReadOnlySpan<int> padded, int length, Span<int> passed)
    {
        if (!Avx512F.IsSupported)
        {
            return SiftPlainly(padded[..length], passed);
        }

        ReadOnlySpan<uint> words = tables;
        Vector512<uint> first = Vector512.Create(words), second = Vector512.Create(words[16..]);
        Vector512<uint> third = Vector512.Create(words[32..]), fourth = Vector512.Create(words[48..]);
        int count = 0;
        for (int done = 0; done < length; done += Lanes)
        {
            // Without padding, the last vector overlaps the one before it.
            int at = Math.Min(done, padded.Length - Lanes);
            Vector512<uint> entries = Vector512.Create(padded[at..]).AsUInt32(), hashes = (entries * Scatter) >> 22;
            Vector512<uint> bits =
                Avx512F.RotateRightVariable(Avx512F.PermuteVar16x32x2(first, entries >> 5, second), entries)
                & Avx512F.RotateRightVariable(Avx512F.PermuteVar16x32x2(third, hashes >> 5, fourth), hashes);
            Vector512<uint> hits = Vector512.LessThan((bits << 31).AsInt32(), Vector512<int>.Zero).AsUInt32()
                & Vector512.LessThan(Vector512<uint>.Indices - Vector512.Create((uint)(done - at)),
                    Vector512.Create((uint)(length - done)));
            Avx512F.Compress(Vector512<uint>.Zero, hits, entries).AsInt32().CopyTo(passed[count..]);
            count += BitOperations.PopCount(hits.ExtractMostSignificantBits());
        }

        return count;
    }

    /// <summary>The same without vectors.</summary>
    public int SiftPlainly(ReadOnlySpan<int> list, Span<int> passed)
    {
        ReadOnlySpan<uint> words = tables.AsSpan(0, 64);
        int count = 0;
        foreach (int entry in list)
        {
            int hash = (int)(((uint)entry * Scatter) >> 22);
            passed[count] = entry;
            count += (int)((words[(entry >> 5) & 31] >> entry) & (words[32 + (hash >> 5)] >> hash) & 1);
        }

        return count;
    }
}
