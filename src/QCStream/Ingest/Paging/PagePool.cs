using QCStream.Runtime;

namespace QCStream.Ingest.Paging;

/// <summary>
/// The memory of a <see cref="PageStore"/>, in blocks of one huge page. Pages that are freed together are taken from
/// the same supply, so their blocks empty whole: those of the log go on to the buckets, and those of the buckets back
/// to the system, which caches the graph's file in them. Touching fresh memory is the largest cost of ingest, and
/// this way it touches half as much.
/// </summary>
internal sealed class PagePool(Workspace workspace, int pageBytes) : IDisposable
{
    private const int HugePage = 2 << 20, SmallBlock = 256 << 10, LargestSlab = 64 << 20;

    /// <summary>
    /// The cache line behind a page names its block. It also makes pages that fill alike use different cache sets.
    /// </summary>
    private readonly int stride = pageBytes + 64;

    private readonly List<NativeArray<byte>> slabs = [];
    private readonly List<Block> blocks = [];
    private readonly Stack<Block> empty = [];
    private readonly Lock gate = new();
    private long allocated;

    public long Budget { get; } = Math.Max(0, workspace.Available / 2);

    /// <summary>Whether blocks that empty are given back to the system, since no page will be taken again.</summary>
    public bool IsDraining { get; set; }

    private bool MayGrow => allocated < Budget && workspace.Available > Budget / 4;

    /// <summary>Empty, if that would pass the budget and <paramref name="mayFail"/>.</summary>
    public RawSpan<ulong> Take(Supply supply, bool mayFail)
    {
        RawSpan<byte> page;
        int block;
        lock (supply)
        {
            if (supply.Rest.Length < stride && !TryRefill(supply, mayFail))
            {
                return default;
            }

            (page, block) = (supply.Rest.Slice(0, stride), supply.Block);
            supply.Rest = supply.Rest.From(stride);
        }

        page.Write(pageBytes, block);
        return page.Slice(0, pageBytes).As<ulong>();
    }

    /// <summary>
    /// Readies so many pages, as far as the budget allows. Workers that all start on the same fresh block would each
    /// clear a huge page for it, or wait for the one that does.
    /// </summary>
    public void Stock(long pages)
    {
        int known = blocks.Count;
        for (long bytes = (pages * stride) - empty.Sum(block => block.Bytes.Length); bytes > 0 && MayGrow;)
        {
            bytes -= AddSlab();
        }

        workspace.Pool.Compute(blocks.Count - known, (_, index) => blocks[known + index].Bytes.Write(0, 0));
    }

    public void Free(ReadOnlySpan<Page> pages)
    {
        // The lines are read outside the lock, where their cache misses keep nobody waiting.
        int[] owners = new int[pages.Length];
        for (int i = 0; i < pages.Length; i++)
        {
            bool isHere = pages[i].File == Page.InMemory;
            owners[i] = isHere ? new RawSpan<byte>((nint)pages[i].Place, stride).Read<int>(pageBytes) : -1;
        }

        List<Block> drained = [];
        lock (gate)
        {
            foreach (int owner in owners)
            {
                if (owner >= 0 && ++blocks[owner].Freed == blocks[owner].Bytes.Length / stride)
                {
                    (IsDraining ? drained.Add : (Action<Block>)empty.Push)(blocks[owner]);
                }
            }
        }

        foreach (Block block in drained.Where(block => block.Bytes.Length == HugePage))
        {
            MemoryBlock.Advise(block.Bytes, PageAdvice.DontNeed);
        }
    }

    public void Dispose() => slabs.ForEach(slab => slab.Dispose());

    private bool TryRefill(Supply supply, bool mayFail)
    {
        lock (gate)
        {
            if (empty.Count == 0)
            {
                if (mayFail && !MayGrow)
                {
                    return false;
                }

                AddSlab();
            }

            Block block = empty.Pop();
            (supply.Rest, supply.Block, block.Freed) = (block.Bytes, block.Index, 0);
            return true;
        }
    }

    /// <summary>Returns its size. Each worker starts on a small block, which is all that a small graph needs.</summary>
    private long AddSlab()
    {
        long wanted = Math.Clamp(Math.Min(allocated, Budget / 8), HugePage, LargestSlab) & -HugePage;
        RawSpan<byte> slab = Allocate(slabs.Count < workspace.Threads + 2 ? SmallBlock : wanted);
        for (long size = Math.Min(slab.Length, HugePage), at = slab.Length - size; at >= 0; at -= size)
        {
            blocks.Add(new Block(slab.Slice(at, size), blocks.Count));
            empty.Push(blocks[^1]);
        }

        return slab.Length;
    }

    private RawSpan<byte> Allocate(long bytes)
    {
        slabs.Add(workspace.Allocate<byte>(bytes));
        allocated += bytes;
        return slabs[^1].Raw();
    }

    /// <summary>What is left of the block from which some pages are taken.</summary>
    internal sealed class Supply
    {
        public RawSpan<byte> Rest { get; set; }

        public int Block { get; set; }
    }

    private sealed record Block(RawSpan<byte> Bytes, int Index)
    {
        public int Freed { get; set; }
    }
}
