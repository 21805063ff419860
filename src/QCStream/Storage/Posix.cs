using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace QCStream.Storage;

/// <summary>
/// The system calls that .NET lacks. Each does nothing, or returns false, where it is not available.
/// </summary>
internal static partial class Posix
{
    private const int CurrentFolder = -100, WriteAndEnter = 3;

    // Offsets in struct statx, which is laid out alike on every processor.
    private const int AttributesAt = 8, OwnerAt = 20, GroupAt = 24, ModeAt = 28, InodeAt = 32, DeviceAt = 136;

    /// <summary>Swaps two paths in one step.</summary>
    public static bool TryExchange(string first, string second)
    {
        const uint Exchange = 2;
        return OnLinux(() => RenameAt2(CurrentFolder, first, CurrentFolder, second, Exchange) == 0);
    }

    /// <summary>Gives a file or a symbolic link a second name.</summary>
    public static bool TryLink(string existing, string name) => OnLinux(() => Link(existing, name) == 0);

    public static bool TrySymbolicLink(string target, string name) => OnLinux(() => SymbolicLink(target, name) == 0);

    /// <summary>Renames an entry of any kind, a dangling link or a pipe too. Linux only.</summary>
    public static void Rename(string from, string to)
    {
        if (RenameAt2(CurrentFolder, from, CurrentFolder, to, 0) != 0)
        {
            throw Failure(Marshal.GetLastPInvokeError(), from);
        }
    }

    /// <summary>Whether two names stand for one entry; a final symbolic link is not followed.</summary>
    public static bool AreSameFile(string first, string second) => OnLinux(() =>
        Status(first) is { } one && Status(second) is { } other
        && one.AsSpan(InodeAt, 8).SequenceEqual(other.AsSpan(InodeAt, 8))
        && one.AsSpan(DeviceAt, 8).SequenceEqual(other.AsSpan(DeviceAt, 8)));

    /// <summary>False for a pipe or a device, as far as the system tells.</summary>
    public static bool IsRegularFile(string path)
    {
        const int TypeBits = 0xF000, Regular = 0x8000;
        return !OnLinux(
            () => Status(path) is { } status && (BitConverter.ToUInt16(status, ModeAt) & TypeBits) != Regular);
    }

    /// <summary>The major and minor number of a folder's file system, as <c>8:1</c>.</summary>
    public static string? DeviceOf(string folder)
    {
        byte[]? status = null;
        return OnLinux(() => (status = Status(folder + "/.")) is not null)
            ? $"{BitConverter.ToUInt32(status!, DeviceAt)}:{BitConverter.ToUInt32(status!, DeviceAt + 4)}"
            : null;
    }

    /// <summary>True also for another user's process. Linux only.</summary>
    public static bool ProcessExists(int process)
    {
        const int NoSignal = 0, NoSuchProcess = 3;
        return Signal(process, NoSignal) == 0 || Marshal.GetLastPInvokeError() != NoSuchProcess;
    }

    /// <summary>
    /// Throws if earlier writes were lost. NFS says so only at a sync or a close, and .NET ignores what a close
    /// returns. Closing a copy of the descriptor sends the writes to the server, and costs nothing on a local disk.
    /// </summary>
    public static void ConfirmWrites(FileStream file)
    {
        if (OperatingSystem.IsLinux() && Duplicate((int)file.SafeFileHandle.DangerousGetHandle()) is >= 0 and var copy
            && Close(copy) != 0)
        {
            throw Failure(Marshal.GetLastPInvokeError(), file.Name);
        }
    }

    /// <summary>Makes the names in a folder durable.</summary>
    public static void SyncFolder(string path)
    {
        if (!OperatingSystem.IsWindows() && OpenFolder(path) is not 0 and var folder)
        {
            // Some file systems cannot sync a folder, and need not.
            const int Invalid = 22, NotSupported = 95;
            int error = Sync(DescriptorOf(folder)) == 0 ? 0 : Marshal.GetLastPInvokeError();
            _ = CloseFolder(folder);
            if (error is not (0 or Invalid or NotSupported))
            {
                throw Failure(error, path);
            }
        }
    }

    /// <summary>Starts writing a range to disk now, so that the final sync has little left to wait for.</summary>
    public static void StartWriteBack(SafeFileHandle file, long offset, long length)
    {
        const uint Write = 2;
        OnLinux(() => SyncFileRange((int)file.DangerousGetHandle(), offset, length, Write) == 0);
    }

