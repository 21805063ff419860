using System.Text;
using QCStream.Storage;

namespace QCStream.Runs.Checkpoints;

/// <summary>The names, sizes and times of input files.</summary>
internal static class InputStamp
{
    /// <summary>Changes when a file is replaced or written to. Empty if one of them cannot be read twice.</summary>
    public static string Of(IReadOnlyList<string> files)
    {
        var stamp = new StringBuilder();
        foreach (string name in files)
        {
            var file = new FileInfo(name);
            file = file.LinkTarget is null ? file : (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;
            if (name == "-" || !file.Exists || !Posix.IsRegularFile(file.FullName))
            {
                return "";
            }

            stamp.Append(
                FormattableString.Invariant($"{file.FullName}\0{file.Length}\0{file.LastWriteTimeUtc.Ticks}\0"));
        }

        return stamp.ToString();
    }
}
