using System.Text;
using Parquet;
using Parquet.Schema;
using QCStream.Ingest.Building;
using QCStream.Ingest.Containers;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Tables;
using QCStream.Ingest.Text;
using QCStream.Storage.Tables;

namespace QCStream.Ingest.Formats;

/// <summary>A Parquet table with one edge a row. Workers decode its row groups side by side.</summary>
internal sealed class ParquetFormat(FileStream file, string name, ReadContext context)
{
    /// <summary>What the managed heap may take for row groups under any cap.</summary>
    private const long LeastMemory = 32 << 20;

    public static bool Starts(ReadOnlySpan<byte> start) =>
        start is [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < 0x20 and not (byte)'\t', ..];

    public static void Read(ByteSource source, ReadContext context)
    {
        using FileStream? copy = source.File is null ? context.Spool(source) : null;
        new ParquetFormat(copy ?? source.File!, source.Name, context).Read();
    }

    private void Read()
    {
        var readers = new ParquetReader?[context.Workspace.Threads];
        ParquetReader table = readers[0] = Guard(() =>
        {
            FooterCheck.Check(file);
            return Open();
        });
        DataField[] fields = Guard(() => Choose(table.Schema));
        long[] rows = Guard(() => table.RowGroups.Select(group => group.RowCount).ToArray());
        if (rows.Any(count => count is < 0 or > int.MaxValue) || rows.Sum() != table.Metadata?.NumRows)
        {
            throw Faults.Damaged(name, "its row groups do not add up to its rows");
        }

        // The library decodes a column of a row group at once, so the largest group sets the memory of a worker.
        long need = 1 + (rows.DefaultIfEmpty().Max() * fields.Sum(ParquetColumn.BytesPerRow));
        long room = Math.Max(LeastMemory, context.Workspace.Available / 3);
        if (need > room)
        {
            throw Faults.In(name, $"a row group of {rows.Max()} rows does not fit the memory cap. Write smaller row "
                + $"groups, or raise --memory above {(4 * need >> 20) + 256}M.");
        }

        int next = -1;
        var failure = new FirstFailure();
        context.Workspace.Pool.Run((int)Math.Min(rows.Length, room / need), worker =>
        {
            for (int group; !failure.Happened && (group = Interlocked.Increment(ref next)) < rows.Length;)
            {
                try
                {
                    context.Cancel.ThrowIfCancellationRequested();
                    ParquetRowGroupReader reader = Guard(() => (readers[worker] ??= Open()).OpenRowGroupReader(group));
                    ParquetColumn[] columns =
                        Guard(() => Array.ConvertAll(fields, field => ParquetColumn.Read(reader, field)));
                    AddRows(columns, (int)rows[group], rows.Take(group).Sum() + 1, context.Builder.SinkOf(worker));
                }
                catch (Exception error)
                {
                    failure.Note(group, error);
                }
            }
        });
        failure.Throw();
    }

    private ParquetReader Open() => ParquetReader.CreateAsync(new FileWindow(file)).GetAwaiter().GetResult();

    /// <summary>The source, the target and, if it is needed, the weight.</summary>
    private DataField[] Choose(ParquetSchema schema)
    {
        Field[] all = [.. schema.Fields];
        if (all.Length < 2)
        {
            throw Faults.In(
                name, "the table has fewer than two columns. Write one edge a row, with a column for each end.");
        }

        var (source, target, weight) = ColumnNames.Choose(name, [.. all.Select(field => field.Name)], context.Options);
        if (context.Options.MinWeight is not null && weight < 0)
        {
            throw Faults.NoWeightColumn(name);
        }

        if (context.Options.Columns is null && all.Length > 2)
        {
            context.Notice(name, $"the ids are in {Faults.Quote(all[source].Name)} and "
                + $"{Faults.Quote(all[target].Name)}; --columns chooses others.");
        }

        int[] chosen = context.Options.MinWeight is null ? [source, target] : [source, target, weight];
        return Array.ConvertAll(chosen, column => all[column] is DataField field && ParquetColumn.CanRead(field)
            ? field
            : throw Faults.In(name, $"the column {Faults.Quote(all[column].Name)} holds neither numbers nor text. "
                + "Choose others with --columns."));
    }

    private void AddRows(ParquetColumn[] columns, int rows, long firstRow, EdgeSink sink)
    {
        var (sources, targets) = (columns[0], columns[1]);
        for (int row = 0; row < rows; row++)
        {
            if (columns is [_, _, var weights] && (weights.Real(row) ?? throw Error(firstRow + row,
                "--min-weight needs a number as the weight. Fill it in, or name the weight column with --columns "
                + "A,B,W."))
                < context.Options.MinWeight)
            {
                continue;
            }

            if (sources.TryInteger(row, out long u) && targets.TryInteger(row, out long v))
            {
                sink.Add(u, v);
            }
            else if ((sources.Text(row), targets.Text(row)) is not ("", "") and var (source, target))
            {
                sink.Add(Label(source, firstRow + row), Label(target, firstRow + row));
            }
        }
    }

    private byte[] Label(string id, long row)
    {
        byte[] label = Encoding.UTF8.GetBytes(id);
        if (Digits.IsMissingValue(label))
        {
            context.NoteMissingValue(row, Error(row, IdChecks.MissingValue(label)));
        }

        return IdChecks.FaultOf(label, context.Options.Ids) is { } fault ? throw Error(row, fault) : label;
    }

    private InputException Error(long row, string message) => new($"{name}, row {row}: {message}");

    private T Guard<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (DecodingStream.IsCausedByData(error))
        {
            throw Faults.Damaged(name, $"it cannot be read as Parquet ({Faults.Quote(error.Message)})", error);
        }
    }

    /// <summary>
    /// A position of its own in a shared file. It reads at once, also when asked to do so asynchronously.
    /// </summary>
    private sealed class FileWindow(FileStream file) : ReadOnlyStream
    {
        public override bool CanSeek => true;

        public override long Length { get; } = file.Length;

        public override long Position { get; set; }

        public override long Seek(long offset, SeekOrigin origin) =>
            Position = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.End ? Length : Position);

        public override int Read(Span<byte> buffer)
        {
            int count = RandomAccess.Read(file.SafeFileHandle, buffer, Position);
            Position += count;
            return count > 0 || buffer.IsEmpty ? count : throw new EndOfStreamException();
        }

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            new(Read(buffer.Span));

        public override Task<int> ReadAsync(
            byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            Task.FromResult(Read(buffer, offset, count));
    }
}
