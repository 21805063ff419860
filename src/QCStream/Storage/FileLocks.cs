namespace QCStream.Storage;

/// <summary>
/// What the locks that come with opening a file are worth. .NET says nothing when a file system refuses one, and takes
/// no shared lock for a writer on NFS or SMB. So a lock counts as evidence only where it has been seen to work.
/// </summary>
internal static class FileLocks
{
    private static readonly string[] LocalOptions =
        ["nolock", "local_lock=all", "local_lock=flock", "localflock", "nobrl"];

    public static bool IsConflict(Exception error)
    {
        const int LinuxWouldBlock = 11, BsdWouldBlock = 35, WindowsSharingViolation = unchecked((int)0x80070020);
        return error is IOException { HResult: LinuxWouldBlock or BsdWouldBlock or WindowsSharingViolation };
    }

    /// <summary>Whether a file that the caller has open is really closed to others.</summary>
    public static bool IsGuarded(string path)
    {
        try
        {
            File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
            return false;
        }
        catch (IOException error)
        {
            return IsConflict(error);
        }
    }

    /// <summary>Whether working locks in the folder would meet those of this owner.</summary>
    public static bool Reach(Owner owner, string folder)
    {
        const string Mounts = "/proc/self/mountinfo";
        return owner != Owner.Unknown || Posix.DeviceOf(folder) is not { } device || !File.Exists(Mounts)
            || !StayOnOneMachine(File.ReadLines(Mounts), device);
    }

    /// <summary>Some shared file systems grant every lock, but tell no other machine of it.</summary>
    /// <param name="mounts">The lines of mountinfo.</param>
    /// <param name="device">Its major and minor number, as there.</param>
    public static bool StayOnOneMachine(IEnumerable<string> mounts, string device) => mounts.Any(line =>
        line.Split(' ') is [_, _, var number, .., var type, _, var options] && number == device
        && (type.Split('.')[0] is "gpfs" or "beegfs" or "fuse" || options.Split(',').Intersect(LocalOptions).Any()));
}
