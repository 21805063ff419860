using System.IO.Hashing;
using Parquet.Meta;
using QCStream.Runtime;

namespace QCStream.Storage.Tables;

/// <summary>
/// Writes a flat table. Each worker encodes one row group at a time, and they take their places in the file in order,
/// so the bytes do not depend on the number of threads.
/// </summary>
internal sealed class ParquetTable : IDisposable
{
    // About 100,000 rows of vertices: as many as readers like at once, and groups enough for many threads. A worker
    // holds a group about twice over, which must fit into its share of the workspace's overhead.
    private const int GroupBytes = 2 << 20;
    private const int RowsSampled = 256;

    private readonly object turn = new();
    private readonly XxHash128 hash = new();
    private readonly List<RowGroup> groups = [];
    private readonly FileStream file;
    private IReadOnlyList<Column>? schema;
    private long length;
    private bool failed;

    private ParquetTable(FileStream file) => this.file = file;

    /// <summary>Writes and syncs a whole table, and returns its checksum.</summary>
    public static string Write(string path, int rows, IReadOnlyList<Column> columns, Workspace? workspace = null)
    {
        using var table = Create(path);
        table.Append(rows, columns, workspace);
        return table.Finish();
    }

    public static ParquetTable Create(string path) => new(DurableFile.Create(path));

    /// <summary>Adds rows, even none. Each call gives the same names and types, and counts rows from 0.</summary>
    public void Append(int rows, IReadOnlyList<Column> columns, Workspace? workspace = null)
    {
        if (length == 0)
        {
            Put("PAR1"u8);
        }

        schema = columns;
        int groupRows = RowsPerGroup(rows, columns), before = groups.Count;
        WorkerPool pool = workspace?.Pool ?? WorkerPool.Alone;
        var encoders = new GroupEncoder?[pool.Threads];
        try
        {
            pool.Compute((int)((rows + (groupRows - 1L)) / groupRows), (worker, group) => AddGroup(
                before + group, encoders[worker] ??= new(), columns, group * groupRows,
                (int)Math.Min(rows, (group + 1L) * groupRows)));
        }
        finally
        {
            pool.DisposeAll(encoders);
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
        Put(ThriftEncoder.Footer(schema!, groups));
        return Checksum.Format(hash);
    }

    public void Sync() => file.Flush(flushToDisk: true);

    public void Dispose() => file.Dispose();

    private static int RowsPerGroup(int rows, IReadOnlyList<Column> columns)
    {
        int samples = Math.Min(rows, RowsSampled);
        var page = new Page();
        long bytes = 1;
        for (long i = 0; i < samples; i++)
        {
            foreach (var column in columns)
            {
                page.Begin(1);
                column.Fill((int)(i * rows / samples), 1, page);
                bytes += Math.Max(sizeof(int), page.Length);
            }
        }

        return (int)Math.Max(1, (long)GroupBytes * samples / bytes);
    }

    private void Put(ReadOnlySpan<byte> bytes) => RandomAccess.Write(file.SafeFileHandle, bytes, Claim(bytes));

    private long Claim(ReadOnlySpan<byte> bytes)
    {
        hash.Append(bytes);
        length += bytes.Length;
        return length - bytes.Length;
    }

    private void AddGroup(int index, GroupEncoder encoder, IReadOnlyList<Column> columns, int from, int to)
    {
        try
        {
            RowGroup group = encoder.Encode(columns, from, to - from);
            if (TakePlace(index, group, encoder.Bytes) is { } offset)
            {
                RandomAccess.Write(file.SafeFileHandle, encoder.Bytes, offset);
                Posix.StartWriteBack(file.SafeFileHandle, offset, encoder.Bytes.Length);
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
    private long? TakePlace(int index, RowGroup group, ReadOnlySpan<byte> pages)
    {
        lock (turn)
        {
            while (groups.Count < index && !failed)
            {
                Monitor.Wait(turn);
            }

            if (failed)
            {
                return null;
            }

            long offset = Claim(pages);
            group.Columns.ForEach(chunk => chunk.MetaData!.DataPageOffset += offset);
            groups.Add(group);
            Monitor.PulseAll(turn);
            return offset;
        }
    }
}
