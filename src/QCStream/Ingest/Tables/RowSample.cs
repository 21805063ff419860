using System.Numerics;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>
/// A few thousand rows from all over a table, which show what its first rows can hide. The length of a stream is not
/// known ahead, so the stride doubles as rows pass, and only those on the last stride count. They are the same on any
/// number of threads.
/// </summary>
/// <param name="columns">The two ends, and then other columns that could be ends.</param>
internal sealed class RowSample(int[] columns)
{
    /// <summary>At least half as many rows tell a share to within a few hundredths.</summary>
    private const int MostRows = 4096;

    private readonly List<((int Part, int Run, long Step) Place, Cell[] Cells)> rows = [];
    private long seen;

    public int[] Columns => columns;

    /// <summary>Tells the files of one table apart.</summary>
    public int Part { get; set; }

    /// <summary>The rows to take of a run, in their order, each with the place that <see cref="Add"/> needs.</summary>
    /// <param name="run">Tells the run from the others of its file.</param>
    public IEnumerable<(long Row, (int, int, long) Place)> Pick(int run, long length)
    {
        // Each run starts elsewhere, so that a stride longer than a run still meets some.
        long stride = StrideFor(Interlocked.Add(ref seen, length)), offset = (run * 0x9E3779B1L) ^ length;
        for (long row = offset & (stride - 1); row < length; row += stride)
        {
            yield return (row, (Part, run, row - offset));
        }
    }

    /// <param name="cellOf">By the place among the <see cref="Columns"/>.</param>
    public void Add((int, int, long) place, Func<int, Cell> cellOf)
    {
        Cell[] cells = [.. Enumerable.Range(0, columns.Length).Select(cellOf)];
        lock (rows)
        {
            rows.Add((place, cells));
        }
    }

    public void See(LineChunk chunk, byte separator)
    {
        var fields = new Fields();
        Func<int, Cell> cellOf = column => columns[column] < fields.Count ? Cell.Of(fields[columns[column]]) : default;
        foreach (var (line, place) in Pick(chunk.Index, chunk.Lines))
        {
            fields.Split(chunk.Line((int)line), separator);
            if (fields.Count > 1 && !Fields.IsComment(fields[0]))
            {
                Add(place, cellOf);
            }
        }
    }

    /// <summary>In the order of <see cref="Columns"/>.</summary>
    public Column[] Take()
    {
        long stride = StrideFor(seen);
        var kept = rows.Where(row => row.Place.Step % stride == 0).OrderBy(row => row.Place).ToArray();
        return [.. columns.Select((index, place) =>
            new Column(index, Array.ConvertAll(kept, row => row.Cells[place])))];
    }

    private static long StrideFor(long rows) =>
        (long)BitOperations.RoundUpToPowerOf2((ulong)(1 + (rows / MostRows)));
}
