using QCStream.Graphs;
using QCStream.Models;

namespace QCStream.Runs;

/// <summary>Sets for a search to start from, such as last night's communities.</summary>
internal static class Hints
{
    /// <summary>Ids that the graph lacks are dropped.</summary>
    public static List<Candidate> Resolve(IEnumerable<IEnumerable<string>> sets, VertexIds ids) =>
    [
        .. sets.Select(set => set.Select(ids.Find).Where(v => v >= 0).Distinct().Order().ToArray())
            .Where(members => members.Length >= 2)
            .Select(members => new Candidate(members, "previous")),
    ];
}
