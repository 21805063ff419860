using System.Numerics;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>
/// The integers in a few thousand rows from all over a table, which show what its first rows can hide. The length of
/// a stream is not known ahead, so the stride doubles as rows pass, and only those on the last stride count. They are
/// the same on any number of threads.
/// </summary>
/// <param name="columns">The two ends, and then other columns that could be ends.</param>
/// <param name="choice">Names the columns in messages.</param>
internal sealed class RowSample(int[] columns, ColumnChoice choice)
{
    /// <summary>At least half as many rows tell a share to within a few hundredths.</summary>
    private const int MostRows = 4096;

    private readonly List<(long Place, long[] Values)> rows = [];
    private long seen;

    public int[] Columns => columns;

    public ColumnChoice Choice => choice;

    /// <summary>Whether the ends have the names of different things.</summary>
    public bool NamesTwoKinds { get; init; }

    /// <summary>The rows to take of a run, in their order, each with the place that <see cref="Add"/> needs.</summary>
    /// <param name="run">Tells the run from the others of its file.</param>
    public IEnumerable<(long Row, long Place)> Pick(int run, long length)
    {
        // Each run starts elsewhere, so that a stride longer than a run still meets some.
        long stride = StrideFor(Interlocked.Add(ref seen, length)), offset = (run * 0x9E3779B1L) ^ length;
        for (long row = offset & (stride - 1); row < length; row += stride)
        {
            yield return (row, row - offset);
        }
    }

    /// <param name="valueOf">By the place among the <see cref="Columns"/>. Null drops the row.</param>
    public void Add(long place, Func<int, long?> valueOf)
    {
        long[] values = new long[columns.Length];
        for (int column = 0; column < values.Length; column++)
        {
            if (valueOf(column) is not { } value)
            {
                return;
            }

            values[column] = value;
        }

        lock (rows)
        {
            rows.Add((place, values));
        }
    }

    public void See(LineChunk chunk, byte separator)
    {
        var fields = new Fields();
        Func<int, long?> valueOf = column => columns[column] < fields.Count && !Fields.IsComment(fields[0])
            && Digits.TryReadInteger(fields[columns[column]], padded: false, out long value) ? value : null;
        foreach (var (line, place) in Pick(chunk.Index, chunk.Lines))
        {
            fields.Split(chunk.Line((int)line), separator);
            Add(place, valueOf);
        }
    }

    /// <summary>For each of the <see cref="Columns"/>, its values by row.</summary>
    public long[][] Values()
    {
        long stride = StrideFor(seen);
        var kept = rows.FindAll(row => row.Place % stride == 0);
        return [.. columns.Select((_, column) => kept.Select(row => row.Values[column]).ToArray())];
    }

    private static long StrideFor(long rows) =>
        (long)BitOperations.RoundUpToPowerOf2((ulong)(1 + (rows / MostRows)));
}
