using QCStream.Ingest.Paging;
using QCStream.Runtime;

namespace QCStream.Ingest.Building;

/// <summary>The weights of one <see cref="EdgeSink"/>'s edges, page for page beside its log.</summary>
internal sealed class WeightLog(PageStore store, int worker)
{
    private readonly PagePool.Supply supply = new();
    private RawSpan<ulong> page;
    private int used;

    public List<Page> Pages { get; } = [];

    public void Add(double weight)
    {
        if (page.Length == 0)
        {
            page = store.Take(supply);
        }
        else if (used == page.Length)
        {
            Pages.Add(store.Swap(worker, supply, ref page, store.PageBytes));
            used = 0;
        }

        page[used++] = BitConverter.DoubleToUInt64Bits(weight);
    }

    /// <summary>Files the last page.</summary>
    public void Close()
    {
        if (used > 0)
        {
            Pages.Add(new Page(page.Address, Page.InMemory, used * sizeof(ulong)));
        }
    }
}
