using System.IO.Hashing;
using System.Runtime.CompilerServices;
using QCStream.Ingest.Literals;
using QCStream.Runtime;

namespace QCStream.Ingest.Ids;

/// <summary>
/// An id in 12 bytes: an integer in its plain spelling, a label of up to 12 bytes, or the address and hash of a
/// longer label. Spellings such as <c>1.0</c> stay labels until all ids are known, so text is kept as written.
/// </summary>
internal readonly struct IdKey(ulong bits, uint tag, int length)
{
    public const int MaxLabel = 64 << 10;
    public const int LongestInline = 12;
    public const uint LongLabel = 1u << 31;

    public ulong Bits { get; } = bits;

    /// <summary>0 for an integer; the hash of a long label; the last bytes and the length of a short one.</summary>
    public uint Tag { get; } = tag;

    /// <summary>The length of a long label.</summary>
    public int Length { get; } = length;

    public bool IsInteger => Tag == 0;

    public ReadOnlySpan<byte> LongText => new RawSpan<byte>((nint)Bits, Length).Span(0, Length);

    /// <summary>Whether the id is its own code.</summary>
    public bool IsDirect => ((Bits >> 31) | Tag) == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static IdKey Of(long value) => new((ulong)value, 0, 0);

    /// <summary>Requires an id that is not empty, and 32 readable bytes on either side of its start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static IdKey Of(RawSpan<byte> text, long start, int length)
    {
        if (text[start] <= '9' && Digits.TryReadPlain(text, start, length, out long value))
        {
            return Of(value);
        }

        // A twelfth byte takes the place of the length, so it must not look like one, or like the mark of a hash.
        if (length > LongestInline || (length == LongestInline && (sbyte)text[start + length - 1] < LongestInline))
        {
            uint hash = (uint)XxHash3.HashToUInt64(text.Span(start, length));
            return new IdKey((ulong)text.From(start).Address, hash | LongLabel, length);
        }

        ulong head = text.Read<ulong>(start) & (ulong.MaxValue >> (64 - (8 * Math.Min(length, 8))));
        uint tail = text.Read<uint>(start + 8) & (uint)((1UL << (8 * Math.Max(length - 8, 0))) - 1);
        return new IdKey(head, tail | (length < LongestInline ? (uint)length << 24 : 0), 0);
    }

    /// <summary>The label of a row (<c>r7</c>) or a column (<c>c7</c>) of a bipartite graph.</summary>
    public static IdKey OfSide(char side, uint index)
    {
        UInt128 label = 0;
        int length = 1;
        do
        {
            (index, uint digit) = Math.DivRem(index, 10);
            label = (label << 8) | ('0' + digit);
            length++;
        }
        while (index > 0);
        label = (label << 8) | (byte)side;
        return new IdKey((ulong)label, (uint)(label >> 64) | ((uint)length << 24), 0);
    }
}
