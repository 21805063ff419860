using System.IO.Hashing;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using QCStream.Runtime;

namespace QCStream.Storage.Tables;

/// <summary>
/// Writes a flat table. Parquet.Net's writer serves one thread, so each worker has it encode one row group as a
/// small file in memory; their pages are joined in order under one footer. The bytes do not depend on the
/// number of threads. Plain encoding with Snappy is what every reader understands.
/// </summary>
internal sealed class ParquetTable
{
    private const int GroupBytes = 4 << 20;
    private const int MagicLength = 4;

    private readonly object turn = new();
    private readonly XxHash128 hash = new();
    private readonly FileStream file;
    private FileMetaData? footer;
    private long length;
    private int joined;
    private bool failed;

    private ParquetTable(FileStream file) => this.file = file;

    /// <summary>Writes and syncs the file, and returns its checksum.</summary>
    public static string Write(string path, int rows, IReadOnlyList<Column> columns, Workspace? workspace = null)
    {
        using var file = DurableFile.Create(path);
        var table = new ParquetTable(file);
        int groupRows = RowsPerGroup(rows, columns);
        var buffers = new MemoryStream[workspace?.Threads ?? 1];
        void AddGroup(int worker, int index) => table.AddGroup(index, buffers[worker] ??= new(), into =>
            Encode(columns, index * groupRows, Math.Min(groupRows, rows - (index * groupRows)), into));

        using var alone = new WorkerPool(1);
        (workspace?.Pool ?? alone).For((Math.Max(0, rows - 1) / groupRows) + 1, AddGroup);
        var end = FooterEncoder.Encode(table.footer!);
        table.hash.Append(end);
        RandomAccess.Write(file.SafeFileHandle, end, table.length);
        file.Flush(flushToDisk: true);
        return Checksum.Format(table.hash);
    }

    private static int RowsPerGroup(int rows, IReadOnlyList<Column> columns)
    {
        int samples = Math.Min(rows, 256);
        long bytes = 1;
        for (long i = 0; i < samples; i++)
        {
            foreach (var column in columns)
            {
                bytes += column.BytesOf((int)(i * rows / samples));
            }
        }

        return (int)Math.Max(1, (long)GroupBytes * samples / bytes);
    }

    private static ArraySegment<byte> Encode(IReadOnlyList<Column> columns, int first, int count, MemoryStream into)
    {
        into.SetLength(0);
        DataField[] fields = [.. columns.Select(column => column.CreateField())];
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy };
        var writer = ParquetWriter.CreateAsync(new ParquetSchema(fields), into, options).GetAwaiter().GetResult();
        if (count > 0)
        {
            using var group = writer.CreateRowGroup();
            for (int i = 0; i < fields.Length; i++)
            {
                columns[i].Write(group, fields[i], first, count);
            }
        }

        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
        return new ArraySegment<byte>(into.GetBuffer(), 0, (int)into.Length);
    }

    private void AddGroup(int index, MemoryStream buffer, Func<MemoryStream, ArraySegment<byte>> encode)
    {
        try
        {
            var piece = encode(buffer);
            var metadata = ParquetReader.CreateAsync(buffer).GetAwaiter().GetResult().Metadata!;
            int end = MagicLength + (int)metadata.RowGroups.Sum(group => group.TotalCompressedSize!.Value);
            var pages = piece.AsSpan()[(index == 0 ? 0 : MagicLength)..end];
            if (TakePlace(index, metadata, pages) is { } offset)
            {
                RandomAccess.Write(file.SafeFileHandle, pages, offset);
                Posix.StartWriteBack(file.SafeFileHandle, offset, pages.Length);
            }
        }
        catch
        {
            lock (turn)
            {
                failed = true;
                Monitor.PulseAll(turn);
            }

            throw;
        }
    }

    /// <summary>Waits for the earlier groups and returns this one's offset, or null if one of them failed.</summary>
    private long? TakePlace(int index, FileMetaData piece, ReadOnlySpan<byte> pages)
    {
        lock (turn)
        {
            while (joined < index && !failed)
            {
                Monitor.Wait(turn);
            }

            if (failed)
            {
                return null;
            }

            if (footer is null)
            {
                footer = piece;
            }
            else
            {
                piece.RowGroups[0].Columns.ForEach(chunk => chunk.MetaData!.DataPageOffset += length - MagicLength);
                footer.RowGroups.Add(piece.RowGroups[0]);
                footer.NumRows += piece.NumRows;
            }

            hash.Append(pages);
            length += pages.Length;
            joined++;
            Monitor.PulseAll(turn);
            return length - pages.Length;
        }
    }
}
