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
    Workspace Workspace)
{
    /// <summary>Of the tables written so far, by their files' names.</summary>
    public Dictionary<string, string> Checksums { get; } = [];

    public string PathOf(string name) => Path.Combine(Folder, name);

    public void WriteTable(string name, int rows, IReadOnlyList<Column> columns) =>
        Checksums[name] = ParquetTable.Write(PathOf(name), rows, columns, Workspace);
}
