using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Partitioning;

/// <summary>
/// GP_str of Sun, Wang and Yin, "Improving local search algorithms for clique relaxation problems via group driven
/// initialization": groups grown by cohesion (Algorithm 5) and refined by modularity (Algorithm 6).
/// Modularity has its usual link term e/m, where the paper prints e/2m, and is measured among the grouped vertices.
/// <see cref="Cover"/> departs from the paper: it starts groups from given seeds and leaves no vertex out.
/// </summary>
/// <param name="samples">The paper's t1: how many vertices are sampled for each choice.</param>
internal sealed class StructuralGroups(Csr graph, int groupSize, int samples = 50)
{
    private const int None = -1;
    private const int Discarded = -2;

    private readonly int[] groupOf = [.. Enumerable.Repeat(None, graph.VertexCount)];
    private readonly List<List<int>> groups = [];
    private readonly List<long> degreeSums = [];

    // Each vertex's grouped neighbours, and its neighbours in the group being grown.
    private readonly int[] groupedDegree = new int[graph.VertexCount];
    private readonly int[] cohesion = new int[graph.VertexCount];
    private readonly SampledSet grouped = new(graph.VertexCount);

    // The ungrouped neighbours: of the current group while growing, and of all groups afterwards.
    private readonly SampledSet border = new(graph.VertexCount);
    private long groupedEdges;

    public int Count => groups.Count;

    /// <summary>The vertex's group, or −1.</summary>
    public int GroupOf(int v) => Math.Max(None, groupOf[v]);

    public IReadOnlyList<int> Members(int group) => groups[group];

    /// <summary>Algorithm 5: groups of full size only, until <paramref name="maxTries"/> in a row fall short.</summary>
    public void Grow(ref Rng rng, int maxTries = 10)
    {
        int tries = 0;
        foreach (int start in ByDegree().Where(v => groupOf[v] == None).TakeWhile(_ => tries < maxTries))
        {
            List<int> group = [];
            GrowFrom([start], group, ref rng);
            tries = group.Count < groupSize ? tries + 1 : 0;
            if (tries == 0)
            {
                groups.Add(group);
            }
            else
            {
                group.ForEach(v => groupOf[v] = Discarded);
            }
        }

        Measure();
    }

    /// <summary>Groups every vertex, starting from the seeds in turn and then from the highest degrees.</summary>
    public void Cover(IEnumerable<int[]> seeds, ref Rng rng)
    {
        List<int> group = [];
        foreach (int[] seed in seeds.Concat(ByDegree().Where(v => groupOf[v] == None).Select(v => new[] { v })))
        {
            // A group whose component ran out goes on from the next seed, which packs small components together.
            GrowFrom(seed, group, ref rng);
            if (group.Count >= groupSize)
            {
                groups.Add(group);
                group = [];
            }
        }

        if (group.Count > 0)
        {
            groups.Add(group);
        }

        Measure();
    }

    /// <summary>Algorithm 6: swaps a grouped vertex for a bordering one, this many times.</summary>
    /// <param name="frequency">How often the search moved each vertex, to break ties; may be empty.</param>
    public void Update(ref Rng rng, ReadOnlySpan<int> frequency, int maxCount = 100)
    {
        var links = new int[Count];
        for (int swap = 0; swap < maxCount && groupedEdges > 0; swap++)
        {
            (double Score, int Tie, int Vertex) leaver = (double.MinValue, 0, None);
            for (int index = 0; index < Math.Min(samples, grouped.Count); index++)
            {
                int v = grouped.Sample(index, samples, ref rng);
                var choice = (DeleteScore(v), frequency.IsEmpty ? 0 : -frequency[v], v);
                if (groupedDegree[v] > 0 && groups[groupOf[v]].Count > 1 && choice.CompareTo(leaver) > 0)
                {
                    leaver = choice;
                }
            }

            if (leaver.Vertex == None)
            {
                continue;
            }

            Leave(leaver.Vertex);
            (double Score, int Tie, int Vertex, int Group) joiner = (double.MinValue, 0, None, None);
            for (int index = 0; index < Math.Min(samples, border.Count); index++)
            {
                int v = border.Sample(index, samples, ref rng);
                var (score, group) = BestAddScore(v, links);
                var choice = (score, frequency.IsEmpty ? 0 : frequency[v], v, group);
                joiner = choice.CompareTo(joiner) > 0 ? choice : joiner;
            }

            groups[joiner.Group].Add(joiner.Vertex);
            Join(joiner.Vertex, joiner.Group);
        }
    }

