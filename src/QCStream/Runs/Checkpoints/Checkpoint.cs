using System.Buffers.Binary;
using System.IO.Hashing;
using QCStream.Runs.Results;
using QCStream.Storage;

namespace QCStream.Runs.Checkpoints;

/// <summary>
/// What <c>--resume</c> continues from. The file is a magic number, a version, these fields as
/// <see cref="BinaryWriter"/> writes them, and an XXH3-64 of all that.
/// </summary>
internal sealed record Checkpoint
{
    public const string FileName = "checkpoint";

    private const int Magic = 0x4B434351, CurrentVersion = 1;

    public required string Fingerprint { get; init; }

    /// <summary>The options that shape the result.</summary>
    public required IReadOnlyList<(string Name, string Value)> Options { get; init; }

    /// <summary>The inputs' names, sizes and times; empty if they cannot be read twice, as a pipe cannot.</summary>
    public required string InputStamp { get; init; }

    /// <summary>The folder of the ingested graph; empty if the input was stored already.</summary>
    public required string GraphFolder { get; init; }

    /// <summary>The boot during which the graph was written, until it is synced; then empty.</summary>
    public required string UnsyncedBoot { get; init; }

    /// <summary>The search's own state; empty before its first checkpoint.</summary>
    public byte[] State { get; init; } = [];

    public static bool ExistsFor(string output) =>
        File.Exists(Path.Combine(OutputFolder.WorkFolderOf(output), FileName));

    /// <summary>Null if the file is absent or damaged.</summary>
    public static Checkpoint? Read(string path)
    {
        byte[] bytes = File.Exists(path) ? File.ReadAllBytes(path) : [];
        using var reader = new BinaryReader(new MemoryStream(bytes));
        if (bytes.Length < 16 || reader.ReadInt32() != Magic)
        {
            return null;
        }

        if (reader.ReadInt32() > CurrentVersion)
        {
            throw new InputException(
                $"{path}: the checkpoint is from a newer QCStream; upgrade, or run without --resume.");
        }

        if (XxHash3.HashToUInt64(bytes.AsSpan(..^8)) != BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(^8)))
        {
            return null;
        }

        return new Checkpoint
        {
            Fingerprint = reader.ReadString(),
            Options =
                [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => (reader.ReadString(), reader.ReadString()))],
            InputStamp = reader.ReadString(),
            GraphFolder = reader.ReadString(),
            UnsyncedBoot = reader.ReadString(),
            State = reader.ReadBytes(reader.ReadInt32()),
        };
    }

    public void Write(string path, bool sync)
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Magic);
        writer.Write(CurrentVersion);
        writer.Write(Fingerprint);
        writer.Write(Options.Count);
        foreach (var (name, value) in Options)
        {
            writer.Write(name);
            writer.Write(value);
        }

        writer.Write(InputStamp);
        writer.Write(GraphFolder);
        writer.Write(UnsyncedBoot);
        writer.Write(State.Length);
        writer.Write(State);
        writer.Write(XxHash3.HashToUInt64(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
        DurableFile.Write(path, bytes.WriteTo, sync);
    }
}
