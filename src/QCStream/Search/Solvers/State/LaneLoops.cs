using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace QCStream.Search.Solvers.State;

/// <summary>
/// The passes of a search step: over one 16-bit score a vertex, under a bit mask of so many words.
/// <see cref="Scores"/> is their safe face, and checks the lengths. A pass over 1,000 vertices is 32 vectors of
/// AVX-512, which costs less than moving a vertex's neighbours between degree buckets.
/// </summary>
internal abstract unsafe class LaneLoops
{
    /// <summary>Every version that this machine can run, the fastest last.</summary>
    public static IReadOnlyList<LaneLoops> Supported { get; } = FindSupported();

    public abstract void AddWhere(short* scores, ulong* mask, int words, short amount);

    public abstract void Accumulate(short* sums, short* scores, int words);

    /// <summary>sums = scores − max(0, first − degrees) − max(0, second − degrees).</summary>
    public abstract void Penalise(short* sums, short* scores, short* degrees, int words, short first, short second);

    /// <summary>The highest score under the mask, and who has it. A flip of −1 finds the lowest.</summary>
    public abstract short Extreme(short* scores, ulong* mask, ulong* ties, int words, short flip);

    /// <summary>result = mask AND ((score &gt; limit) XOR flip). True if any bit is left.</summary>
    public abstract bool Compare(short* scores, ulong* mask, ulong* result, int words, short limit, ulong flip);

    private static List<LaneLoops> FindSupported()
    {
        List<LaneLoops> found = [new Of<short, OneLane>()];
        if (Vector128.IsHardwareAccelerated)
        {
            found.Add(new Of<Vector128<short>, Lanes128>());
        }

        if (Vector256.IsHardwareAccelerated)
        {
            found.Add(new Of<Vector256<short>, Lanes256>());
        }

        if (Vector512.IsHardwareAccelerated && Avx512BW.IsSupported)
        {
            found.Add(new Of<Vector512<short>, Lanes512>());
        }

        return found;
    }

    // The inner loops take two vectors at once, which at 512 bits is the whole word; their condition tells the
    // compiler so.
    private sealed class Of<T, TWidth> : LaneLoops
        where T : unmanaged
        where TWidth : struct, ILaneWidth<T>
    {
        private static int Count => sizeof(T) / sizeof(short);

        public override void AddWhere(short* scores, ulong* mask, int words, short amount)
        {
            T step = TWidth.All(amount);
            var at = (T*)scores;
            for (ulong* end = mask + words; mask < end; mask++)
            {
                int lane = 0;
                do
                {
                    T low = at[0], high = at[1];
                    at[0] = TWidth.Select(Spread(mask, lane), TWidth.Add(low, step), low);
                    at[1] = TWidth.Select(Spread(mask, lane + Count), TWidth.Add(high, step), high);
                    at += 2;
                }
                while (Count < 32 && (lane += 2 * Count) < 64);
            }
        }

        public override void Accumulate(short* sums, short* scores, int words)
        {
            for (T* at = (T*)sums, from = (T*)scores, end = (T*)(sums + (words * 64)); at < end; at += 2, from += 2)
            {
                at[0] = TWidth.Add(at[0], from[0]);
                at[1] = TWidth.Add(at[1], from[1]);
            }
        }

        public override void Penalise(short* sums, short* scores, short* degrees, int words, short first, short second)
        {
            // A shortfall is limit − min(degree, limit).
            T one = TWidth.All(first), other = TWidth.All(second), both = TWidth.All((short)-(first + second));
            for (T* at = (T*)sums, from = (T*)scores, of = (T*)degrees, end = (T*)(sums + (words * 64)); at < end;)
            {
                T degree = *of++;
                *at++ = TWidth.Add(
                    TWidth.Add(*from++, both), TWidth.Add(TWidth.Min(degree, one), TWidth.Min(degree, other)));
            }
        }

        public override short Extreme(short* scores, ulong* mask, ulong* ties, int words, short flip)
        {
            T flips = TWidth.All(flip), none = TWidth.All(short.MinValue), low = none, high = none;
            var at = (T*)scores;
            for (ulong* word = mask, end = mask + words; word < end; word++)
            {
                int lane = 0;
                do
                {
                    low = TWidth.Select(Spread(word, lane), TWidth.Max(low, TWidth.Xor(at[0], flips)), low);
                    high = TWidth.Select(Spread(word, lane + Count), TWidth.Max(high, TWidth.Xor(at[1], flips)), high);
                    at += 2;
                }
                while (Count < 32 && (lane += 2 * Count) < 64);
            }

            short best = (short)(TWidth.Highest(TWidth.Max(low, high)) ^ flip);
            Compare(scores, mask, ties, words, (short)(best - 1 - flip), (ulong)(long)flip);
            return best;
        }

        public override bool Compare(short* scores, ulong* mask, ulong* result, int words, short limit, ulong flip)
        {
            T limits = TWidth.All(limit);
            var at = (T*)scores;
            ulong any = 0;
            for (nint word = 0; word < words; word++)
            {
                ulong bits = 0;
                int lane = 0;
                do
                {
                    bits |= (TWidth.Greater(at[0], limits) | (TWidth.Greater(at[1], limits) << Count)) << lane;
                    at += 2;
                }
                while (Count < 32 && (lane += 2 * Count) < 64);

                any |= result[word] = (bits ^ flip) & mask[word];
            }

            return any != 0;
        }

        /// <summary>
        /// A vector's part of a mask word, repeated across it. The wide ones broadcast it from memory.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static T Spread(ulong* word, int lane)
        {
            Debug.Assert(lane % Count == 0 && (uint)lane < 64, "The part lies within the word.");
            byte* part = (byte*)word + ((uint)lane >> 3);
            return sizeof(T) == 64 ? Unsafe.BitCast<Vector512<uint>, T>(Vector512.Create(*(uint*)part))
                : sizeof(T) == 32 ? Unsafe.BitCast<Vector256<short>, T>(Vector256.Create(*(short*)part))
                : TWidth.All((short)(*word >> lane));
        }
    }
}
