using QCStream.Graphs;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;

namespace QCStream.Runs.Results;

/// <summary>A result on its way to disk, in a folder that nobody reads yet.</summary>
internal sealed record ResultDraft(
    string Folder,
    RunRecord Record,
    IReadOnlyList<CommunityRow> Communities,
    SearchOutcome Outcome,
    StoredGraph Graph,
    Cores Cores)
{
    /// <summary>Each community's vertex numbers, in the order of its <see cref="CommunityRow.Members"/>.</summary>
    public IReadOnlyList<int[]> Vertices { get; } = [.. Outcome.Communities.Select(community => community.Members)];

    public string PathOf(string name) => Path.Combine(Folder, name);
}
