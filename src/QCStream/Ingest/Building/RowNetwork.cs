using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using QCStream.Runtime;

namespace QCStream.Ingest.Building;

/// <summary>Batcher's bitonic sort on AVX-512, for the short rows that most vertices have.</summary>
internal static class RowNetwork
{
    public const int Longest = 1024;
    private const int Lanes = 16;

    public static bool IsSupported => Avx512F.IsSupported;

    private static Vector512<uint> Lane => Vector512<uint>.Indices;

    /// <summary>The same contract as <see cref="RowSort.Sort"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Sort(RawSpan<uint> row, int length, RawSpan<uint> result, RawSpan<uint> spare)
    {
        if (length > Lanes)
        {
            return length <= 2 * Lanes ? SortTwo(row, length, result) : SortMany(row, length, result, spare);
        }

        return StoreDistinct(Sort(Load(row, length)), Vector512<uint>.AllBitsSet, result);
    }

    private static int SortTwo(RawSpan<uint> row, int length, RawSpan<uint> result)
    {
        Vector512<uint> a = Sort(row.Read<Vector512<uint>>(0));
        Vector512<uint> b = Reverse(Sort(Load(row.From(Lanes), length - Lanes)));
        Vector512<uint> low = Merge(Vector512.Min(a, b)), high = Merge(Vector512.Max(a, b));
        int kept = StoreDistinct(low, Vector512<uint>.AllBitsSet, result);
        return kept + StoreDistinct(high, low, result.From(kept));
    }

    /// <summary>Every comparison puts the lesser value first, so those past the last vector can be left out.</summary>
    private static int SortMany(RawSpan<uint> row, int length, RawSpan<uint> result, RawSpan<uint> spare)
    {
        var vectors = spare.From((-spare.Address & 63) / sizeof(uint)).As<Vector512<uint>>();
        int count = (length + Lanes - 1) / Lanes;
        for (int i = 0; i < count; i++)
        {
            vectors[i] = Sort(Load(row.From(i * Lanes), length - (i * Lanes)));
        }

        for (int run = 1; run < count; run *= 2)
        {
            for (int high = run; high < count; high = (high + 1) | run)
            {
                int low = high ^ ((2 * run) - 1);
                Vector512<uint> a = vectors[low], b = Reverse(vectors[high]);
                vectors[low] = Vector512.Min(a, b);
                vectors[high] = Reverse(Vector512.Max(a, b));
            }

            for (int step = run / 2; step > 0; step /= 2)
            {
                for (int high = step; high < count; high = (high + 1) | step)
                {
                    Vector512<uint> a = vectors[high - step], b = vectors[high];
                    vectors[high - step] = Vector512.Min(a, b);
                    vectors[high] = Vector512.Max(a, b);
                }
            }

            for (int i = 0; i < count; i++)
            {
                vectors[i] = Merge(vectors[i]);
            }
        }

        int kept = 0;
        var previous = Vector512<uint>.AllBitsSet;
        for (int i = 0; i < count; previous = vectors[i++])
        {
            kept += StoreDistinct(vectors[i], previous, result.From(kept));
        }

        return kept;
    }

    /// <summary>Lanes past the end hold the greatest value, which is no vertex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<uint> Load(RawSpan<uint> values, int length) => Vector512.ConditionalSelect(
        Vector512.LessThan(Lane, Vector512.Create((uint)length)),
        values.Read<Vector512<uint>>(0),
        Vector512<uint>.AllBitsSet);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe int StoreDistinct(Vector512<uint> sorted, Vector512<uint> previous, RawSpan<uint> result)
    {
        var keep = ~Vector512.Equals(sorted, Avx512F.AlignRight32(sorted, previous, Lanes - 1))
            & Vector512.LessThan(sorted, Vector512<uint>.AllBitsSet);
        int kept = BitOperations.PopCount(keep.ExtractMostSignificantBits());
        Debug.Assert(kept <= result.Length);
        Avx512F.CompressStore((uint*)result.Address, keep, sorted);
        return kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<uint> Sort(Vector512<uint> v)
    {
        v = Exchange(v, 1, 1);
        v = Exchange(Exchange(v, 3, 2), 1, 1);
        v = Exchange(Exchange(Exchange(v, 7, 4), 2, 2), 1, 1);
        return Exchange(Exchange(Exchange(Exchange(v, 15, 8), 4, 4), 2, 2), 1, 1);
    }

    /// <summary>Sorts lanes that rise and then fall.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<uint> Merge(Vector512<uint> v) =>
        Exchange(Exchange(Exchange(Exchange(v, 8, 8), 4, 4), 2, 2), 1, 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<uint> Reverse(Vector512<uint> v) =>
        Avx512F.PermuteVar16x32(v, Lane ^ Vector512.Create(15u));

    /// <summary>Compares lane i with lane i ^ partner; the lane that has the bit takes the greater value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<uint> Exchange(Vector512<uint> v, uint partner, uint bit)
    {
        var other = Avx512F.PermuteVar16x32(v, Lane ^ Vector512.Create(partner));
        var takesLesser = Vector512.Equals(Lane & Vector512.Create(bit), Vector512<uint>.Zero);
        return Vector512.ConditionalSelect(takesLesser, Vector512.Min(v, other), Vector512.Max(v, other));
    }
}
