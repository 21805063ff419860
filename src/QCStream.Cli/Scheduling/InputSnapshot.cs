using System.IO.Hashing;
using System.Text;
using QCStream.Runs;
using QCStream.Storage;

namespace QCStream.Cli.Scheduling;

/// <summary>A job's input files, and those of the edges to remove, at one moment.</summary>
/// <param name="Stamp">Their names, sizes and times, taken before their content.</param>
/// <param name="Content">A hash of their bytes alone, so that a fresh copy of the same export is no change.</param>
internal sealed record InputSnapshot(RunSettings Settings, string Stamp, string Content)
{
    public static InputSnapshot Take(RunSettings settings, CancellationToken cancel)
    {
        IReadOnlyList<string> files = RunSeries.FilesOf(settings);
        string stamp = RunSeries.StampOf(files);
        if (files.FirstOrDefault(file => RunSeries.StampOf([file]).Length == 0) is { } pipe)
        {
            throw new InputException(
                $"{pipe}: a scheduled job cannot read a pipe or a device; save the data to a file.");
        }

        var hash = new XxHash128();
        byte[] buffer = new byte[1 << 20];
        foreach (string name in files)
        {
            using var file =
                new FileStream(name, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);
            hash.Append(BitConverter.GetBytes(file.Length));
            for (int count; (count = file.Read(buffer)) > 0; cancel.ThrowIfCancellationRequested())
            {
                hash.Append(buffer.AsSpan(0, count));
            }
        }

        // A file that moves from the inputs to the removed ones may keep its place in the list.
        if (settings.Read.Remove.Count > 0)
        {
            hash.Append(BitConverter.GetBytes(RunSeries.FilesOf(settings with { Read = new() }).Count));
        }

        return new InputSnapshot(settings, stamp, Checksum.Format(hash));
    }

    /// <summary>A hash of all that decides a run's files, apart from the run before it.</summary>
    public string SignatureWith(RunSettings settings)
    {
        string text = string.Join('\n', [Content, .. RunSeries.OptionsOf(settings)]);
        return Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(text)));
    }

    /// <summary>The content is compared too, since file times can be coarse, cached or put back.</summary>
    public void RequireUnchanged(CancellationToken cancel)
    {
        Require(Take(Settings, cancel).Content == Content);
        RequireSameStamp();
    }

    public void RequireSameStamp() => Require(RunSeries.StampOf(RunSeries.FilesOf(Settings)) == Stamp);

    private void Require(bool unchanged)
    {
        if (!unchanged)
        {
            string names = string.Join(", ", Settings.Inputs.Concat(Settings.Read.Remove));
            throw new InputException($"{names}: the input changed while it was being read; "
                + "write it under another name and rename it, or schedule the job later.");
        }
    }
}
