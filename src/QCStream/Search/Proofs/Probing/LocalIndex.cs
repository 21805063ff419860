using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QCStream.Search.Proofs.Branching;

namespace QCStream.Search.Proofs.Probing;

/// <summary>
/// Numbers a few ranks from 0, in a table of fixed size whatever the graph's. Ranks below that size, where nearly all
/// search happens, have a slot each; larger ones share slots and are chained.
/// </summary>
internal sealed class LocalIndex
{
    public const int Slots = 1 << 16;

    private const int Mask = Slots - 1;

    // Both hold a number plus one, or 0 for none.
    private readonly ushort[] heads = new ushort[Slots], chain = new ushort[Brancher.MaxVertices];
    private readonly int[] ranks = new int[Brancher.MaxVertices];
    private int[] found = new int[256];
    private int largest;

    public int Count { get; private set; }

    public bool IsFull => Count == ranks.Length;

    public ReadOnlySpan<int> Ranks => ranks.AsSpan(0, Count);

    /// <summary>Holds just these ranks, which may be its own.</summary>
    public void Reset(ReadOnlySpan<int> distinct)
    {
        foreach (int rank in Ranks)
        {
            heads[rank & Mask] = 0;
        }

        (Count, largest) = (0, 0);
        foreach (int rank in distinct)
        {
            Add(rank);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int rank)
    {
        (ranks[Count], chain[Count]) = (rank, heads[rank & Mask]);
        heads[rank & Mask] = (ushort)++Count;
        largest = Math.Max(largest, rank);
    }

    /// <summary>The number of a rank, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(int rank)
    {
        int number = heads[rank & Mask] - 1;
        while (number >= 0 && ranks[number] != rank)
        {
            number = chain[number] - 1;
        }

        return number;
    }

    /// <summary>The numbers of those ranks of an ascending row that are held here. Valid until the next call.</summary>
    public ReadOnlySpan<int> Find(ReadOnlySpan<int> row)
    {
        if (found.Length < row.Length)
        {
            found = new int[2 * row.Length];
        }

        ref int output = ref MemoryMarshal.GetArrayDataReference(found);
        nint length = 0;
        if (row.IsEmpty || Math.Max(largest, row[^1]) >= Slots)
        {
            foreach (int rank in row)
            {
                int number = Unsafe.Add(ref output, length) = NumberOf(rank);
                length += number >= 0 ? 1 : 0;
            }
        }
        else
        {
            ref ushort table = ref MemoryMarshal.GetArrayDataReference(heads);
            foreach (int rank in row)
            {
                int number = Unsafe.Add(ref output, length) = Unsafe.Add(ref table, (ushort)rank) - 1;
                length += (nint)((uint)~number >> 31);
            }
        }

        return found.AsSpan(0, (int)length);
    }
}
