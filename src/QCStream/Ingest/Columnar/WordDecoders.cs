using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using QCStream.Ingest.Streams;

namespace QCStream.Ingest.Columnar;

/// <summary>
/// The numbers of a page, a few hundred at a time. Of a 32-bit number only the low half of the word counts.
/// </summary>
internal abstract class WordDecoder
{
    private readonly long[] words = new long[256];
    private int next, count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Next()
    {
        if (next == count)
        {
            Refill();
        }

        return words[next++];
    }

    /// <summary>Takes as many numbers of so many bits as are wanted and there. Packers may leave out padding.</summary>
    /// <param name="bit">Where they start in the bytes, which moves on.</param>
    protected static int Unpack(ReadOnlySpan<byte> bytes, ref long bit, int bits, Span<long> into)
    {
        int count = bits == 0 ? into.Length : (int)Math.Min(into.Length, ((8L * bytes.Length) - bit) / bits);
        ulong mask = bits == 64 ? ulong.MaxValue : (1UL << bits) - 1;
        Span<byte> last = stackalloc byte[16];
        long at = bit;
        for (int i = 0; i < count; i++, at += bits)
        {
            ReadOnlySpan<byte> rest = bytes[(int)(at >> 3)..];
            if (bits <= 56 && rest.Length >= sizeof(ulong))
            {
                into[i] = (long)((BinaryPrimitives.ReadUInt64LittleEndian(rest) >> (int)(at & 7)) & mask);
            }
            else
            {
                rest[..Math.Min(rest.Length, last.Length)].CopyTo(last);
                into[i] = (long)((ulong)(BinaryPrimitives.ReadUInt128LittleEndian(last) >> (int)(at & 7)) & mask);
            }
        }

        bit = at;
        return count;
    }

    protected static ulong Varint(ByteCursor bytes)
    {
        int length = 0;
        ulong number = Varints.Read(bytes.Rest, ref length);
        bytes.Take(length);
        return number;
    }

    /// <summary>Returns how many there were, and 0 at the end.</summary>
    protected abstract int Decode(Span<long> into);

    private void Refill() => (next, count) =
        (0, Decode(words) is > 0 and int decoded ? decoded : throw new FormatException("a page lacks values"));
}

/// <summary>PLAIN.</summary>
internal sealed class PlainWords(ByteCursor bytes, int width) : WordDecoder
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Read(ReadOnlySpan<byte> word) => word.Length == sizeof(int)
        ? BinaryPrimitives.ReadInt32LittleEndian(word)
        : BinaryPrimitives.ReadInt64LittleEndian(word);

    protected override int Decode(Span<long> into)
    {
        int count = Math.Min(into.Length, bytes.Rest.Length / width);
        ReadOnlySpan<byte> words = bytes.Take(count * width);
        for (int i = 0; i < count; i++)
        {
            into[i] = Read(words.Slice(i * width, width));
        }

        return count;
    }
}

/// <summary>PLAIN for booleans: one bit each.</summary>
internal sealed class PlainBits(ByteCursor bytes) : WordDecoder
{
    private long bit;

    protected override int Decode(Span<long> into) => Unpack(bytes.Rest, ref bit, 1, into);
}

/// <summary>Runs of one number between runs of bit-packed ones: levels, and indices into a dictionary.</summary>
internal sealed class HybridWords(ByteCursor bytes, int bits) : WordDecoder
{
    private ByteCursor? packed;
    private long left, repeated, bit;

    protected override int Decode(Span<long> into)
    {
        while (left == 0)
        {
            ulong header = Varint(bytes);
            left = bits <= 32 && header <= uint.MaxValue
                ? (long)header >> 1
                : throw new FormatException("a run is broken");
            (packed, bit, repeated) = (null, 0, 0);
            if ((header & 1) == 1)
            {
                packed = bytes.Split(Math.Min(left * bits, bytes.Rest.Length));
                left *= 8;
                continue;
            }

            for (int shift = 0; shift < bits; shift += 8)
            {
                repeated |= (long)bytes.Take(1)[0] << shift;
            }
        }

        into = into[..(int)Math.Min(into.Length, left)];
        into.Fill(repeated);
        int count = packed is null ? into.Length : Unpack(packed.Rest, ref bit, bits, into);
        left -= count;
        return count;
    }
}

/// <summary>
/// DELTA_BINARY_PACKED. All sums wrap in 64 bits, so the low half is also right where a writer spent 33 bits on
/// the differences of 32-bit numbers.
/// </summary>
internal sealed class DeltaWords : WordDecoder
{
    private readonly ByteCursor bytes;
    private readonly int miniblocks, miniblockValues;
    private ByteCursor? widths, packed;
    private long left, value, leastDelta, bit;
    private int bits, leftInMiniblock;
    private bool isFirst = true;

    /// <param name="most">The rows of the page.</param>
    public DeltaWords(ByteCursor bytes, int most)
    {
        ulong blockValues = Varint(bytes), parts = Varint(bytes), count = Varint(bytes);
        if (blockValues is 0 or > int.MaxValue || parts == 0 || blockValues % parts != 0
            || blockValues / parts % 8 != 0 || count > (ulong)most)
        {
            throw new FormatException("a header of deltas is broken");
        }

        (this.bytes, miniblocks, miniblockValues, left) = (bytes, (int)parts, (int)(blockValues / parts), (long)count);
        value = ThriftValue.Unzigzag(Varint(bytes));
    }

    /// <summary>Takes deltas that other data follows, and leaves <paramref name="bytes"/> at that.</summary>
    public static DeltaWords Take(ByteCursor bytes, int most)
    {
        var taken = new DeltaWords(bytes.Copy(), most);
        var skipped = new DeltaWords(bytes, most);
        for (long rest = skipped.left - 1; rest > 0; rest -= skipped.miniblockValues)
        {
            skipped.OpenMiniblock();
        }

        return taken;
    }

    protected override int Decode(Span<long> into)
    {
        if (left == 0 || isFirst)
        {
            int first = (int)Math.Min(left, 1);
            (into[0], isFirst, left) = (value, false, left - first);
            return first;
        }

        if (leftInMiniblock == 0)
        {
            OpenMiniblock();
        }

        int wanted = (int)Math.Min(left, Math.Min(into.Length, leftInMiniblock));
        int count = Unpack(packed!.Rest, ref bit, bits, into[..wanted]);
        foreach (ref long word in into[..count])
        {
            word = value += leastDelta + word;
        }

        left -= count;
        leftInMiniblock -= count;
        return count;
    }

    private void OpenMiniblock()
    {
        if (widths is null || widths.Rest.IsEmpty)
        {
            leastDelta = ThriftValue.Unzigzag(Varint(bytes));
            widths = bytes.Split(miniblocks);
        }

        bits = widths.Take(1)[0] is <= 64 and var width ? width : throw new FormatException("a delta is too wide");
        packed = bytes.Split(Math.Min((long)miniblockValues / 8 * bits, bytes.Rest.Length));
        (bit, leftInMiniblock) = (0, miniblockValues);
    }
}
