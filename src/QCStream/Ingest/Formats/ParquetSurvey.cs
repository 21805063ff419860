using QCStream.Ingest.Columnar;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Streams;
using QCStream.Ingest.Tables;

namespace QCStream.Ingest.Formats;

/// <summary>
/// Gathers the evidence for doubts about a Parquet table, from as few of its pages as will do. The graph does not need
/// these columns, so one that cannot be decoded only gives no evidence.
/// </summary>
internal sealed class ParquetSurvey(ParquetFile table, List<RowRun> runs, ReadContext context)
{
    /// <summary>Any row costs its whole page, so a sample takes only so many runs, evenly spread.</summary>
    private const int SampledRuns = 8;

    public bool HasZero(ParquetField weights)
    {
        bool found = false;
        ForEach(runs, [weights], (run, cells) =>
        {
            if (!Volatile.Read(ref found) && !table.IsPositive(run.Group, weights))
            {
                cells[0].Seek(run.Group, run.From);
                for (long row = run.From; row < run.To && !found; row++)
                {
                    if (cells[0].NextWeight() == 0)
                    {
                        found = true;
                    }
                }
            }
        });
        return found;
    }

    public void Fill(RowSample sample)
    {
        if (runs.Count == 0 || sample.Columns.Max() >= table.Fields.Count)
        {
            return;
        }

        List<RowRun> chosen = [.. Enumerable.Range(0, SampledRuns)
            .Select(step => runs[step * (runs.Count - 1) / (SampledRuns - 1)]).Distinct()];
        ForEach(chosen, Array.ConvertAll(sample.Columns, column => table.Fields[column]), (run, cells) =>
        {
            foreach (var (row, place) in sample.Pick(chosen.IndexOf(run), run.To - run.From))
            {
                Array.ForEach(cells, column => column.Seek(run.Group, run.From + row));
                sample.Add(place, column => Cell.Of(cells[column].NextText()));
            }
        });
    }

    private void ForEach(List<RowRun> chosen, ParquetField[] fields, Action<RowRun, CellReader[]> look) =>
        context.Workspace.Pool.For(fields.Any(field => field.Kind == ValueKind.Other) ? 0 : chosen.Count, (_, index) =>
        {
            context.Cancel.ThrowIfCancellationRequested();
            CellReader[] cells = Array.ConvertAll(fields, field => new CellReader(table, field, context.Workspace));
            try
            {
                look(chosen[index], cells);
            }
            catch (Exception error) when (DecodingStream.IsCausedByData(error))
            {
                // No evidence.
            }
            finally
            {
                Array.ForEach(cells, column => column.Dispose());
            }
        });
}
