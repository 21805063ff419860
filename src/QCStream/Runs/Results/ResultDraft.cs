using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Results;

/// <summary>A result on its way to disk, in a folder that nobody reads yet.</summary>
/// <param name="Communities">The outcome's, measured, with their members in the same order.</param>
internal sealed record ResultDraft(
    string Folder, CommunityTable Communities, SearchOutcome Outcome, StoredGraph Graph, Cores Cores,
    Workspace Workspace) : IDisposable
{
    private readonly List<ParquetTable> tables = [];

    /// <summary>Of the tables written so far, by their files' names.</summary>
    public Dictionary<string, string> Checksums { get; } = [];

    public string PathOf(string name) => Path.Combine(Folder, name);

    public void WriteTable(string name, int rows, IReadOnlyList<Column> columns)
    {
        tables.Add(ParquetTable.Create(PathOf(name)));
        tables[^1].Append(rows, columns, Workspace);
        Checksums[name] = tables[^1].End();
    }

    /// <summary>Waits until the tables are on the disk, and closes them.</summary>
    public void Sync()
    {
        tables.ForEach(table => table.Sync());
        Dispose();
    }

    public void Dispose() => tables.ForEach(table => table.Dispose());
}
