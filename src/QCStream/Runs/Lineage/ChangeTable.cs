using QCStream.Runs.Results;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Lineage;

/// <summary>Joins the lineage rule to results on disk.</summary>
internal static class ChangeTable
{
    public static List<Change> Compare(IReadOnlyList<CommunityRow> previous, IReadOnlyList<CommunityRow> current) =>
        LineageRule.Compare([.. previous.Select(Track)], [.. current.Select(Track)]);

    /// <summary>Adds changes.parquet to a draft, and returns the lineage ids of its communities by rank.</summary>
    public static IReadOnlyList<string> Write(ResultDraft draft, IReadOnlyList<CommunityRow> previous, string run)
    {
        List<Change> changes = Compare(previous, draft.Communities);
        string[] lineages = [.. changes.Select(change => LineageRule.IdOf(change, run))];
        ParquetTable.Write(draft.PathOf(ResultFolder.Changes), changes.Count,
        [
            Column.Text("lineage_id", row => lineages[row]),
            Column.Text("change", row => changes[row].Name),
            Column.Text("previous_community_id", row => changes[row].Previous?.Id, nullable: true),
            Column.Text("community_id", row => changes[row].Current?.Id, nullable: true),
            Column.OptionalReal("jaccard", row => changes[row].Jaccard),
        ]);
        return lineages[..draft.Communities.Count];
    }

    private static TrackedCommunity Track(CommunityRow row) => new(row.Id, row.LineageId, row.Members);
}
