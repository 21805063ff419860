using QCStream.Runs.Results;
using QCStream.Storage;

namespace QCStream.Runs;

/// <summary>A published result.</summary>
internal sealed class StoredResult(string folder, RunRecord record, IReadOnlyList<CommunityRow>? rows = null)
{
    public string Folder => folder;

    public RunRecord Record => record;

    public bool IsComplete => record.Status == RunRecord.Complete;

    public IReadOnlyList<CommunityRow> Communities
    {
        get
        {
            if (rows is null)
            {
                RequireIntact();
            }

            return rows ??= ResultFolder.ReadCommunities(folder);
        }
    }

    public static StoredResult Open(string folder) => new(folder, ResultFolder.ReadRecord(folder));

    /// <summary>Refuses communities and members that are not the ones that the record vouches for.</summary>
    public void RequireIntact()
    {
        foreach (string table in (string[])[ResultFolder.Communities, ResultFolder.Members])
        {
            string path = Path.Combine(folder, table);
            if (!File.Exists(path) || Checksum.Of(path) != record.Checksums.GetValueOrDefault(table))
            {
                throw new InputException($"{path}: missing, damaged or from another run; run the search again.");
            }
        }
    }
}
