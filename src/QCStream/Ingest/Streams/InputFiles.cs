using QCStream.Ingest.Messages;

namespace QCStream.Ingest.Streams;

/// <summary>Names and opens the files of a load.</summary>
internal static class InputFiles
{
    public static string NameOf(string path) => path == "-" ? "standard input" : Faults.Printable(path);

    public static FileStream Open(string path) =>
        Guard(path, () =>
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0));

    /// <summary>The length of a plain file; 0 for a pipe, which must not be opened twice.</summary>
    public static long LengthOf(string path) => path == "-" ? 0 : Guard(path, () =>
        (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)) is FileInfo { Exists: true } file
            ? file.Length
            : 0);

    /// <summary>Turns a failure to reach a path into the input error.</summary>
    public static T Guard<T>(string path, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{NameOf(path)}: it cannot be read: {error.Message.TrimEnd('.')}. Check the path and its permissions.",
                error);
        }
    }
}
