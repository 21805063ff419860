using System.Text;
using QCStream.Graphs;
using QCStream.Runs.Report;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage;
using QCStream.Storage.Tables;

namespace QCStream.Runs;

/// <summary>The write stage: fills a draft with its tables, its report and its run.json, all synced.</summary>
internal sealed class ResultWriter(RunFacts facts, Workspace workspace, RunObserver observer)
{
    /// <param name="followLineages">May give the communities lineage ids, and add tables.</param>
    /// <returns>The result as it will be once published.</returns>
    public StoredResult Write(
        OutputFolder output, StoredGraph graph, Findings found, Action<ResultDraft>? followLineages)
    {
        using var table = new CommunityTable(graph.Ids.AreText, workspace);
        var draft = new ResultDraft(output.BeginDraft(), table, found.Outcome, graph, found.Cores, workspace);
        GraphSketch sketch;
        using (facts.Clock.Enter(Stage.Write))
        {
            observer.Progress(Stage.Write, 0, 0);

            // The largest table is written first and synced last, so that the disk works while the list is measured.
            using var vertices =
                facts.Settings.NoVertices ? null : ParquetTable.Create(draft.PathOf(ResultFolder.Vertices));
            if (vertices is not null)
            {
                ResultTables.AppendVertices(vertices, draft, observer);
            }

            CommunityFigures.Measure(graph, found.Outcome.Communities, table, workspace.Pool);
            followLineages?.Invoke(draft);
            ResultTables.WriteList(draft, table, ListFiles.Found);
            sketch = ReportWriter.WriteSketch(draft, sync: !facts.Settings.NoReport);
            if (vertices is not null)
            {
                draft.Checksums[ResultFolder.Vertices] = vertices.Finish();
            }
        }

        // The page shows the record, and so comes after the clock has stopped.
        RunRecord record = facts.RecordOf(draft);
        if (!facts.Settings.NoReport)
        {
            ReportWriter.WritePage(draft.Folder, record, table, sketch);
        }

        using var file = DurableFile.Create(draft.PathOf(ResultFolder.Record));
        file.Write(Encoding.UTF8.GetBytes(record.ToJson()));
        file.Flush(flushToDisk: true);
        return new StoredResult(facts.Settings.OutputFolder, record, Digest.Of(table));
    }
}
