using System.Runtime.InteropServices;
using QCStream.Runtime;

namespace QCStream.Graphs;

/// <summary>Writes a mapped graph out again, in the current version, as ingest would have left it.</summary>
internal static class QcgCopy
{
    private const int BytesAtOnce = 1 << 20;

    public static void Write(StoredGraph graph, Stream file, CancellationToken cancel)
    {
        using var alone = new WorkerPool(1);
        graph.RequireWhole(alone);
        var (header, bytes) = (graph.File.Header with { Version = QcgHeader.CurrentVersion }, graph.File.Bytes);
        uint[] sums = new uint[header.SummedPages];
        file.Position = QcgHeader.Size;
        for (long start = QcgHeader.Size; start < bytes.Length; start += BytesAtOnce)
        {
            cancel.ThrowIfCancellationRequested();
            long end = Math.Min(start + BytesAtOnce, bytes.Length);
            PageSums.Fill(bytes, start, end, sums);
            file.Write(bytes.Slice(start, (int)(end - start)));
        }

        file.Write(MemoryMarshal.AsBytes(sums.AsSpan()));
        header.PageSumsChecksum = PageSums.ChecksumOf(sums);
        file.Position = 0;
        file.Write(header.ToBytes());
    }
}
