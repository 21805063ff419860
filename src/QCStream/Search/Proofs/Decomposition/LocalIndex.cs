using System.Runtime.CompilerServices;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Branching;

namespace QCStream.Search.Proofs.Decomposition;

/// <summary>
/// Numbers a few depths from 0, in a table of fixed size whatever the graph's. Depths below that size, where nearly all
/// search happens, have a slot each; larger ones share slots and are chained.
/// </summary>
internal sealed class LocalIndex
{
    public const int Slots = 1 << 16;

    private const int Mask = Slots - 1;

    // Both hold a number plus one, or 0 for none.
    private readonly ushort[] heads = new ushort[Slots], chain = new ushort[Brancher.MaxVertices];
    private readonly int[] depths = new int[Brancher.MaxVertices];
    private int[] found = new int[256];
    private int largest;

    public int Count { get; private set; }

    public bool IsFull => Count == depths.Length;

    public ReadOnlySpan<int> Depths => depths.AsSpan(0, Count);

    /// <summary>Holds just these depths, which may be its own.</summary>
    public void Reset(ReadOnlySpan<int> distinct)
    {
        foreach (int depth in Depths)
        {
            heads[depth & Mask] = 0;
        }

        (Count, largest) = (0, 0);
        foreach (int depth in distinct)
        {
            Add(depth);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int depth)
    {
        (depths[Count], chain[Count]) = (depth, heads[depth & Mask]);
        heads[depth & Mask] = (ushort)++Count;
        largest = Math.Max(largest, depth);
    }

    /// <summary>The number of a depth, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(int depth)
    {
        int number = heads[depth & Mask] - 1;
        while (number >= 0 && depths[number] != depth)
        {
            number = chain[number] - 1;
        }

        return number;
    }

    /// <summary>The numbers of those depths of an ascending row that are held here, until the next call.</summary>
    public ReadOnlySpan<int> Find(ReadOnlySpan<int> row)
    {
        if (found.Length < row.Length)
        {
            found = new int[2 * row.Length];
        }

        int[] output = found;
        ushort[] table = heads;
        nint length = 0;
        if (row.IsEmpty || Math.Max(largest, row[^1]) < Slots)
        {
            foreach (int depth in row)
            {
                int number = Unchecked.At(output, length) = Unchecked.At(table, (ushort)depth) - 1;
                length += (nint)((uint)~number >> 31);
            }

            return found.AsSpan(0, (int)length);
        }

        // Most slots are empty, and those are passed over without a branch.
        foreach (int depth in row)
        {
            Unchecked.At(output, length) = depth;
            length += (nint)((uint)-Unchecked.At(table, (ushort)depth) >> 31);
        }

        Span<int> passed = output.AsSpan(0, (int)length);
        length = 0;
        foreach (int depth in passed)
        {
            int number = output[length] = NumberOf(depth);
            length += number >= 0 ? 1 : 0;
        }

        return found.AsSpan(0, (int)length);
    }
}
