using QCStream.Tests.Support;

namespace QCStream.Tests.Nights;

/// <summary>A graph of overlapping loose groups, whose edges come and go at random and keep their density.</summary>
internal sealed class DriftingGraph
{
    private readonly Random random;
    private readonly int vertices;
    private readonly int[][] groups;
    private readonly List<(int, int)> edges = [];
    private readonly HashSet<(int, int)> present = [];

    public DriftingGraph(int vertices, int seed)
    {
        (this.vertices, random) = (vertices, new Random(seed));
        groups = [.. Enumerable.Range(0, vertices / 7).Select(_ => Draw(4 + random.Next(1 + random.Next(12))))];
        int count = groups.Sum(group => group.Length * (group.Length - 1) / 2) * 4 / 5;
        while (edges.Count < count)
        {
            AddEdge();
        }
    }

    public TestGraph Graph => new(vertices, edges);

    public string Text => string.Concat(edges.Select(edge => $"{edge.Item1} {edge.Item2}\n"));

    /// <summary>Replaces so many edges, and returns the vertices that this touched.</summary>
    public HashSet<int> Edit(int count)
    {
        HashSet<(int, int)> changed = [.. present];
        for (int edit = 0; edit < count; edit++)
        {
            int place = random.Next(edges.Count);
            present.Remove(edges[place]);
            edges.RemoveAt(place);
            AddEdge();
        }

        changed.SymmetricExceptWith(edges);
        return [.. changed.SelectMany(edge => new[] { edge.Item1, edge.Item2 })];
    }

    private int[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Next(vertices))];

    private void AddEdge()
    {
        for (int before = edges.Count; edges.Count == before;)
        {
            int[] group = random.Next(200) == 0 ? Draw(2) : groups[random.Next(groups.Length)];
            int u = group[random.Next(group.Length)], v = group[random.Next(group.Length)];
            if (u < v && present.Add((u, v)))
            {
                edges.Add((u, v));
            }
        }
    }
}
