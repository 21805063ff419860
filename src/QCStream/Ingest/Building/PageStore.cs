using QCStream.Runtime;
using QCStream.Storage;

namespace QCStream.Ingest.Building;

/// <summary>A run of bytes: at an address, or at a place in the spill file of worker <c>File</c>.</summary>
internal readonly record struct Page(long Place, int File, int Bytes)
{
    public const int InMemory = -1;

    /// <summary>Whether the edges of a page of the log count as listed from both ends.</summary>
    public bool IsUndirected { get; init; }

    public int Words => Bytes / sizeof(ulong);
}

/// <summary>
/// Equal pages of edges, held in memory while half of the free cap allows and spilled to scratch files after
/// that. Each worker has its own free lists and file, so nothing is locked; any worker may read or free any page.
/// </summary>
internal sealed class PageStore(Workspace workspace) : IDisposable
{
    /// <summary>One cache line past a power of two, so that pages that fill alike use different cache sets.</summary>
    public const int PageWords = 2048 + 8;

    public const int PageBytes = PageWords * sizeof(ulong);

    private readonly Shelf[] shelves = [.. Enumerable.Range(0, workspace.Threads).Select(_ => new Shelf())];
    private long allocated;

    public long Budget { get; } = Math.Max(0, workspace.Available / 2);

    /// <summary>A page to fill, even if that passes the budget.</summary>
    public RawSpan<ulong> Take(int worker)
    {
        Shelf shelf = shelves[worker];
        if (shelf.Free.Count == 0)
        {
            AddSlab(shelf);
        }

        return new RawSpan<ulong>(shelf.Free.Pop(), PageWords);
    }

    /// <summary>Files a filled page, and leaves <paramref name="words"/> at one that may be filled next.</summary>
    public Page Swap(int worker, ref RawSpan<ulong> words, int bytes)
    {
        Shelf shelf = shelves[worker];
        if (shelf.Free.Count > 0 || (Volatile.Read(ref allocated) < Budget && workspace.Available > Budget / 4))
        {
            var kept = new Page(words.Address, Page.InMemory, bytes);
            words = Take(worker);
            return kept;
        }

        if (!shelf.FreeOnDisk.TryPop(out Page page))
        {
            shelf.File ??= workspace.CreateScratchFile();
            page = new Page(shelf.FileLength, worker, 0);
            shelf.FileLength += PageBytes;
        }

        page = page with { Bytes = bytes };
        Update(page, words);
        return page;
    }

    /// <summary>The words of a page. Those of a spilled one last until this worker reads again.</summary>
    public RawSpan<ulong> Read(int worker, Page page)
    {
        if (page.File == Page.InMemory)
        {
            return new RawSpan<ulong>((nint)page.Place, PageWords);
        }

        Shelf shelf = shelves[worker];
        if (shelf.Window.Length == 0)
        {
            shelf.Window = Take(worker);
        }

        Span<byte> bytes = shelf.Window.As<byte>().Span(0, page.Bytes);
        return RandomAccess.Read(shelves[page.File].File!.SafeFileHandle, bytes, page.Place) == bytes.Length
            ? shelf.Window
            : throw new IOException($"A spill file in {workspace.Folder} was cut short; choose another --work-dir.");
    }

    /// <summary>The codes in a page of the log, two for each edge.</summary>
    public RawSpan<uint> ReadCodes(int worker, Page page) => Read(worker, page).Slice(0, page.Words).As<uint>();

    /// <summary>Keeps the changes to the words that <see cref="Read"/> gave.</summary>
    public void Update(Page page, RawSpan<ulong> words)
    {
        if (page.File != Page.InMemory)
        {
            Span<byte> bytes = words.As<byte>().Span(0, page.Bytes);
            RandomAccess.Write(shelves[page.File].File!.SafeFileHandle, bytes, page.Place);
        }
    }

    /// <summary>Belongs between writing and reading, since NFS reports a full disk late and then reads zeros.</summary>
    public void ConfirmWrites()
    {
        foreach (FileStream file in shelves.Select(shelf => shelf.File).OfType<FileStream>())
        {
            Posix.ConfirmWrites(file);
        }
    }

    public void Free(int worker, Page page)
    {
        if (page.File == Page.InMemory)
        {
            shelves[worker].Free.Push((nint)page.Place);
        }
        else
        {
            shelves[worker].FreeOnDisk.Push(page);
        }
    }

    public void Dispose()
    {
        foreach (Shelf shelf in shelves)
        {
            shelf.Slabs.ForEach(slab => slab.Dispose());
            shelf.File?.Dispose();
        }
    }

    /// <summary>Slabs start small for small graphs, and grow to whole huge pages.</summary>
    private void AddSlab(Shelf shelf)
    {
        long largest = Math.Clamp(Budget / (8 * shelves.Length), 1 << 20, 32 << 20);
        long bytes = Math.Min(largest, 1L << Math.Min(18 + (2 * shelf.Slabs.Count), 30));
        var slab = workspace.Allocate<byte>(bytes);
        shelf.Slabs.Add(slab);
        Interlocked.Add(ref allocated, bytes);
        for (long page = (bytes / PageBytes) - 1; page >= 0; page--)
        {
            shelf.Free.Push(slab.Raw().Slice(page * PageBytes, PageBytes).Address);
        }
    }

    private sealed class Shelf
    {
        public readonly Stack<nint> Free = [];
        public readonly Stack<Page> FreeOnDisk = [];
        public readonly List<NativeArray<byte>> Slabs = [];
        public FileStream? File;
        public long FileLength;
        public RawSpan<ulong> Window;
    }
}
