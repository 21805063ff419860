using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runs.Results;
using QCStream.Runtime;

namespace QCStream.Runs;

/// <summary>Sets to start from, such as last night's communities. Ids that the graph lacks are dropped.</summary>
internal static class Hints
{
    public static CommunityList Of(
        IEnumerable<IEnumerable<string>> sets, VertexIds ids, Workspace workspace, CancellationToken cancel) =>
        Build(workspace, hints =>
        {
            List<int> vertices = [];
            foreach (var set in sets)
            {
                cancel.ThrowIfCancellationRequested();
                vertices.Clear();
                vertices.AddRange(set.Select(id => ids.Find(id)));
                Add(CollectionsMarshal.AsSpan(vertices), hints);
            }
        });

    public static CommunityList Of(StoredResult? previous, VertexIds ids, Workspace workspace, CancellationToken cancel)
    {
        using var table = previous?.LoadLineages(workspace, cancel) ?? new(ids.AreText, workspace);
        using var vertices = table.FindMembers(ids, workspace);
        return Build(workspace, hints =>
        {
            for (int index = 0; index < table.Count; index++)
            {
                Add(vertices.Slice(table.Start(index), table.Size(index)), hints);
            }
        });
    }

    private static CommunityList Build(Workspace workspace, Action<CommunityList> fill)
    {
        var hints = new CommunityList(workspace);
        try
        {
            fill(hints);
            return hints;
        }
        catch
        {
            hints.Dispose();
            throw;
        }
    }

    private static void Add(Span<int> vertices, CommunityList hints)
    {
        vertices.Sort();
        int count = 0;
        foreach (int vertex in vertices)
        {
            if (vertex >= 0 && (count == 0 || vertex != vertices[count - 1]))
            {
                vertices[count++] = vertex;
            }
        }

        if (count >= 2)
        {
            hints.Add(vertices[..count], Candidate.Previous);
        }
    }
}
