using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QCStream.Runtime;

namespace QCStream.Ingest.Ids;

/// <summary>An <see cref="IdKey"/> with its code. A long label lies behind its length, at <c>Bits</c>.</summary>
internal struct IdSlot
{
    public ulong Bits;
    public uint Tag;
    public uint Code;

    /// <summary>The length and the bytes of a long label.</summary>
    public readonly RawSpan<byte> Kept => new((nint)Bits, sizeof(int) + IdKey.MaxLabel);

    private readonly ReadOnlySpan<byte> LongText => Kept.Span(sizeof(int), Kept.Read<int>(0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool Holds(in IdKey key) =>
        Tag == key.Tag && (Tag < IdKey.LongLabel ? Bits == key.Bits : LongText.SequenceEqual(key.LongText));

    /// <summary>The id as it was written. An integer is spelled into 20 bytes of <paramref name="room"/>.</summary>
    public static ReadOnlySpan<byte> Spelling(ref readonly IdSlot slot, Span<byte> room)
    {
        if (slot.Tag != 0)
        {
            int inline = Math.Min((int)(slot.Tag >> 24), IdKey.LongestInline);
            return slot.Tag >= IdKey.LongLabel
                ? slot.LongText
                : MemoryMarshal.AsBytes(new ReadOnlySpan<IdSlot>(in slot))[..inline];
        }

        ((long)slot.Bits).TryFormat(room, out int length, provider: CultureInfo.InvariantCulture);
        return room[..length];
    }
}
