using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QCStream.Runtime;

namespace QCStream.Ingest.Ids;

/// <summary>Where the slots of the <see cref="IdDictionary"/> are, and how keys hash to them.</summary>
internal readonly struct IdTable(RawSpan<IdSlot> slots, ulong multiplier)
{
    private const int SlotsPerLine = 4;

    /// <summary>How many keys lie between asking for a line and reading it.</summary>
    private const int LineLag = 64;

    private readonly int shift = 64 - BitOperations.Log2((ulong)slots.Length);

    public RawSpan<IdSlot> Slots { get; } = slots;

    public long Length => Slots.Length;

    /// <summary>The first of the four slots of a cache line. A long label is placed by its hash alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Home(ulong bits, uint tag)
    {
        const ulong Golden = 0x9E3779B97F4A7C15;
        ulong mixed = ((bits & ~(ulong)((int)tag >> 31)) + (tag * Golden)) * multiplier;
        return (long)(((mixed ^ (mixed >> 32)) * Golden) >> shift) & -SlotsPerLine;
    }

    /// <summary>
    /// Looks for each key in its home line, where nine in ten are. The work is split into short loops, because
    /// the number of cache and TLB misses that overlap falls with the length of a loop's body.
    /// </summary>
    /// <param name="missed">Gets the indices of the keys that were not found; the result is their number.</param>
    [SkipLocalsInit]
    public int FindInLines(RawSpan<IdKey> keys, RawSpan<uint> codes, RawSpan<int> missed)
    {
        var places = RawSpan.OnStack<long>(stackalloc long[(int)keys.Length + LineLag]);
        IdTable table = this;
        for (long i = 0; i < keys.Length; i++)
        {
            places[i] = table.Home(keys[i].Bits, keys[i].Tag);
        }

        for (long i = 0; i < LineLag; i++)
        {
            places[keys.Length + i] = 0;
            table.Slots.PrefetchFar(places[i]);
        }

        MatchAll(keys, places, codes);
        return ListMisses(keys, places, codes, missed);
    }

    /// <summary>Asks for the line behind a key's home, to which it has probably overflowed.</summary>
    public void PrefetchOverflow(in IdKey key) => Slots.Prefetch(Home(key.Bits, key.Tag) + SlotsPerLine);

    /// <summary>
    /// The key's code, or 0. A long label is only matched by its hash, and its slot replaces the line.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Match(RawSpan<IdSlot> slots, in IdKey key, Vector128<uint> lanes, ref long line)
    {
        uint equal = (uint)Vector512.Equals(slots.Read<Vector512<uint>>(line), Vector512.Create(lanes))
            .ExtractMostSignificantBits();
        bool isLong = key.Tag >= IdKey.LongLabel;
        uint found = (equal >> 2) & (isLong ? 0x1111 : equal & (equal >> 1) & 0x1111);
        long place = line + (uint.TrailingZeroCount(found | 0x1000) / 4);
        ref IdSlot slot = ref slots[place];

        // The slot may have been half written, so it is read again behind its code.
        uint code = Volatile.Read(ref slot.Code);
        ulong differs = (slot.Tag ^ key.Tag) | (~code >> 31);
        if (isLong)
        {
            line = place;
            slot.Kept.PrefetchFar(0);
            slot.Kept.PrefetchFar(key.Length + 3);
        }
        else
        {
            differs |= slot.Bits ^ key.Bits;
        }

        return code & (uint)-Unsafe.BitCast<bool, byte>(differs == 0);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MatchAll(RawSpan<IdKey> keys, RawSpan<long> places, RawSpan<uint> codes)
    {
        RawSpan<IdSlot> table = Slots;
        for (long i = 0; i < keys.Length; i++)
        {
            table.PrefetchFar(places[i + LineLag]);
            codes[i] = Match(table, keys[i], keys.Read<Vector128<uint>>(i), ref places[i]);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int ListMisses(RawSpan<IdKey> keys, RawSpan<long> places, RawSpan<uint> codes, RawSpan<int> missed)
    {
        int misses = 0;
        for (long i = 0; i < keys.Length; i++)
        {
            if (keys[i].Tag >= IdKey.LongLabel && codes[i] != 0 && !Slots[places[i]].Holds(keys[i]))
            {
                codes[i] = 0;
            }
        }

        for (int i = 0; i < keys.Length; i++)
        {
            missed[misses] = i;
            misses += codes[i] == 0 ? 1 : 0;
        }

        return misses;
    }
}
