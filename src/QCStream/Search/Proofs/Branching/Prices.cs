using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// A one-byte price for each vertex: the weights, summed, of the members that it is not adjacent to. Sixty-four prices
/// are one vector, which the runtime splits on narrower processors. Sums stop at <see cref="Ceiling"/>.
/// </summary>
internal sealed class Prices<TWidth>
    where TWidth : struct, IWidth
{
    public const int Ceiling = byte.MaxValue;

    private readonly Vector512<byte>[] prices = new Vector512<byte>[TWidth.Words];

    // Rows of the complement, a byte for each bit, made when first needed.
    private readonly Vector512<byte>[] missed = new Vector512<byte>[TWidth.Words * TWidth.Words * 64];
    private readonly bool[] expanded = new bool[TWidth.Words * 64];

    /// <summary>Must be called when the matrix changes.</summary>
    public void Forget() => Array.Clear(expanded);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prepare(int member, Bits<TWidth> row)
    {
        if (!expanded[member])
        {
            Expand(member, row);
        }
    }

    /// <summary>Prices all vertices by these members, which must have been prepared.</summary>
    public void Set(ReadOnlySpan<int> members, ReadOnlySpan<byte> weights)
    {
        Vector512<byte>[] missed = this.missed;
        weights = weights[..members.Length];
        for (int word = 0; word < TWidth.Words; word++)
        {
            Vector512<byte> sum = default;
            for (int i = 0; i < members.Length; i++)
            {
                Vector512<byte> row = Unchecked.At(missed, (members[i] * TWidth.Words) + word);
                sum = Vector512.AddSaturate(sum, row & Vector512.Create(weights[i]));
            }

            prices[word] = sum;
        }
    }

    /// <summary>
    /// Selects those of a set that cost at most a price from 0 to the ceiling, and returns their number.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SelectUpTo(int price, Bits<TWidth> among, Bits<TWidth> selected)
    {
        Vector512<byte>[] prices = this.prices;
        var limit = Vector512.Create((byte)price);
        int count = 0;
        for (int word = 0; word < TWidth.Words; word++)
        {
            ulong cheap = Vector512.LessThanOrEqual(Unchecked.At(prices, word), limit).ExtractMostSignificantBits();
            count += (int)ulong.PopCount(selected.Words[word] = cheap & among.Words[word]);
        }

        return count;
    }

    /// <summary>Selects so many of the cheapest of a set that has as many, and returns the price of the last.</summary>
    public int SelectCheapest(int count, Bits<TWidth> among, Bits<TWidth> selected, Bits<TWidth> scratch)
    {
        int price = 0;
        for (int bit = (Ceiling + 1) / 2; bit > 0; bit /= 2)
        {
            price += bit & ((SelectUpTo(price + bit - 1, among, selected) - count) >> 31);
        }

        SelectUpTo(price, among, scratch);
        selected.Clear();
        count -= price > 0 ? SelectUpTo(price - 1, among, selected) : 0;
        scratch.SetDifference(scratch, selected);
        foreach (int v in scratch)
        {
            if (count-- == 0)
            {
                break;
            }

            selected.Add(v);
        }

        return price;
    }

    private void Expand(int member, Bits<TWidth> row)
    {
        const ulong EachByte = 0x0101010101010101, OwnBit = 0x8040201008040201;
        var target = MemoryMarshal.Cast<Vector512<byte>, ulong>(missed.AsSpan(member * TWidth.Words, TWidth.Words));
        for (int i = 0; i < target.Length; i++)
        {
            ulong spread = ((byte)(~row.Words[i >> 3] >> (8 * i)) * EachByte) & OwnBit;
            target[i] = (((spread + (0x7F * EachByte)) >> 7) & EachByte) * 0xFF;
        }

        expanded[member] = true;
    }
}
