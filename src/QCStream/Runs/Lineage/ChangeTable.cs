using QCStream.Runs.Results;
using QCStream.Storage;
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

    /// <summary>A result's communities, if their tables are the ones that its record vouches for.</summary>
    public static IReadOnlyList<CommunityRow> ReadChecked(string folder, RunRecord record)
    {
        foreach (string table in (string[])[ResultFolder.Communities, ResultFolder.Members])
        {
            string path = Path.Combine(folder, table);
            if (!File.Exists(path) || Checksum.Of(path) != record.Checksums.GetValueOrDefault(table))
            {
                throw new InputException($"{path}: missing, damaged or from another run; run the search again.");
            }
        }

        return ResultFolder.ReadCommunities(folder);
    }

    private static TrackedCommunity Track(CommunityRow row) => new(row.Id, row.LineageId, row.Members);
}
