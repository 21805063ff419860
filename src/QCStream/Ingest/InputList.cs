using QCStream.Ingest.Containers.Members;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Streams;
using QCStream.Runtime;
using static QCStream.Ingest.Streams.InputFiles;

namespace QCStream.Ingest;

/// <summary>Finds the files that the inputs stand for.</summary>
internal static class InputList
{
    private const int MostLevels = 16;

    /// <param name="notice">Hears, with the name of a folder, what is skipped or joined there.</param>
    public static List<string> Expand(IReadOnlyList<string> inputs, Action<string, string>? notice = null)
    {
        if (inputs.Count == 0 || inputs.Count(input => input == "-") > 1)
        {
            throw new InputException("Name at least one input, and standard input (-) at most once.");
        }

        var folders = inputs.Where(File.Exists).Select(Path.GetFullPath).Select(Path.GetDirectoryName);
        foreach (string? folder in folders.Distinct())
        {
            if (notice is not null && Guard(folder!, () => TableLogs.TableAround(folder!)) is { } table)
            {
                notice(NameOf(table), "the files of this Delta, Iceberg or Hudi table may hold deleted rows, which are "
                    + "read as edges. Name its folder instead.");
            }
        }

        return [.. inputs.SelectMany(input => input == "-" || File.Exists(input) ? [input]
            : Directory.Exists(input) ? Guard(input, () => PartsOf(input, text => notice?.Invoke(NameOf(input), text)))
            : throw Faults.In(NameOf(input), input.Contains("://", StringComparison.Ordinal)
                ? "addresses are not fetched. Download the file first, or pipe it in as -."
                : "no such file or folder. Check the path."))];
    }

    private static List<string> PartsOf(string folder, Action<string> notice)
    {
        if (TableLogs.TableAround(folder) is { } table)
        {
            return TableLogs.LiveFiles(table, folder, notice) is [_, ..] live
                ? live
                : throw Faults.In(NameOf(folder), "the Delta table is empty: it has no edges. Check the path.");
        }

        using var workspace = new Workspace(1);
        Look LookAt(string path)
        {
            string file = Path.Combine(folder, path);
            using Stream start = LengthOf(file) > 0 ? Open(file) : Stream.Null;
            return TableLook.Of(new ByteSource(start, path, path), workspace, null);
        }

        return new MemberChoice(NameOf(folder), isArchive: false, LookAt, notice)
            .Among([.. FilesBelow(folder, "").Order(StringComparer.Ordinal)])
            .ConvertAll(path => Path.Combine(folder, path));
    }

    /// <param name="below">Ends with a slash, unless it is empty.</param>
    private static IEnumerable<string> FilesBelow(string folder, string below) => below.Count('/'.Equals) > MostLevels
        ? throw Faults.In(
            NameOf(folder), $"its folders are nested more than {MostLevels} deep. Check it for a loop of links.")
        : new DirectoryInfo(Path.Combine(folder, below)).EnumerateFileSystemInfos().SelectMany(entry =>
            entry is not DirectoryInfo ? [below + entry.Name]
            : MemberNames.IsHidden(entry.Name + "/") ? [$"{below}{entry.Name}/"]
            : FilesBelow(folder, $"{below}{entry.Name}/"));
}
