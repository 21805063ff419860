using System.Runtime.CompilerServices;

namespace QCStream.Runtime;

/// <summary>The machine as a run may use it: its threads, a cap on private memory, and a folder to spill to.</summary>
internal sealed class Workspace : IDisposable
{
    private long reserved;

    /// <param name="threads">All cores by default.</param>
    /// <param name="memory">The cap in bytes; by default most of what the machine or the cgroup allows.</param>
    /// <param name="folder">Where scratch files go; the system's temporary folder by default.</param>
    public Workspace(int? threads = null, long? memory = null, string? folder = null)
    {
        Pool = new WorkerPool(threads ?? Environment.ProcessorCount);
        MemoryCap = memory ?? (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 * 3);
        Folder = folder ?? Path.GetTempPath();
    }

    public WorkerPool Pool { get; }

    public int Threads => Pool.Threads;

    public long MemoryCap { get; }

    public string Folder { get; }

    /// <summary>Bytes of the cap that large arrays may still take.</summary>
    public long Available => MemoryCap - Overhead(Threads) - (MemoryCap / 8) - Volatile.Read(ref reserved);

    /// <summary>What the runtime, the managed heap and the workers' buffers need, whatever the graph.</summary>
    public static long Overhead(int threads) => (64L + (16L * threads)) << 20;

    /// <summary>A zeroed array: in private memory while the cap allows, otherwise in a mapped scratch file.</summary>
    public NativeArray<T> Allocate<T>(long length)
        where T : unmanaged
    {
        long bytes = length * Unsafe.SizeOf<T>();
        MemoryBlock block = TryReserve(bytes) || ReserveIfSmall(bytes)
            ? MemoryBlock.Private(bytes, () => Release(bytes))
            : MemoryBlock.Mapped(CreateScratchFile(bytes));
        return new NativeArray<T>(block.Address, length, block);
    }

    /// <summary>Counts memory against the cap, if it fits.</summary>
    public bool TryReserve(long bytes)
    {
        Interlocked.Add(ref reserved, bytes);
        if (Available >= 0)
        {
            return true;
        }

        Release(bytes);
        return false;
    }

    public void Release(long bytes) => Interlocked.Add(ref reserved, -bytes);

    /// <inheritdoc cref="ScratchFile.Create"/>
    public FileStream CreateScratchFile(long length = 0) => ScratchFile.Create(Folder, length);

    public void Dispose() => Pool.Dispose();

    private bool ReserveIfSmall(long bytes)
    {
        if (bytes > 1 << 16)
        {
            return false;
        }

        Interlocked.Add(ref reserved, bytes);
        return true;
    }
}
