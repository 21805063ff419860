using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using QCStream.Runtime;

namespace QCStream.Ingest.Ids;

/// <summary>
/// <see cref="IdTable.FindInLines"/> on AVX-512, for keys that are no long labels. A lookup's instructions add to its
/// wait for memory rather than hide in it, so all but one compare for each key is done for eight at a time.
/// </summary>
internal static class WideLookup
{
    public const int Lanes = 8;

    /// <summary>How many keys ahead their lines are asked for.</summary>
    private const int Ahead = 64;

    public static bool IsSupported => Avx512DQ.IsSupported;

    /// <summary>Returns the number of keys that were missed, or −1 if one is a long label.</summary>
    /// <param name="keys">A multiple of <see cref="Lanes"/>.</param>
    /// <param name="codes">Those of the missed keys mean nothing.</param>
    [SkipLocalsInit]
    public static int Find(in IdTable table, RawSpan<IdKey> keys, RawSpan<uint> codes, RawSpan<int> missed)
    {
        var lines = RawSpan.OnStack<long>(stackalloc long[(int)keys.Length + Ahead]);
        if (!TryPlace(table, keys, lines))
        {
            return -1;
        }

        lines.Span(keys.Length, Ahead).Clear();
        Match(table.Slots.As<byte>(), keys.As<ulong>(), lines);
        return Check(keys, lines.As<ulong>(), codes, missed);
    }

    /// <summary>The first or the second words of eight keys.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> Words(RawSpan<IdKey> keys, long at, ulong which) => Avx512F.PermuteVar8x64x2(
        keys.Read<Vector512<ulong>>(at),
        Vector512.CreateSequence(which, 2UL),
        keys.Read<Vector512<ulong>>(at + (Lanes / 2)));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool TryPlace(IdTable table, RawSpan<IdKey> keys, RawSpan<long> lines)
    {
        var allTags = Vector512<ulong>.Zero;
        for (long i = 0; i < keys.Length; i += Lanes)
        {
            var tags = Words(keys, i, 1) & Vector512.Create((ulong)uint.MaxValue);
            lines.Write(i, table.Homes(Words(keys, i, 0), tags) * (ulong)Unsafe.SizeOf<IdSlot>());
            allTags |= tags;
        }

        return Vector512.LessThanAll(allTags, Vector512.Create((ulong)IdKey.LongLabel));
    }

    /// <summary>
    /// Replaces the place of each key's line by the tag and code of the first slot there with its bits, or by 0. Both
    /// come from one load, in which a slot is never torn, so a code shows only with the key that it belongs to.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Match(RawSpan<byte> slots, RawSpan<ulong> keys, RawSpan<long> lines)
    {
        for (long i = 0; i < Ahead; i++)
        {
            slots.PrefetchFar(lines[i]);
        }

        for (long i = 0, count = keys.Length / 2; i < count; i++)
        {
            slots.PrefetchFar(lines[i + Ahead]);
            var line = slots.Read<Vector512<ulong>>(lines[i]);
            var isKey = Vector512.Equals(Avx512F.UnpackLow(line, line), Vector512.Create(keys[2 * i]));
            lines[i] = (long)Avx512F.Compress(Vector512<ulong>.Zero, isKey, Avx512F.UnpackHigh(line, line)).ToScalar();
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int Check(RawSpan<IdKey> keys, RawSpan<ulong> found, RawSpan<uint> codes, RawSpan<int> missed)
    {
        const ulong HasCode = (ulong)IdDictionary.FirstCode << 32;
        int misses = 0;
        for (int i = 0; i < keys.Length; i += Lanes)
        {
            var slots = found.Read<Vector512<ulong>>(i);
            var wanted = (Words(keys, i, 1) & Vector512.Create((ulong)uint.MaxValue)) | Vector512.Create(HasCode);
            var isMissed = ~Vector512.Equals(slots & Vector512.Create(HasCode | uint.MaxValue), wanted);
            var indices = Avx512F.Compress(default, isMissed, Vector512<ulong>.Indices + Vector512.Create((ulong)i));
            codes.Write(i, Avx512F.ConvertToVector256UInt32(slots >> 32));
            missed.Write(misses, Avx512F.ConvertToVector256UInt32(indices));
            misses += BitOperations.PopCount(isMissed.ExtractMostSignificantBits());
        }

        return misses;
    }
}
