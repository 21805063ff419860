namespace QCStream.Runtime;

/// <summary>
/// An array that grows at its end. One thread appends; any number may use the items while none appends.
/// </summary>
/// <param name="workspace">Counts it against the cap on memory, beyond which it spills. Without one it lies on the
/// heap, needs no disposing and holds at most 2^31 items.</param>
internal sealed class NativeList<T>(Workspace? workspace) : IDisposable
    where T : unmanaged
{
    private NativeArray<T> items = new(0);

    public long Count { get; private set; }

    public ref T this[long index] => ref items[index];

    /// <summary>Valid until the list grows.</summary>
    public Span<T> Slice(long index, int count) => items.Slice(index, count);

    public void Add(T item) => Append(1)[0] = item;

    /// <summary>Adds zeroed items.</summary>
    public Span<T> Append(int count)
    {
        if (Count + count > items.Length)
        {
            Reserve(Math.Max(count, Count));
        }

        Count += count;
        return items.Slice(Count - count, count);
    }

    /// <summary>Makes room for so many more items.</summary>
    public void Reserve(long more)
    {
        if (Count + more <= items.Length)
        {
            return;
        }

        NativeArray<T> larger = workspace?.Allocate<T>(Count + more) ?? new(checked((int)(Count + more)));
        for (long at = 0; at < Count; at += int.MaxValue)
        {
            int count = (int)Math.Min(int.MaxValue, Count - at);
            items.Slice(at, count).CopyTo(larger.Slice(at, count));
        }

        items.Dispose();
        items = larger;
    }

    public void Dispose() => items.Dispose();
}
