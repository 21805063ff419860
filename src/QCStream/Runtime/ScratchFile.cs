using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace QCStream.Runtime;

/// <summary>Files that vanish when closed, even by a kill.</summary>
internal static partial class ScratchFile
{
    /// <summary>The length is preallocated, because a write through a mapping on a full disk is a bus error.</summary>
    public static FileStream Create(string folder, long length)
    {
        Directory.CreateDirectory(folder);
        string path = Path.Combine(folder, $".qcstream-scratch-{Guid.NewGuid():N}");
        var file = new FileStream(path, new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            BufferSize = 0,
            PreallocationSize = length,
            Options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None,
        });
        try
        {
            if (!OperatingSystem.IsWindows())
            {
                File.Delete(path);
            }

            file.SetLength(length);

            // .NET reports a full disk, but neither a quota nor a file system that cannot preallocate, such as NFS 3.
            if (length > 0 && OperatingSystem.IsLinux() && !TryPreallocate(file.SafeFileHandle, 0, length))
            {
                WriteZeros(file, length);
            }

            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Preallocates a range on the disk, and lengthens the file to hold it. Linux only.</summary>
    public static bool TryPreallocate(SafeFileHandle file, long offset, long length) =>
        Allocate((int)file.DangerousGetHandle(), 0, offset, length) == 0;

    private static void WriteZeros(FileStream file, long length)
    {
        byte[] zeros = new byte[1 << 16];
        for (long at = 0; at < length; at += zeros.Length)
        {
            RandomAccess.Write(file.SafeFileHandle, zeros.AsSpan(0, (int)Math.Min(zeros.Length, length - at)), at);
        }

        // A server says that it is full only when the bytes reach it.
        RandomAccess.FlushToDisk(file.SafeFileHandle);
    }

    [LibraryImport("libc", EntryPoint = "fallocate")]
    private static partial int Allocate(int file, int mode, long offset, long length);
}
