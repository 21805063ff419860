namespace QCStream.Storage;

/// <summary>Writes files that a crash leaves whole or absent.</summary>
internal static class DurableFile
{
    private const string Partial = ".partial";

    /// <summary>With more characters, the name of the draft could pass the limit of 255 bytes.</summary>
    private const int LongestName = 50;

    /// <summary>Replaces the file in one step, after its content has reached the disk.</summary>
    /// <param name="path">The file to create or replace.</param>
    /// <param name="write">Writes the content.</param>
    /// <param name="sync">False for a file that must survive a kill, but need not survive a power cut.</param>
    public static void Write(string path, Action<Stream> write, bool sync = true)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        string name = Path.GetFileName(path);
        FileStream file = DraftFile.Create(folder, name.Length > LongestName ? "." : $".{name}.", Partial, 1 << 16);
        string partial = file.Name;
        try
        {
            using (file)
            {
                write(file);
                file.Flush(flushToDisk: sync);
                Posix.ConfirmWrites(file);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch when (File.Exists(partial))
        {
            File.Delete(partial);
            throw;
        }

        if (sync)
        {
            SyncFolder(folder);
        }
    }

    /// <summary>Removes what killed calls of <see cref="Write"/> left in a folder.</summary>
    public static void RemoveAbandoned(string folder) => DraftFile.RemoveAbandoned(folder, $".*{Partial}");

    /// <summary>An unbuffered new file, for a folder that nobody reads yet. The caller syncs it.</summary>
    public static FileStream Create(string path) => new(path, FileMode.Create, FileAccess.Write, FileShare.Read, 0);

    public static void Sync(string path)
    {
        using var file = File.OpenHandle(
            path, FileMode.Open, OperatingSystem.IsWindows() ? FileAccess.Write : FileAccess.Read, FileShare.ReadWrite);
        RandomAccess.FlushToDisk(file);
    }

    public static void SyncFolder(string path) => Posix.SyncFolder(path);
}
