namespace QCStream.Storage;

/// <summary>
/// Admits one holder at a time. It is a lock on a file, which the system drops when its process dies. Since not all
/// file systems keep such locks, the holder also leaves a claim beside it, an empty file with its
/// <see cref="OwnerTag"/>. Each makes its claim before it looks for others, so of two at least one sees the other.
/// </summary>
internal sealed class FolderLock : IDisposable
{
    /// <summary>Two that see each other both step back, and try again after a random pause.</summary>
    private const int Attempts = 4, LongestPauseMilliseconds = 100;

    private readonly FileStream file;
    private readonly string claim;

    private FolderLock(FileStream file) => (this.file, claim) = (file, $"{file.Name}.{OwnerTag.New()}");

    /// <summary>Creates the lock file and its folder as needed. Null if another holds the lock.</summary>
    /// <exception cref="InputException">There is a claim, and no way to tell whether its owner lives.</exception>
    public static FolderLock? TryAcquire(string path)
    {
        for (int attempt = 1; ; attempt++)
        {
            FolderLock? held = null;
            string? rival;
            try
            {
                // So opened, .NET checks that the locked file still has its name, and unlinks before it unlocks.
                Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
                held = new FolderLock(new FileStream(
                    path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose));
                File.OpenHandle(held.claim, FileMode.CreateNew, FileAccess.Write).Dispose();
                if ((rival = held.FindRival()) is null)
                {
                    (var granted, held) = (held, null);
                    return granted;
                }
            }
            catch (DirectoryNotFoundException) when (attempt < Attempts)
            {
                // The last holder removed the folder on its way out.
                continue;
            }
            catch (IOException error) when (FileLocks.IsConflict(error))
            {
                return null;
            }
            finally
            {
                held?.Dispose();
            }

            if (attempt == Attempts)
            {
                return OwnerTag.Of(rival) is Owner.Hidden or Owner.Unknown
                    ? throw new InputException(
                        "another run, on another machine or in another container, has claimed this folder, and the "
                        + $"file system has no locks to tell whether it has ended. If it has, delete {rival}")
                    : null;
            }

            Thread.Sleep(Random.Shared.Next(LongestPauseMilliseconds));
        }
    }

    /// <summary>Whether a file beside the lock is part of it, and must stay while it is held.</summary>
    public bool Includes(string name) =>
        name == Path.GetFileName(file.Name) || name.StartsWith(ClaimPrefix, StringComparison.Ordinal);

    public void Dispose()
    {
        TryDelete(claim);
        file.Dispose();
    }

    private string ClaimPrefix => Path.GetFileName(file.Name) + ".";

    private static void TryDelete(string claim)
    {
        try
        {
            File.Delete(claim);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The next holder judges it again.
        }
    }

    /// <summary>Removes the claims that are known to be void, and returns one that is not.</summary>
    private string? FindRival()
    {
        string folder = Path.GetDirectoryName(claim)!;
        foreach (string other in Directory.GetFiles(folder, ClaimPrefix + "*_*").Where(other => other != claim))
        {
            Owner owner = OwnerTag.Of(other);
            bool isVoid = owner == Owner.Dead
                || (owner != Owner.Alive && FileLocks.IsGuarded(file.Name) && FileLocks.Reach(owner, folder));
            if (!isVoid)
            {
                return other;
            }

            TryDelete(other);
        }

        return null;
    }
}
