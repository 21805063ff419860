using System.Runtime.InteropServices;
using QCStream.Runtime;

namespace QCStream.Ingest.Building;

/// <summary>
/// The memory of a <see cref="PageStore"/>, in blocks of one huge page. Pages that are freed together are taken from
/// the same supply, so their blocks empty whole: those of the log go on to the buckets, and those of the buckets back
/// to the system, which caches the graph's file in them. Touching fresh memory is the largest cost of ingest, and
/// this way it touches half as much.
/// </summary>
internal sealed partial class PagePool(Workspace workspace) : IDisposable
{
    private const int HugePage = 2 << 20, SmallBlock = 256 << 10, LargestSlab = 64 << 20;

    /// <summary>
    /// The cache line behind a page names its block. It also makes pages that fill alike use different cache sets.
    /// </summary>
    private const int Stride = PageStore.PageBytes + 64;

    private readonly List<NativeArray<byte>> slabs = [];
    private readonly List<Block> blocks = [];
    private readonly Stack<Block> empty = [];
    private readonly Lock gate = new();
    private long allocated;

    public long Budget { get; } = Math.Max(0, workspace.Available / 2);

    /// <summary>Whether blocks that empty are given back to the system, since no page will be taken again.</summary>
    public bool IsDraining { get; set; }

    /// <summary>Empty, if that would pass the budget and <paramref name="mayFail"/>.</summary>
    public RawSpan<ulong> Take(Supply supply, bool mayFail)
    {
        RawSpan<byte> page;
        int block;
        lock (supply)
        {
            if (supply.Rest.Length < Stride && !TryRefill(supply, mayFail))
            {
                return default;
            }

            (page, block) = (supply.Rest.Slice(0, Stride), supply.Block);
            supply.Rest = supply.Rest.From(Stride);
        }

        page.Write(PageStore.PageBytes, block);
        return page.Slice(0, PageStore.PageBytes).As<ulong>();
    }

    public void Free(ReadOnlySpan<Page> pages)
    {
        // The lines are read outside the lock, where their cache misses keep nobody waiting.
        int[] owners = new int[pages.Length];
        for (int i = 0; i < pages.Length; i++)
        {
            bool isHere = pages[i].File == Page.InMemory;
            owners[i] = isHere ? new RawSpan<byte>((nint)pages[i].Place, Stride).Read<int>(PageStore.PageBytes) : -1;
        }

        List<Block> drained = [];
        lock (gate)
        {
            foreach (int owner in owners)
            {
                if (owner >= 0 && ++blocks[owner].Freed == blocks[owner].Bytes.Length / Stride)
                {
                    (IsDraining ? drained.Add : (Action<Block>)empty.Push)(blocks[owner]);
                }
            }
        }

        const int DontNeed = 4;
        foreach (Block block in drained.Where(block => OperatingSystem.IsLinux() && block.Bytes.Length == HugePage))
        {
            _ = Advise(block.Bytes.Address, HugePage, DontNeed);
        }
    }

    public void Dispose() => slabs.ForEach(slab => slab.Dispose());

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);

    private bool TryRefill(Supply supply, bool mayFail)
    {
        lock (gate)
        {
            if (empty.Count == 0)
            {
                if (mayFail && (allocated >= Budget || workspace.Available <= Budget / 4))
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

    /// <summary>Each worker starts on a small block, which is all that a small graph needs.</summary>
    private void AddSlab()
    {
        long wanted = Math.Clamp(Math.Min(allocated, Budget / 8), HugePage, LargestSlab) & -HugePage;
        RawSpan<byte> slab = Allocate(slabs.Count < workspace.Threads + 2 ? SmallBlock : wanted);
        for (long size = Math.Min(slab.Length, HugePage), at = slab.Length - size; at >= 0; at -= size)
        {
            blocks.Add(new Block(slab.Slice(at, size), blocks.Count));
            empty.Push(blocks[^1]);
        }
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
