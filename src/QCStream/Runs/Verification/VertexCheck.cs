using QCStream.Graphs;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Storage.Tables;
using static QCStream.Runs.Verification.FalseClaimException;

namespace QCStream.Runs.Verification;

/// <summary>Checks vertices.parquet against the graph and its certified cores, a row group on each thread.</summary>
internal static class VertexCheck
{
    private const string Where = ResultFolder.Vertices;

    /// <summary>Returns the number of vertices that have a partition.</summary>
    public static int Run(string path, StoredGraph graph, Cores cores, WorkerPool pool, CancellationToken cancel)
    {
        using var table = new ParquetTableReader(path);
        Unless(table.HoldsIntegers("vertex") != graph.Ids.AreText, Where, "its ids are not of the graph's type");
        UnlessEqual(table.Rows, graph.Csr.VertexCount, Where, "the number of vertices");
        int[] starts = new int[table.RowGroups + 1];
        for (int group = 0; group < table.RowGroups; group++)
        {
            starts[group + 1] = starts[group] + table.RowsOf(group);
        }

        var errors = new FalseClaimException?[table.RowGroups];
        var buffers = new PlainValues[pool.Threads];
        int partitioned = 0;
        pool.For(table.RowGroups, (worker, group) =>
        {
            cancel.ThrowIfCancellationRequested();
            PlainValues values = buffers[worker] ??= new PlainValues();
            try
            {
                table.ReadIds("vertex", group, values);
                CheckIds(new MemberIds(values.Bytes, graph.Ids.AreText), starts[group], graph.Ids);
                Check("degree", graph.Csr.Degree);
                Check("core", vertex => cores.Core[vertex]);
                Interlocked.Add(ref partitioned, table.ReadPresent<int>("partition", group, values).Length);
            }
            catch (FalseClaimException claim)
            {
                errors[group] = claim;
            }

            void Check(string column, Func<int, int> truth)
            {
                int vertex = starts[group];
                foreach (int claimed in table.Read<int>(column, group, values))
                {
                    if (claimed != truth(vertex))
                    {
                        UnlessEqual(claimed, truth(vertex), Where, $"{column} of vertex {graph.Ids.Text(vertex)}");
                    }

                    vertex++;
                }
            }
        });
        return Array.Find(errors, error => error is not null) is { } first ? throw first : partitioned;
    }

    private static void CheckIds(MemberIds claimed, int vertex, VertexIds ids)
    {
        for (; claimed.MoveNext(); vertex++)
        {
            if (ids.AreText
                ? !claimed.Current.SequenceEqual(ids.Label(vertex))
                : claimed.Integer != ids.Integer(vertex))
            {
                throw new FalseClaimException($"{Where}: the vertex of row {vertex + 1} is given as "
                    + $"{claimed.AsString()}, but is {ids.Text(vertex)}.");
            }
        }
    }
}
