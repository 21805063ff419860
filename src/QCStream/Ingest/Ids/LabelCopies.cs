using System.Buffers.Binary;
using QCStream.Runtime;

namespace QCStream.Ingest.Ids;

/// <summary>
/// Labels on their way to being sorted, each behind its code. A label is named by a word that holds its length above
/// its place.
/// </summary>
internal readonly struct LabelCopies(RawSpan<byte> bytes)
{
    public const int Header = sizeof(uint);

    /// <summary><see cref="KeyOf"/> reads this far past the last label.</summary>
    public const int Slack = sizeof(ulong);

    private const int PlaceBits = 44;

    public ReadOnlySpan<byte> this[ulong label] => bytes.Span(PlaceOf(label) + Header, LengthOf(label));

    public static int LengthOf(ulong label) => (int)(label >> PlaceBits);

    public uint CodeOf(ulong label) => bytes.Read<uint>(PlaceOf(label));

    public ulong Set(long place, uint code, ReadOnlySpan<byte> text)
    {
        bytes.Write(place, code);
        text.CopyTo(bytes.Span(place + Header, text.Length));
        return ((ulong)text.Length << PlaceBits) | (ulong)place;
    }

    /// <summary>Eight bytes of a label, which compare as the label does. No label holds a zero byte.</summary>
    public ulong KeyOf(ulong label, int depth)
    {
        int left = Math.Min(8, LengthOf(label) - depth);
        ulong word = BinaryPrimitives.ReverseEndianness(bytes.Read<ulong>(PlaceOf(label) + Header + depth));
        return left <= 0 ? 0 : word & (ulong.MaxValue << (64 - (8 * left)));
    }

    public void Prefetch(ulong label, int depth = 0) => bytes.PrefetchFar(PlaceOf(label) + Header + depth);

    private static long PlaceOf(ulong label) => (long)label & ((1L << PlaceBits) - 1);
}