    private IEnumerable<int> ByDegree()
    {
        int[] free = [.. Enumerable.Range(0, graph.VertexCount).Where(v => groupOf[v] == None)];
        foreach (int v in free.OrderByDescending(graph.Degree))
        {
            yield return v;
        }
    }

    private void GrowFrom(int[] seed, List<int> group, ref Rng rng)
    {
        foreach (int v in seed.Where(v => groupOf[v] == None))
        {
            Take(v, group);
        }

        while (group.Count < groupSize && border.Count > 0)
        {
            int best = border.Sample(0, samples, ref rng);
            for (int index = Math.Min(samples, border.Count) - 1; index > 0; index--)
            {
                int v = border.Sample(index, samples, ref rng);
                best = cohesion[v] > cohesion[best] ? v : best;
            }

            Take(best, group);
        }

        while (border.Count > 0)
        {
            cohesion[border.Pop()] = 0;
        }
    }

    private void Take(int v, List<int> group)
    {
        group.Add(v);
        groupOf[v] = groups.Count;
        border.Remove(v);
        foreach (int u in graph.Neighbours(v))
        {
            if (groupOf[u] == None && cohesion[u]++ == 0)
            {
                border.Add(u);
            }
        }
    }

    private void Measure()
    {
        bool all = groups.Sum(group => group.Count) == graph.VertexCount;
        degreeSums.AddRange(new long[Count]);
        for (int v = 0; v < graph.VertexCount; v++)
        {
            groupedDegree[v] = graph.Degree(v);
            foreach (int u in all ? [] : graph.Neighbours(v))
            {
                groupedDegree[v] -= groupOf[u] < 0 ? 1 : 0;
            }

            if (groupOf[v] >= 0)
            {
                grouped.Add(v);
                degreeSums[groupOf[v]] += groupedDegree[v];
            }
            else if (groupedDegree[v] > 0)
            {
                border.Add(v);
            }
        }

        groupedEdges = degreeSums.Sum() / 2;
    }

    private double DeleteScore(int v)
    {
        double m = groupedEdges, degree = groupedDegree[v];
        int own = groupOf[v], links = 0;
        foreach (int u in graph.Neighbours(v))
        {
            links += groupOf[u] == own ? 1 : 0;
        }

        return ((degreeSums[own] - degree) * degree / (2 * m * m)) - (links / m);
    }

    private (double Score, int Group) BestAddScore(int v, int[] links)
    {
        ReadOnlySpan<int> neighbours = graph.Neighbours(v);
        foreach (int u in neighbours)
        {
            if (groupOf[u] >= 0)
            {
                links[groupOf[u]]++;
            }
        }

        double degree = groupedDegree[v], m = groupedEdges + degree;
        (double Score, int Group) best = (double.MinValue, None);
        foreach (int u in neighbours)
        {
            if (groupOf[u] is >= 0 and var group && links[group] > 0)
            {
                double score = (links[group] / m) - ((degreeSums[group] + links[group]) * degree / (2 * m * m));
                best = score > best.Score ? (score, group) : best;
                links[group] = 0;
            }
        }

        return best;
    }

    private void Leave(int v)
    {
        groups[groupOf[v]].Remove(v);
        Recount(v, -1);
        groupOf[v] = None;
        grouped.Remove(v);
        border.Add(v);
    }

    private void Join(int v, int group)
    {
        groupOf[v] = group;
        grouped.Add(v);
        border.Remove(v);
        Recount(v, 1);
    }

    private void Recount(int v, int change)
    {
        groupedEdges += change * groupedDegree[v];
        degreeSums[groupOf[v]] += change * groupedDegree[v];
        foreach (int u in graph.Neighbours(v))
        {
            groupedDegree[u] += change;
            if (groupOf[u] >= 0)
            {
                degreeSums[groupOf[u]] += change;
            }
            else if (groupedDegree[u] > 0)
            {
                border.Add(u);
            }
            else
            {
                border.Remove(u);
            }
        }
    }
}
