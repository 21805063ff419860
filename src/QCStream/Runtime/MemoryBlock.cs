using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;

namespace QCStream.Runtime;

/// <summary>Zeroed private memory or a mapped file, returned to the system on disposal.</summary>
internal sealed unsafe partial class MemoryBlock : IDisposable
{
    public const int HugePage = 2 << 20;

    /// <summary>Blocks start on a line, so that no vector in them lies across two.</summary>
    private const int CacheLine = 64;
    private Action? release;

    private MemoryBlock(nint address, Action release)
    {
        Address = address;
        this.release = release;
    }

    public nint Address { get; }

    /// <summary>Large blocks ask for huge pages, since page faults and TLB misses would dominate otherwise.</summary>
    /// <param name="leastMapped">Smaller blocks come from the C heap, which gives its pages back in bulk.</param>
    public static MemoryBlock Private(long bytes, Action released, int leastMapped = HugePage)
    {
        if (!OperatingSystem.IsLinux() || bytes < leastMapped)
        {
            nint block = (nint)NativeMemory.AllocZeroed((nuint)(bytes + CacheLine));
            return new MemoryBlock((block + CacheLine - 1) & -CacheLine, () =>
            {
                NativeMemory.Free((void*)block);
                released();
            });
        }

        const int ReadWrite = 3, PrivateAnonymous = 0x22, AdviseHugePages = 14;
        nuint length = (nuint)(bytes + HugePage);
        nint mapped = Map(0, length, ReadWrite, PrivateAnonymous, -1, 0);
        if (mapped == -1)
        {
            throw new InsufficientMemoryException($"The system refused {bytes >> 20} MiB of memory; lower --memory.");
        }

        nint aligned = (mapped + HugePage - 1) & ~(nint)(HugePage - 1);
        _ = Advise(aligned, (nuint)bytes, AdviseHugePages);
        return new MemoryBlock(aligned, () =>
        {
            _ = Unmap(mapped, length);
            released();
        });
    }

    /// <summary>Maps a whole, non-empty file and takes ownership of the stream.</summary>
    public static MemoryBlock Mapped(FileStream file)
    {
        var access = file.CanWrite ? MemoryMappedFileAccess.ReadWrite : MemoryMappedFileAccess.Read;
        var map = MemoryMappedFile.CreateFromFile(file, null, 0, access, HandleInheritability.None, leaveOpen: false);
        var handle = map.CreateViewAccessor(0, 0, access).SafeMemoryMappedViewHandle;
        return new MemoryBlock(handle.DangerousGetHandle(), () =>
        {
            // Disposing the view itself would first write scratch pages to disk.
            handle.Dispose();
            map.Dispose();
        });
    }

    public void Dispose() => Interlocked.Exchange(ref release, null)?.Invoke();

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(nint address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint address, nuint length);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
