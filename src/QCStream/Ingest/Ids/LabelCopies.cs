using System.Buffers.Binary;
using QCStream.Runtime;

namespace QCStream.Ingest.Ids;

/// <summary>Labels on their way to being sorted: each lies behind its code and its length, at a byte's place.</summary>
internal readonly struct LabelCopies(RawSpan<byte> bytes)
{
    public const int Header = 2 * sizeof(uint);

    /// <summary><see cref="KeyOf"/> reads this far past the last label.</summary>
    public const int Slack = sizeof(ulong);

    public ReadOnlySpan<byte> this[ulong place] => bytes.Span((long)place + Header, LengthOf(place));

    public uint CodeOf(ulong place) => bytes.Read<uint>((long)place);

    public void Set(long place, uint code, ReadOnlySpan<byte> label)
    {
        bytes.Write(place, code);
        bytes.Write(place + sizeof(uint), label.Length);
        label.CopyTo(bytes.Span(place + Header, label.Length));
    }

    /// <summary>Eight bytes of a label, which compare as the label does. No label holds a zero byte.</summary>
    public ulong KeyOf(ulong place, int depth)
    {
        int left = Math.Min(8, LengthOf(place) - depth);
        ulong word = BinaryPrimitives.ReverseEndianness(bytes.Read<ulong>((long)place + Header + depth));
        return left <= 0 ? 0 : word & (ulong.MaxValue << (64 - (8 * left)));
    }

    public void Prefetch(ulong place, int depth = 0) => bytes.PrefetchFar((long)place + Header + depth);

    private int LengthOf(ulong place) => bytes.Read<int>((long)place + sizeof(uint));
}
