using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Runs;

/// <summary>Sets to start from, as the user names them. Ids that the graph lacks are dropped.</summary>
internal static class Hints
{
    public static CommunityList Of(
        IEnumerable<IEnumerable<string>> sets, VertexIds ids, Workspace workspace, CancellationToken cancel)
    {
        var hints = new CommunityList(workspace);
        try
        {
            foreach (var set in sets)
            {
                cancel.ThrowIfCancellationRequested();
                int[] vertices = [.. set.Select(id => ids.Find(id)).Where(v => v >= 0).Order().Distinct()];
                if (vertices.Length >= 2)
                {
                    hints.Add(vertices, Candidate.Previous);
                }
            }

            return hints;
        }
        catch
        {
            hints.Dispose();
            throw;
        }
    }
}
