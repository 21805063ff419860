using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Paging;
using QCStream.Runtime;

namespace QCStream.Ingest.Building;

/// <summary>
/// One worker's log of edges, each a word with the codes of its ends. An integer id below 2^31 is its own code.
/// Any other id waits in a batch for its code from the dictionary, so that the cache misses of a batch overlap.
/// </summary>
internal sealed class EdgeSink(PageStore store, IdDictionary dictionary, int worker, ReadOptions options)
{
    private const int BatchKeys = 2048;
    private const int Padding = 64;

    private readonly IdKey[] keys = RawSpan.Pinned<IdKey>(BatchKeys);
    private readonly uint[] codes = RawSpan.Pinned<uint>(BatchKeys);
    private readonly PagePool.Supply supply = new();
    private readonly WeightLog? weights = options.SumWeights ? new(store, worker) : null;
    private readonly double? minWeight = options.MinWeight;
    private byte[]? labels;
    private int keyCount, labelBytes = Padding;
    private RawSpan<ulong> page;
    private int used, measured;
    private CodeRange range = CodeRange.Empty;

    public List<Page> Pages { get; } = [];

    /// <summary>How many of the logged self-loops only stand for a vertex.</summary>
    public long LoneVertices { get; private set; }

    /// <summary>Where the vertices go, if they must not be counted as rows.</summary>
    public EdgeSink? Vertices { get; init; }

    /// <summary>Where weights are summed, a page for each of <see cref="Pages"/>.</summary>
    public List<Page> WeightPages => weights?.Pages ?? [];

    /// <summary>The rows that reached the least weight by themselves.</summary>
    public long Heavy { get; private set; }

    public long Light { get; private set; }

    /// <summary>
    /// Whether a row of this weight is to be added. If so the caller must add it next, since a weight that is to be
    /// summed is logged for it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Admits(double weight)
    {
        if (weights is not null)
        {
            weights.Add(weight);
        }
        else if (weight < minWeight)
        {
            Light++;
            return false;
        }
        else if (minWeight is not null)
        {
            Heavy++;
        }

        return true;
    }

    /// <summary>Room for at least one word, of which <see cref="Advance"/> then keeps some.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<ulong> Room()
    {
        if (used == page.Length)
        {
            NextPage();
        }

        return page.Span(used, (int)page.Length - used);
    }

