namespace QCStream.Storage;

/// <summary>An exclusive lock on a file. The system drops it when its process dies, so it is never stale.</summary>
internal sealed class FolderLock : IDisposable
{
    private readonly FileStream file;

    private FolderLock(FileStream file) => this.file = file;

    /// <summary>Creates the lock file and its folder as needed. Null if another holds the lock.</summary>
    public static FolderLock? TryAcquire(string path)
    {
        const int LinuxWouldBlock = 11, BsdWouldBlock = 35, WindowsSharingViolation = unchecked((int)0x80070020);
        for (int attempt = 0; ; attempt++)
        {
            try
            {
                // So opened, .NET checks that the locked file still has its name, and unlinks before it unlocks.
                Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
                return new FolderLock(new FileStream(
                    path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose));
            }
            catch (DirectoryNotFoundException) when (attempt < 3)
            {
                // The last holder removed the folder on its way out.
            }
            catch (IOException error)
                when (error.HResult is LinuxWouldBlock or BsdWouldBlock or WindowsSharingViolation)
            {
                return null;
            }
        }
    }

    public void Dispose() => file.Dispose();
}
