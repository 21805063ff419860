using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Nights;

/// <summary>
/// What a result keeps of its graph, so that the next run can tell what changed: the vertices' ids as a .qcg file
/// holds them, and their <see cref="NeighbourHashes"/>.
/// </summary>
internal sealed class HashFile : IDisposable
{
    private const int Version = 1;

    /// <summary>The vertices that are hashed and written at a time: a megabyte, which stays in the cache.</summary>
    private const int Piece = 1 << 17;

    private HashFile(BinaryReader reader, Workspace workspace)
    {
        var (layout, first) = ((IdLayout)reader.ReadInt32(), reader.ReadInt64());
        NativeArray<byte> section = reader.ReadLarge<byte>(workspace);
        Hashes = reader.ReadLarge<ulong>(workspace);
        Ids = new StoredIds(layout, (int)Hashes.Length, first, section);
    }

    public StoredIds Ids { get; }

    public NativeArray<ulong> Hashes { get; }

    private static ReadOnlySpan<byte> Magic => "QCHASHES"u8;

    /// <summary>Writes and syncs the file, on the calling thread, into a draft.</summary>
    public static void Write(ResultDraft draft)
    {
        StoredGraph graph = draft.Graph;
        using FileStream file = DurableFile.Create(draft.PathOf(ResultFolder.Hashes));
        using var output = new ChecksumStream(file);
        using var writer = new BinaryWriter(output);
        var (ids, hasher) = ((StoredIds)graph.Ids, new NeighbourHashes(graph.Csr));
        writer.Write(Magic);
        writer.Write(Version);
        writer.Write((int)ids.Layout);
        writer.Write(ids.First);
        writer.WriteLarge(ids.Section);
        writer.Write((long)ids.Count);
        var buffer = new ulong[Math.Min(Piece, ids.Count)];
        for (long first = 0; first < ids.Count; first += Piece)
        {
            Span<ulong> hashes = buffer.AsSpan(0, (int)Math.Min(Piece, ids.Count - first));
            hasher.Compute((int)first, hashes);
            output.Write(MemoryMarshal.AsBytes(hashes));
        }

        file.Flush(flushToDisk: true);
        draft.Checksums[ResultFolder.Hashes] = output.Checksum;
    }

    /// <summary>Null if the result lacks the file, or if its record does not vouch for it.</summary>
    public static HashFile? TryRead(StoredResult result, Workspace workspace)
    {
        string path = Path.Combine(result.Folder, ResultFolder.Hashes);
        if (!result.Record.Checksums.TryGetValue(ResultFolder.Hashes, out string? checksum) || !File.Exists(path))
        {
            return null;
        }

        using var reader = new BinaryReader(SealedFile.OpenShared(path));
        if (Checksum.Of(reader.BaseStream) != checksum)
        {
            return null;
        }

        reader.BaseStream.Position = Magic.Length;
        VersionedJson.RequireKnown(path, reader.ReadInt32(), Version);
        return new HashFile(reader, workspace);
    }

    public void Dispose()
    {
        Hashes.Dispose();
        Ids.Section.Dispose();
    }
}
