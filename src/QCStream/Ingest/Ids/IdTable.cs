using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QCStream.Runtime;

namespace QCStream.Ingest.Ids;

/// <summary>Where the slots of the <see cref="IdDictionary"/> are, and how keys hash to them.</summary>
internal readonly struct IdTable(RawSpan<IdSlot> slots, ulong multiplier)
{
    private const int SlotsPerLine = 4;
    private const ulong Golden = 0x9E3779B97F4A7C15;

    /// <summary>The lines of this many keys, and the entries of their pages, stay in the nearest caches.</summary>
    private const int BurstKeys = 256;

    private readonly int shift = 64 - BitOperations.Log2((ulong)slots.Length);

    public RawSpan<IdSlot> Slots { get; } = slots;

    public long Length => Slots.Length;

    /// <summary>The first of the four slots of a cache line. A long label is placed by its hash alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Home(ulong bits, uint tag)
    {
        ulong mixed = ((bits & ~(ulong)((int)tag >> 31)) + (tag * Golden)) * multiplier;
        return (long)(((mixed ^ (mixed >> 32)) * Golden) >> shift) & -SlotsPerLine;
    }

    /// <summary>The same for eight keys that are no long labels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<ulong> Homes(Vector512<ulong> bits, Vector512<ulong> tags)
    {
        Vector512<ulong> mixed = (bits + (tags * Golden)) * multiplier;
        return (((mixed ^ (mixed >> 32)) * Golden) >> shift) & Vector512.Create(~(SlotsPerLine - 1UL));
    }

    /// <summary>
    /// Looks for each key in its home line, where nine in ten are. The work is split into short loops, because
    /// the number of cache and TLB misses that overlap falls with the length of a loop's body. Partitioning the keys
    /// by their homes saves little more than it costs.
    /// </summary>
    /// <param name="missed">Gets the indices of the keys that were not found; the result is their number.</param>
    [SkipLocalsInit]
    public int FindInLines(RawSpan<IdKey> keys, RawSpan<uint> codes, RawSpan<int> missed)
    {
        int wide = WideLookup.IsSupported ? (int)keys.Length & -WideLookup.Lanes : 0;
        int misses = wide > 0 ? WideLookup.Find(this, keys.Slice(0, wide), codes, missed) : 0;
        (wide, misses) = misses < 0 ? (0, 0) : (wide, misses);
        var places = RawSpan.OnStack<long>(stackalloc long[BurstKeys]);
        IdTable table = this;
        for (long from = wide; from < keys.Length; from += BurstKeys)
        {
            RawSpan<IdKey> burst = keys.Slice(from, Math.Min(BurstKeys, keys.Length - from));
            uint tags = 0;
            for (long i = 0; i < burst.Length; i++)
            {
                places[i] = table.Home(burst[i].Bits, burst[i].Tag);
                tags |= burst[i].Tag;
            }

            for (long i = 0; i < burst.Length; i++)
            {
                table.Slots.Prefetch(places[i]);
            }

            MatchAll(burst, places, codes.From(from));
            if (tags >= IdKey.LongLabel)
            {
                CompareLongLabels(burst, places, codes.From(from));
            }
        }

        for (int i = wide; i < keys.Length; i++)
        {
            missed[misses] = i;
            misses += codes[i] == 0 ? 1 : 0;
        }

        return misses;
    }

    /// <summary>Asks for the line behind a key's home, to which it has probably overflowed.</summary>
    public void PrefetchOverflow(in IdKey key) => Slots.Prefetch(Home(key.Bits, key.Tag) + SlotsPerLine);

    /// <summary>
    /// Gives each key its code, or 0, and replaces its line by its slot. A long label is only matched by its hash.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MatchAll(RawSpan<IdKey> keys, RawSpan<long> places, RawSpan<uint> codes)
    {
        RawSpan<IdSlot> slots = Slots;
        for (long i = 0; i < keys.Length; i++)
        {
            ref IdKey key = ref keys[i];
            var wanted = Vector512.Create(keys.Read<Vector128<uint>>(i));
            uint equal = (uint)Vector512.Equals(slots.Read<Vector512<uint>>(places[i]), wanted)
                .ExtractMostSignificantBits();
            long isLong = (int)key.Tag >> 31;
            uint found = (equal >> 2) & ((equal & (equal >> 1)) | (uint)isLong) & 0x1111;
            ref IdSlot slot = ref slots[places[i] += uint.TrailingZeroCount(found | 0x1000) / 4];

            // The slot may have been half written, so it is read again behind its code.
            uint code = Volatile.Read(ref slot.Code);
            ulong differs = (slot.Tag ^ key.Tag) | (~code >> 31) | ((slot.Bits ^ key.Bits) & (ulong)~isLong);
            codes[i] = code & (uint)-Unsafe.BitCast<bool, byte>(differs == 0);
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CompareLongLabels(RawSpan<IdKey> keys, RawSpan<long> places, RawSpan<uint> codes)
    {
        var matched = RawSpan.OnStack<(nint First, int Last, int Key)>(stackalloc (nint, int, int)[BurstKeys]);
        int count = 0;
        for (int i = 0; i < keys.Length; i++)
        {
            matched[count] = (Slots[places[i]].Kept.Address, sizeof(int) + keys[i].Length - 1, i);
            count += (int)((keys[i].Tag & codes[i]) >> 31);
        }

        for (long i = 0; i < count; i++)
        {
            var kept = new RawSpan<byte>(matched[i].First, 0);
            kept.Prefetch(0);
            kept.Prefetch(matched[i].Last);
        }

        for (long i = 0; i < count; i++)
        {
            int key = matched[i].Key;
            codes[key] = Slots[places[key]].Holds(keys[key]) ? codes[key] : 0;
        }
    }
}
