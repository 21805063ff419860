using System.Text;
using QCStream.Runs.Report;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage;

namespace QCStream.Runs;

/// <summary>The write stage: fills a draft with its tables, its report and its run.json, all synced.</summary>
internal sealed class ResultWriter(RunFacts facts, Workspace workspace, RunObserver observer)
{
    public ResultDraft Write(ResultDraft draft, Func<ResultDraft, IReadOnlyList<string>>? lineage)
    {
        Dictionary<string, string> checksums = [];
        using (facts.Clock.Enter(Stage.Write))
        {
            if (lineage?.Invoke(draft) is { } ids)
            {
                var rows = draft.Communities.Select((row, i) => row with { LineageId = ids[i] });
                draft = draft with { Communities = [.. rows] };
            }

            checksums[ResultFolder.Communities] = ResultTables.WriteCommunities(draft, lineage is not null, workspace);
            checksums[ResultFolder.Members] = ResultTables.WriteMembers(draft, workspace);
            if (!facts.Settings.NoVertices)
            {
                checksums[ResultFolder.Vertices] = ResultTables.WriteVertices(draft, workspace, observer);
            }

            if (File.Exists(draft.PathOf(ResultFolder.Changes)))
            {
                checksums[ResultFolder.Changes] = Checksum.Of(draft.PathOf(ResultFolder.Changes));
            }
        }

        draft = draft with { Record = draft.Record with { Seconds = facts.Seconds(), Checksums = checksums } };
        ReportWriter.Write(draft, page: !facts.Settings.NoReport);

        using var file = DurableFile.Create(draft.PathOf(ResultFolder.Record));
        file.Write(Encoding.UTF8.GetBytes(draft.Record.ToJson()));
        file.Flush(flushToDisk: true);
        return draft;
    }
}
