using QCStream.Runtime;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// Keeps the regions' finds between rounds, in pages that count against the cap on memory and spill beyond it.
/// Any threads may use different entries at once.
/// </summary>
internal sealed class FindStore(Workspace workspace) : IDisposable
{
    /// <summary>A region wastes half a page. Slabs double up to 16 MiB, since one that spills is a file.</summary>
    private const int PageCells = 1024, LeastSlabPages = 16, MostDoublings = 8;

    private readonly Lock gate = new();
    private readonly List<NativeArray<int>> slabs = [];
    private readonly Stack<Page> spare = [];

    /// <summary>Replaces what the entry holds.</summary>
    public void Put(Entry entry, FindList finds)
    {
        Resize(entry.Pages, (finds.End + PageCells - 1) / PageCells);
        entry.Length = finds.End;
        ReadOnlySpan<int> rest = finds.Cells;
        foreach (Page page in entry.Pages)
        {
            int take = Math.Min(PageCells, rest.Length);
            rest[..take].CopyTo(page.Slab.Slice(page.Start, take));
            rest = rest[take..];
        }
    }

    public void Clear(Entry entry)
    {
        Resize(entry.Pages, 0);
        entry.Length = 0;
    }

    public void Dispose() => slabs.ForEach(slab => slab.Dispose());

    private void Resize(List<Page> pages, int count)
    {
        if (pages.Count == count)
        {
            return;
        }

        lock (gate)
        {
            for (; pages.Count > count; pages.RemoveAt(pages.Count - 1))
            {
                spare.Push(pages[^1]);
            }

            while (pages.Count < count)
            {
                pages.Add(spare.Count > 0 ? spare.Pop() : AddSlab());
            }
        }
    }

    private Page AddSlab()
    {
        int cells = PageCells * LeastSlabPages << Math.Min(slabs.Count, MostDoublings);
        slabs.Add(workspace.Allocate<int>(cells));
        for (int start = cells - PageCells; start > 0; start -= PageCells)
        {
            spare.Push(new Page(slabs[^1], start));
        }

        return new Page(slabs[^1], 0);
    }

    internal readonly record struct Page(NativeArray<int> Slab, int Start);

    internal sealed class Entry
    {
        public List<Page> Pages { get; } = [];

        public int Length { get; set; }

        public bool IsEmpty => Length == 0;

        /// <summary>Adds the finds to the end of a list.</summary>
        public void CopyTo(FindList finds)
        {
            Span<int> rest = finds.Append(Length);
            foreach (Page page in Pages)
            {
                int take = Math.Min(PageCells, rest.Length);
                page.Slab.Slice(page.Start, take).CopyTo(rest);
                rest = rest[take..];
            }
        }
    }
}
