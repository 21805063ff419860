using QCStream.Runtime;

namespace QCStream.Search.Partitioning;

/// <summary>A set of vertices with constant-time insertion, removal and uniform sampling.</summary>
internal sealed class SampledSet(int capacity)
{
    private readonly int[] items = new int[capacity];

    // Each item's place plus one; 0 for a vertex outside the set.
    private readonly int[] places = new int[capacity];

    public int Count { get; private set; }

    public void Add(int v)
    {
        if (places[v] == 0)
        {
            items[Count++] = v;
            places[v] = Count;
        }
    }

    public void Remove(int v)
    {
        if (places[v] != 0)
        {
            int last = items[--Count];
            items[places[v] - 1] = last;
            (places[last], places[v]) = (places[v], 0);
        }
    }

    public int Pop()
    {
        int last = items[Count - 1];
        Remove(last);
        return last;
    }

    /// <summary>The index-th of a sample of this many: the whole set when it is no larger, else a random item.</summary>
    public int Sample(int index, int samples, ref Rng rng) => items[Count <= samples ? index : rng.Next(Count)];
}