    /// <summary>Whether files can be created beside this folder and renamed into it.</summary>
    public static bool CanWorkBeside(string folder)
    {
        const int MountRoot = 0x2000;
        return Path.GetDirectoryName(folder) is { } parent && OnLinux(() =>
            MayWrite(parent) && Status(folder) is { } inner && Status(parent + "/.") is { } outer
            && (BitConverter.ToInt64(inner, AttributesAt) & MountRoot) == 0
            && inner.AsSpan(DeviceAt, 8).SequenceEqual(outer.AsSpan(DeviceAt, 8)));
    }

    /// <summary>Whether this process may create files in the folder; true where that cannot be asked.</summary>
    public static bool MayWrite(string folder) => OperatingSystem.IsWindows() || Access(folder, WriteAndEnter) == 0;

    /// <summary>Gives a folder the owner, mode and access control lists of another.</summary>
    public static bool TryCopyAccess(string from, string to) => OnLinux(() =>
    {
        if (Status(from) is not { } status
            || ChangeOwner(to, BitConverter.ToUInt32(status, OwnerAt), BitConverter.ToUInt32(status, GroupAt)) != 0
            || ChangeMode(to, BitConverter.ToUInt16(status, ModeAt) & 0xFFFu) != 0)
        {
            return false;
        }

        byte[] list = new byte[1 << 16];
        return Array.TrueForAll(["system.posix_acl_access", "system.posix_acl_default"], name =>
            GetAttribute(from, name, list, list.Length) is > 0 and var size
                ? SetAttribute(to, name, list, size, 0) == 0
                : GetAttribute(to, name, list, list.Length) <= 0 || RemoveAttribute(to, name) == 0);
    });

    private static IOException Failure(int error, string path) =>
        new($"{Marshal.GetPInvokeErrorMessage(error)} : '{path}'", error);

    private static byte[]? Status(string path)
    {
        const int NoFollow = 0x100;
        const uint Basic = 0x7FF;
        byte[] status = new byte[256];
        return StatX(CurrentFolder, path, NoFollow, Basic, status) == 0 ? status : null;
    }

    private static bool OnLinux(Func<bool> call)
    {
        try
        {
            return OperatingSystem.IsLinux() && call();
        }
        catch (EntryPointNotFoundException)
        {
            return false;
        }
    }

    [LibraryImport("libc", EntryPoint = "renameat2", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    private static partial int RenameAt2(int fromFolder, string from, int toFolder, string to, uint flags);

    [LibraryImport("libc", EntryPoint = "link", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Link(string existing, string name);

    [LibraryImport("libc", EntryPoint = "symlink", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SymbolicLink(string target, string name);

    [LibraryImport("libc", EntryPoint = "opendir", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint OpenFolder(string path);

    [LibraryImport("libc", EntryPoint = "dirfd")]
    private static partial int DescriptorOf(nint folder);

    [LibraryImport("libc", EntryPoint = "closedir")]
    private static partial int CloseFolder(nint folder);

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int Sync(int file);

    [LibraryImport("libc", EntryPoint = "dup")]
    private static partial int Duplicate(int file);

    [LibraryImport("libc", EntryPoint = "close", SetLastError = true)]
    private static partial int Close(int file);

    [LibraryImport("libc", EntryPoint = "kill", SetLastError = true)]
    private static partial int Signal(int process, int signal);

    [LibraryImport("libc", EntryPoint = "sync_file_range")]
    private static partial int SyncFileRange(int file, long offset, long length, uint flags);

    [LibraryImport("libc", EntryPoint = "access", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Access(string path, int mode);

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int StatX(int folder, string path, int flags, uint mask, [Out] byte[] status);

    [LibraryImport("libc", EntryPoint = "chown", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int ChangeOwner(string path, uint owner, uint group);

    [LibraryImport("libc", EntryPoint = "chmod", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int ChangeMode(string path, uint mode);

    [LibraryImport("libc", EntryPoint = "getxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint GetAttribute(string path, string name, [Out] byte[] value, nint size);

    [LibraryImport("libc", EntryPoint = "setxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetAttribute(string path, string name, [In] byte[] value, nint size, int flags);

    [LibraryImport("libc", EntryPoint = "removexattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int RemoveAttribute(string path, string name);
}
