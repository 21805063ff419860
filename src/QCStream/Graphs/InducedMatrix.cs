using System.Numerics;
using System.Runtime.CompilerServices;
using QCStream.Runtime;

namespace QCStream.Graphs;

/// <summary>What does not depend on the kind of rows.</summary>
internal static class InducedMatrix
{
    /// <summary>How many list entries can be scanned in the time of one binary search.</summary>
    public const int SearchCost = 128;

    /// <summary>The subgraph on distinct vertices, numbered in the order given.</summary>
    public static Subgraph Of<TRows>(TRows graph, ReadOnlySpan<int> vertices, WorkerPool? pool = null)
        where TRows : struct, IRows
    {
        var matrix = new InducedMatrix<TRows>(graph, vertices.Length);
        matrix.Reset(vertices);
        matrix.Connect(pool);
        return matrix.ToSubgraph();
    }
}

/// <summary>
/// Some vertices of a large graph, numbered from 0 as they are added, and the bit matrix of the subgraph that they
/// induce. Its memory follows its capacity and not the graph. One instance serves one thread.
/// </summary>
internal sealed partial class InducedMatrix<TRows>
    where TRows : struct, IRows
{
    /// <summary>Few vertices share a slot, and the largest table takes 64 KiB.</summary>
    private const int SlotsPerVertex = 8, MostSlots = 1 << 15;

    private readonly TRows graph;
    private readonly int[] vertices;

    // A chained hash table. Both hold a number plus one, or 0 for none.
    private readonly ushort[] heads, chain;
    private readonly int slotBits;
    private int[] numbers = [];
    private ulong[] rows = [];

    /// <param name="capacity">The most vertices that it will hold; below 2^16.</param>
    public InducedMatrix(TRows graph, int capacity = Subgraph.MaxVertices)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(capacity, ushort.MaxValue);
        (this.graph, Capacity) = (graph, capacity);
        (vertices, chain) = (new int[Math.Max(RegisterVertices, capacity)], new ushort[capacity]);
        heads = new ushort[BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(SlotsPerVertex * capacity, 1, MostSlots))];
        slotBits = BitOperations.Log2((uint)heads.Length);
    }

    public int Capacity { get; }

    public int Count { get; private set; }

    public int Words => Subgraph.WordsFor(Count);

    public ReadOnlySpan<int> Vertices => vertices.AsSpan(0, Count);

    /// <summary>As of the last <see cref="Connect"/>.</summary>
    public ReadOnlySpan<ulong> Rows => rows.AsSpan(0, Count * Words);

    public ReadOnlySpan<ulong> Row(int number) => rows.AsSpan(number * Words, Words);

    /// <summary>Holds just these distinct vertices, which may be a part of <see cref="Vertices"/>.</summary>
    public void Reset(ReadOnlySpan<int> start)
    {
        KeepFirst(0);
        foreach (int v in start)
        {
            Add(v);
        }
    }

    public void KeepFirst(int count)
    {
        while (Count > count)
        {
            Count--;
            heads[SlotOf(vertices[Count])] = chain[Count];
        }
    }

    /// <summary>The vertex must be new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int v)
    {
        ref ushort head = ref heads[SlotOf(v)];
        (chain[Count], vertices[Count]) = (head, v);
        head = (ushort)++Count;
    }

    /// <summary>The vertex's number, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(int v)
    {
        int number = heads[SlotOf(v)] - 1;
        while (number >= 0 && vertices[number] != v)
        {
            number = chain[number] - 1;
        }

        return number;
    }

    /// <summary>The numbers of those entries of a list that it holds, in order. Valid until the next call.</summary>
    public ReadOnlySpan<int> NumbersIn(ReadOnlySpan<int> list)
    {
        numbers = numbers.Length >= list.Length ? numbers : new int[2 * list.Length];
        Span<int> kept = numbers;
        int passed = 0, count = 0;
        foreach (int v in list)
        {
            // Most slots are empty, and those are passed over without a branch.
            kept[passed] = v;
            passed += -heads[SlotOf(v)] >>> 31;
        }

        foreach (int v in kept[..passed])
        {
            int number = kept[count] = NumberOf(v);
            count += ~number >>> 31;
        }

        return kept[..count];
    }

    /// <summary>The connected matrix for a solver, valid until the next <see cref="Connect"/>.</summary>
    public Subgraph ToSubgraph() => new(Vertices.ToArray(), rows);

    /// <summary>Vertices whose numbers are close get slots of their own, in few cache lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SlotOf(int v) => (v ^ (v >> slotBits)) & (heads.Length - 1);
}
