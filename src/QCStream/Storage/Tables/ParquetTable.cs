using Parquet;
using Parquet.Schema;
using QCStream.Runtime;

namespace QCStream.Storage.Tables;

/// <summary>
/// Writes a flat table with Parquet.Net, in plain pages under Snappy, which every reader understands. The library
/// encodes on one thread, so the other workers meanwhile fetch the columns of the next row group. Only the rows
/// decide where the groups are cut, so the bytes do not depend on the number of threads.
/// </summary>
internal sealed class ParquetTable : IDisposable
{
    // About 100,000 rows of vertices: as many as readers like at once. Two groups are held, each up to six times over
    // (the shortest texts), which must fit into the workspace's overhead.
    private const int GroupBytes = 2 << 20;
    private const int RowsSampled = 256;

    private readonly FileStream file;
    private readonly ChecksumStream output;
    private readonly bool ownsFile;
    private ParquetWriter? writer;

    private ParquetTable(FileStream file, bool ownsFile) =>
        (this.file, output, this.ownsFile) = (file, new ChecksumStream(file), ownsFile);

    /// <summary>Writes and syncs a whole table, and returns its checksum.</summary>
    public static string Write(string path, int rows, IReadOnlyList<Column> columns, Workspace? workspace = null)
    {
        using var table = Create(path);
        table.Append(rows, columns, workspace);
        return table.Finish();
    }

    public static ParquetTable Create(string path) => new(DurableFile.Create(path), ownsFile: true);

    /// <summary>A table in an empty file, which the caller syncs and closes.</summary>
    public static ParquetTable In(FileStream file) => new(file, ownsFile: false);

    /// <summary>Adds rows, even none. Each call gives the same names and types, and counts rows from 0.</summary>
    public void Append(int rows, IReadOnlyList<Column> columns, Workspace? workspace = null)
    {
        ColumnBuffer[] Buffers() => [.. columns.Select(column => column.CreateBuffer())];
        ColumnBuffer[] filling = Buffers(), filled = Buffers();
        writer ??= ParquetWriter.CreateAsync(
            new ParquetSchema(filling.Select(buffer => buffer.CreateField())), output,
            new ParquetOptions { CompressionMethod = CompressionMethod.Snappy }).GetAwaiter().GetResult();

        WorkerPool pool = workspace?.Pool ?? WorkerPool.Alone;
        int groupRows = RowsPerGroup(rows, columns);
        for (int first = 0, count; first < rows; first += count)
        {
            count = Math.Min(groupRows, rows - first);
            pool.Compute(1 + columns.Count, (_, task) =>
            {
                if (task > 0)
                {
                    filling[task - 1].Fill(first, count);
                }
                else if (first > 0)
                {
                    WriteGroup(filled);
                }
            });
            (filling, filled) = (filled, filling);
        }

        if (rows > 0)
        {
            WriteGroup(filled);
        }
    }

    /// <summary>Ends and syncs the file, and returns its checksum. It requires an <see cref="Append"/>.</summary>
    public string Finish()
    {
        string checksum = End();
        Sync();
        return checksum;
    }

    /// <summary>As <see cref="Finish"/>, but leaves <see cref="Sync"/> to the caller.</summary>
    public string End()
    {
        writer!.DisposeAsync().AsTask().GetAwaiter().GetResult();
        return output.Checksum;
    }

    public void Sync() => file.Flush(flushToDisk: true);

    /// <summary>A table that was not ended gets no footer, so nobody can take it for whole.</summary>
    public void Dispose()
    {
        output.Dispose();
        if (ownsFile)
        {
            file.Dispose();
        }
    }

    private static int RowsPerGroup(int rows, IReadOnlyList<Column> columns)
    {
        int samples = Math.Min(rows, RowsSampled);
        long bytes = 1;
        foreach (var column in columns)
        {
            var page = new Page(column.Nullable);
            for (long i = 0; i < samples; i++)
            {
                page.Begin(1);
                column.Fill((int)(i * rows / samples), 1, page);
                bytes += Math.Max(sizeof(int), page.Length);
            }
        }

        return (int)Math.Max(1, (long)GroupBytes * samples / bytes);
    }

    private void WriteGroup(ColumnBuffer[] buffers)
    {
        using ParquetRowGroupWriter group = writer!.CreateRowGroup();
        foreach (var buffer in buffers)
        {
            buffer.WriteAsync(group).GetAwaiter().GetResult();
        }

        group.CompleteValidate();
    }
}
