using QCStream.Storage;

namespace QCStream.Runs.Results;

/// <summary>
/// Replaces the result in a folder by a finished draft, and leaves the user's own files where they are.
/// </summary>
/// <param name="files">Every name that the result may hold, with its record last.</param>
internal sealed class FolderSwap(IReadOnlyList<string> files)
{
    /// <summary>
    /// One step swaps the two folders. The user's files are linked into the draft first, so they are never absent.
    /// What cannot be, such as a subfolder, has a symbolic link stand in for it until <see cref="Recover"/> moves it.
    /// </summary>
    /// <returns>False if the file system cannot swap; the draft is then as it was.</returns>
    public bool TrySwap(string draft, string retired, string target)
    {
        Directory.Move(draft, retired);
        List<string> linked = ForeignNames(target);
        foreach (string name in linked)
        {
            string link = Path.Combine(retired, name);
            _ = Posix.TryLink(Path.Combine(target, name), link) || Posix.TrySymbolicLink(StandIn(retired, name), link);
        }

        DurableFile.SyncFolder(retired);
        if (!Posix.TryExchange(retired, target))
        {
            linked.ForEach(name => File.Delete(Path.Combine(retired, name)));
            Directory.Move(retired, draft);
            return false;
        }

        Recover(retired, target, afterKill: false);
        return true;
    }

    /// <summary>Renames file by file, the record last: its checksums expose a mix of two results.</summary>
    public void MoveFiles(string draft, string target)
    {
        foreach (string name in files)
        {
            string from = Path.Combine(draft, name), to = Path.Combine(target, name);
            if (name == files[^1])
            {
                DurableFile.SyncFolder(target);
            }

            if (File.Exists(from))
            {
                File.Move(from, to, overwrite: true);
            }
            else
            {
                File.Delete(to);
            }
        }

        DurableFile.SyncFolder(target);
    }

    /// <summary>Hands the user's files in a retired folder back, and only then removes our own.</summary>
    public void Recover(string retired, string target, bool afterKill)
    {
        foreach (string name in ForeignNames(retired))
        {
            string from = Path.Combine(retired, name), to = Path.Combine(target, name);
            Directory.CreateDirectory(target);
            bool IsStandIn(string path) => new FileInfo(path).LinkTarget == StandIn(retired, name);
            if (IsStandIn(from) || Posix.AreSameFile(from, to) || (IsStandIn(to) && Posix.TryExchange(from, to)))
            {
                File.Delete(from);
            }
            else if (!afterKill && File.Exists(from) && File.Exists(to))
            {
                // The user replaced it between the link and the swap.
                File.Move(from, to, overwrite: true);
            }
            else
            {
                Posix.Rename(from, Path.Exists(to) ? $"{to}.recovered-{Guid.NewGuid():N}" : to);
            }
        }

        DurableFile.SyncFolder(Path.GetDirectoryName(target)!);
        foreach (string name in files)
        {
            File.Delete(Path.Combine(retired, name));
        }

        Directory.Delete(retired);
    }

    public List<string> ForeignNames(string folder) =>
        [.. Directory.GetFileSystemEntries(folder).Select(path => Path.GetFileName(path))
            .Where(name => !files.Contains(name))];

    /// <summary>The way from the target to an entry of the retired folder, through their common parent.</summary>
    private static string StandIn(string retired, string name) =>
        Path.Combine("..", Path.GetFileName(Path.GetDirectoryName(retired)!), Path.GetFileName(retired), name);
}