    public void Advance(int words) => used += words;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long u, long v) => Add(IdKey.Of(u), IdKey.Of(v));

    /// <summary>The bytes of a long label must stay in place until <see cref="Flush"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in IdKey u, in IdKey v)
    {
        // Beside their weights, the edges must keep their order.
        if (u.IsDirect && v.IsDirect && (weights is null || keyCount == 0))
        {
            Room()[0] = u.Bits | (v.Bits << 32);
            used++;
            return;
        }

        keys[keyCount] = u;
        keys[keyCount + 1] = v;
        AdvanceKeys(1);
    }

    /// <summary>Room for the keys of at least one edge, of which <see cref="AdvanceKeys"/> then keeps some.</summary>
    public Span<IdKey> KeyRoom() => keys.AsSpan(keyCount);

    public void AdvanceKeys(int edges)
    {
        if ((keyCount += 2 * edges) == BatchKeys)
        {
            Flush();
        }
    }

    /// <summary>Requires ids of 1 to <see cref="IdKey.MaxLabel"/> bytes.</summary>
    public void Add(ReadOnlySpan<byte> u, ReadOnlySpan<byte> v)
    {
        labels ??= RawSpan.Pinned<byte>((2 * IdKey.MaxLabel) + (2 * Padding));
        if (labelBytes + u.Length + v.Length + Padding > labels.Length)
        {
            Flush();
        }

        Add(Keep(u), Keep(v));
    }

    /// <summary>Adds an edge between two vertices of another graph.</summary>
    public void Add(StoredIds ids, int u, int v)
    {
        if (ids.AreText)
        {
            Add(ids.Label(u), ids.Label(v));
        }
        else
        {
            Add(ids.Integer(u), ids.Integer(v));
        }
    }

    /// <summary>Makes a vertex of an id, whether or not an edge has it.</summary>
    public void AddVertex(long id) => AddVertex(IdKey.Of(id));

    public void AddVertex(in IdKey id) => CountLoneVertex().Add(id, id);

    public void AddVertex(ReadOnlySpan<byte> id) => CountLoneVertex().Add(id, id);

    public void AddVertex(StoredIds ids, int vertex) => CountLoneVertex().Add(ids, vertex, vertex);

    public void Flush()
    {
        int count = keyCount;
        (keyCount, labelBytes) = (0, Padding);
        if (count > 0)
        {
            if (!TryCopyDirect(keys.AsSpan(0, count), codes))
            {
                dictionary.Encode(worker, keys.Raw().Slice(0, count), codes.Raw());
            }

            for (Span<ulong> pairs = MemoryMarshal.Cast<uint, ulong>(codes.AsSpan(0, count)); !pairs.IsEmpty;)
            {
                Span<ulong> room = Room();
                int words = Math.Min(room.Length, pairs.Length);
                pairs[..words].CopyTo(room);
                pairs = pairs[words..];
                used += words;
            }
        }
    }

    /// <summary>What was added since the last call.</summary>
    public CodeRange TakeRange()
    {
        Flush();
        Measure();
        (CodeRange taken, range) = (range, CodeRange.Empty);
        return taken;
    }

    /// <summary>Files the last page. Requires <see cref="TakeRange"/> before.</summary>
    public void Close()
    {
        weights?.Close();
        if (used > 0)
        {
            Pages.Add(new Page(page.Address, Page.InMemory, used * sizeof(ulong)));
        }
    }

    private static bool TryCopyDirect(ReadOnlySpan<IdKey> from, Span<uint> to)
    {
        int copied = 0;
        for (; copied < from.Length && from[copied].IsDirect; copied++)
        {
            to[copied] = (uint)from[copied].Bits;
        }

        return copied == from.Length;
    }

    /// <summary>Returns the sink that takes it.</summary>
    private EdgeSink CountLoneVertex()
    {
        EdgeSink sink = Vertices ?? this;
        sink.LoneVertices++;
        sink.range = sink.range with { Edges = sink.range.Edges - 1 };
        return sink;
    }

    private IdKey Keep(ReadOnlySpan<byte> id)
    {
        id.CopyTo(labels.AsSpan(labelBytes));
        labelBytes += id.Length;
        return IdKey.Of(labels!.Raw(), labelBytes - id.Length, id.Length);
    }

    private void NextPage()
    {
        if (page.Length == 0)
        {
            page = store.Take(supply);
        }
        else
        {
            Measure();
            Pages.Add(store.Swap(worker, supply, ref page, store.PageBytes));
        }

        used = measured = 0;
    }

    private void Measure()
    {
        if (used == measured)
        {
            return;
        }

        ReadOnlySpan<uint> ends = page.As<uint>().Span(2 * measured, 2 * (used - measured));
        Vector<uint> least = new(range.Least), most = new(range.Most);
        foreach (Vector<uint> next in MemoryMarshal.Cast<uint, Vector<uint>>(ends))
        {
            (least, most) = (Vector.Min(least, next), Vector.Max(most, next));
        }

        range += new CodeRange(used - measured, uint.MaxValue, 0);
        for (int lane = 0; lane < Vector<uint>.Count; lane++)
        {
            range += new CodeRange(0, least[lane], most[lane]);
        }

        foreach (uint code in ends[^(ends.Length % Vector<uint>.Count)..])
        {
            range += new CodeRange(0, code, code);
        }

        measured = used;
    }
}

/// <summary>A number of edges, and the least and the greatest code at their ends.</summary>
internal readonly record struct CodeRange(long Edges, uint Least, uint Most)
{
    public static CodeRange Empty => new(0, uint.MaxValue, 0);

    public static CodeRange operator +(CodeRange a, CodeRange b) =>
        new(a.Edges + b.Edges, Math.Min(a.Least, b.Least), Math.Max(a.Most, b.Most));
}
