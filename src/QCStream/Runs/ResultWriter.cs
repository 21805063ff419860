using System.Text;
using QCStream.Graphs;
using QCStream.Runs.Report;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage;

namespace QCStream.Runs;

/// <summary>The write stage: fills a draft with its tables, its report and its run.json, and publishes it.</summary>
internal sealed class ResultWriter(RunFacts facts, Workspace workspace, RunObserver observer)
{
    /// <summary>Runs on a spare worker once the graph is no longer read, while the caller waits for the disk.</summary>
    public Action ReleaseGraph { get; init; } = () => { };

    /// <summary>The last check before the swap; it may throw.</summary>
    public Action? BeforePublish { get; init; }

    /// <param name="followLineages">May give the communities lineage ids, and add tables.</param>
    public StoredResult Publish(
        OutputFolder output, StoredGraph graph, Findings found, Action<ResultDraft>? followLineages)
    {
        using var table = new CommunityTable(graph.Ids.AreText, workspace);
        using var draft = new ResultDraft(output.BeginDraft(), table, found.Outcome, graph, found.Cores, workspace);
        GraphSketch sketch;
        byte[][] details;
        using (facts.Clock.Enter(Stage.Write))
        {
            observer.Progress(Stage.Write, 0, 0);

            // The largest table is written first, so that the disk works while the list is measured.
            if (!facts.Settings.NoVertices)
            {
                ResultTables.WriteVertices(draft, observer);
            }

            CommunityFigures.Measure(graph, found.Outcome, table, workspace.Pool);
            followLineages?.Invoke(draft);
            ResultTables.WriteList(draft, table, ListFiles.Found);
            sketch = GraphSketch.Of(draft);
            details = facts.Settings.NoReport ? [] : PageData.Prepare(table, sketch, workspace.Pool);
        }

        RunRecord record = facts.RecordOf(draft);
        workspace.Pool.Overlap(() =>
        {
            record = Finish(draft, record, sketch, details);
            BeforePublish?.Invoke();
            output.Publish();
        }, ReleaseGraph);
        return new StoredResult(facts.Settings.OutputFolder, record, Digest.Of(table));
    }

    private RunRecord Finish(ResultDraft draft, RunRecord record, GraphSketch sketch, byte[][] details)
    {
        using (facts.Clock.Enter(Stage.Write))
        {
            ReportWriter.WriteSketch(draft.Folder, sketch, sync: !facts.Settings.NoReport);
            draft.Sync();
        }

        // The page shows the record, and so comes after the clock has stopped.
        record = record with { Seconds = facts.Seconds() };
        if (!facts.Settings.NoReport)
        {
            ReportWriter.WritePage(draft.Folder, record, draft.Communities, sketch, details);
        }

        using var file = DurableFile.Create(draft.PathOf(ResultFolder.Record));
        file.Write(Encoding.UTF8.GetBytes(record.ToJson()));
        file.Flush(flushToDisk: true);
        return record;
    }
}
