using System.Collections.Concurrent;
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
    private readonly ConcurrentQueue<ParquetTable> tables = [];

    /// <summary>Empty until they are found. They outlive the draft's files.</summary>
    public required FamilyTables Families { get; init; }

    /// <summary>Of the tables written so far, by their files' names.</summary>
    public ConcurrentDictionary<string, string> Checksums { get; } = [];

    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>Safe beside other calls of itself.</summary>
    public void WriteTable(string name, int rows, IReadOnlyList<Column> columns)
    {
        var table = ParquetTable.Create(PathOf(name));
        tables.Enqueue(table);
        table.Append(rows, columns, Workspace);
        Checksums[name] = table.End();
    }

    /// <summary>Waits until the tables are on the disk, and closes them.</summary>
    public void Sync()
    {
        Array.ForEach([.. tables], (ParquetTable table) => table.Sync());
        Dispose();
    }

    public void Dispose() => Array.ForEach([.. tables], (ParquetTable table) => table.Dispose());
}
