using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Search.Queries.Largest;

/// <summary>The vertices that reduction left, ascending, and the group of each.</summary>
internal sealed record KernelMap(int[] Vertices, int[] Groups, int GroupCount, long Edges)
{
    /// <summary>The vertices that are worth an item where each misses the cache once.</summary>
    public const int Grain = 512;

    public static KernelMap Empty { get; } = new([], [], 0, 0);

    /// <summary>As <see cref="SearchOutcome.Partitions"/>.</summary>
    public NativeArray<int> ByVertex(int vertexCount, Workspace workspace)
    {
        var partitions = workspace.AllocateTouched<int>(vertexCount);
        workspace.Pool.ForRanges(Vertices.Length, Grain, (_, from, to) =>
        {
            for (int index = from; index < to; index++)
            {
                partitions[Vertices[index]] = Groups[index] + 1;
            }
        });
        return partitions;
    }

    /// <summary>Adds the members that merging or proving brought in from outside, each to its community's group.</summary>
    public KernelMap Including(IEnumerable<Candidate> communities)
    {
        Dictionary<int, int> added = [];
        foreach (int[] members in communities.Select(community => community.Members))
        {
            int[] places = Array.ConvertAll(members, v => Array.BinarySearch(Vertices, v));
            int group = places.Where(place => place >= 0).Select(place => Groups[place]).FirstOrDefault();
            foreach (int v in members.Where((_, index) => places[index] < 0))
            {
                added.TryAdd(v, group);
            }
        }

        if (added.Count == 0)
        {
            return this;
        }

        int[] vertices = [.. Vertices, .. added.Keys], groups = [.. Groups, .. added.Values];
        Array.Sort(vertices, groups);
        return new KernelMap(vertices, groups, Math.Max(1, GroupCount), Edges);
    }
}
