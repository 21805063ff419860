using System.Globalization;
using System.Runtime.InteropServices;
using QCStream.Runtime;

namespace QCStream.Graphs;

/// <summary>Writes a mapped graph out again, byte for byte the file that ingest would have left.</summary>
internal static class QcgCopy
{
    private const int ItemsAtOnce = 1 << 20;

    public static void Write(StoredGraph graph, Stream file, CancellationToken cancel)
    {
        var ids = (StoredIds)graph.Ids;
        var header = new QcgHeader
        {
            Version = QcgHeader.CurrentVersion,
            IdLayout = ids.Layout,
            Vertices = graph.Csr.VertexCount,
            Entries = graph.Csr.Entries.Length,
            FirstId = ids.First,
            IdBytes = ids.Section.Length,
            SelfLoops = graph.SelfLoops,
            Duplicates = graph.Duplicates,
            Fingerprint = UInt128.Parse(graph.Fingerprint, NumberStyles.HexNumber, CultureInfo.InvariantCulture),
        };
        file.Write(header.ToBytes());
        Write(graph.Csr.Offsets, QcgHeader.Size, file, cancel);
        Write(ids.Section, header.IdsAt, file, cancel);
        Write(graph.Csr.Entries, header.EntriesAt, file, cancel);
    }

    private static void Write<T>(NativeArray<T> section, long place, Stream file, CancellationToken cancel)
        where T : unmanaged
    {
        file.Write(new byte[place - file.Position]);
        for (long at = 0; at < section.Length; at += ItemsAtOnce)
        {
            cancel.ThrowIfCancellationRequested();
            file.Write(MemoryMarshal.AsBytes(section.Slice(at, (int)Math.Min(ItemsAtOnce, section.Length - at))));
        }
    }
}
