using System.Numerics;
using System.Runtime.CompilerServices;

namespace QCStream.Graphs;

/// <summary>
/// Numbers vertices from 0 in the order in which they are added. An open-addressed hash table, so that a worker's
/// memory follows the set at hand and not the whole graph.
/// </summary>
internal sealed class VertexTable
{
    // The vertex in the high half and its number plus one in the low half; 0 is an empty slot.
    private ulong[] slots = new ulong[64];
    private int[] vertices = new int[16];
    private int shift = 26;

    /// <param name="expected">About how many vertices it will hold.</param>
    public VertexTable(int expected = 0) => Resize(expected);

    public int Count { get; private set; }

    public ReadOnlySpan<int> Vertices => vertices.AsSpan(0, Count);

    private int Capacity => 1 << (32 - shift);

    /// <summary>Empties the table and sizes it for about this many vertices.</summary>
    public void Reset(int expected)
    {
        Count = 0;
        Resize(expected);
    }

    /// <summary>Numbers exactly these distinct vertices.</summary>
    public void Reset(ReadOnlySpan<int> members)
    {
        Reset(members.Length);
        foreach (int vertex in members)
        {
            Add(vertex);
        }
    }

    /// <summary>The vertex's number, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(int vertex) => (int)slots[SlotOf(vertex)] - 1;

    /// <summary>The vertex's number, which is the next one if it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(int vertex)
    {
        int slot = SlotOf(vertex);
        return slots[slot] != 0 ? (int)slots[slot] - 1 : Insert(vertex, slot);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SlotOf(int vertex)
    {
        ulong[] table = slots;
        int slot = (int)(((uint)vertex * 0x9E3779B1) >> shift);
        while (table[slot] != 0 && (int)(table[slot] >> 32) != vertex)
        {
            slot = (slot + 1) & (Capacity - 1);
        }

        return slot;
    }

    private int Insert(int vertex, int slot)
    {
        if (Count == Capacity / 4)
        {
            Resize(2 * Count);
            slot = SlotOf(vertex);
        }

        vertices[Count++] = vertex;
        slots[slot] = ((ulong)vertex << 32) | (uint)Count;
        return Count - 1;
    }

    private void Resize(int expected)
    {
        shift = 32 - BitOperations.Log2(BitOperations.RoundUpToPowerOf2(4 * (uint)Math.Max(16, expected)));
        if (slots.Length < Capacity)
        {
            slots = new ulong[Capacity];
            Array.Resize(ref vertices, Capacity / 4);
        }
        else
        {
            Array.Clear(slots, 0, Capacity);
        }

        for (int index = 0; index < Count; index++)
        {
            slots[SlotOf(vertices[index])] = ((ulong)vertices[index] << 32) | (uint)(index + 1);
        }
    }
}
