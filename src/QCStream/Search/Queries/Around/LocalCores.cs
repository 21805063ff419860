using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Queries.Around;

/// <summary>
/// An induced subgraph with its core numbers and a degeneracy order, by Batagelj and Zaveršnik's buckets on one thread.
/// Unlike the peel of the whole graph it can credit a vertex with neighbours outside, and it costs nothing to start.
/// </summary>
internal sealed class LocalCores(LocalGraph graph, Workspace workspace) : IDisposable
{
    private readonly NativeList<int> cores = new(workspace), order = new(workspace), later = new(workspace);
    private readonly NativeList<int> places = new(workspace), buckets = new(workspace);

    public InducedLists Lists { get; } = new(graph, workspace);

    public int Count => Lists.Count;

    /// <summary>By the subgraph's numbers.</summary>
    public ReadOnlySpan<int> Core => cores.Slice(0, Count);

    /// <summary>The subgraph's vertices, the first peeled first.</summary>
    public ReadOnlySpan<int> Order => order.Slice(0, Count);

    /// <summary>The neighbours that were peeled after a vertex.</summary>
    public ReadOnlySpan<int> Later(int v) => Lists.Row(v)[..later[v]];

    /// <summary>The vertices whose core number is at least this.</summary>
    public ReadOnlySpan<int> CoreOf(int degree)
    {
        int low = 0;
        for (int high = Count; low < high;)
        {
            int middle = low + ((high - low) / 2);
            (low, high) = cores[order[middle]] < degree ? (middle + 1, high) : (low, middle);
        }

        return Order[low..];
    }

    /// <summary>The numbers in the whole graph.</summary>
    public int[] VerticesOf(ReadOnlySpan<int> set)
    {
        int[] vertices = set.ToArray();
        foreach (ref int v in vertices.AsSpan())
        {
            v = Lists.Vertices[v];
        }

        return vertices;
    }

    /// <param name="outside">For each vertex, further neighbours that are never peeled; empty for none.</param>
    public void Peel(ReadOnlySpan<int> outside = default)
    {
        Span<int> degree = cores.Room(Count), sorted = order.Room(Count), place = places.Room(Count);
        int most = 0;
        for (int v = 0; v < degree.Length; v++)
        {
            most = Math.Max(most, degree[v] = Lists.Row(v).Length + (outside.IsEmpty ? 0 : outside[v]));
        }

        Span<int> first = SortByDegree(degree, most, sorted, place), laterCount = later.Room(Count);
        for (int at = 0; at < sorted.Length; at++)
        {
            int v = sorted[at], core = degree[v], kept = 0;
            Span<int> row = Lists.Row(v);
            for (int i = 0; i < row.Length; i++)
            {
                int u = row[i];
                if (place[u] > at)
                {
                    (row[i], row[kept]) = (row[kept], u);
                    kept++;
                }

                if (degree[u] > core)
                {
                    int front = first[degree[u]--]++, w = sorted[front];
                    (sorted[place[u]], place[w]) = (w, place[u]);
                    (sorted[front], place[u]) = (u, front);
                }
            }

            laterCount[v] = kept;
        }
    }

    /// <summary>
    /// A core as a matrix that starts with the pins. It is empty if one of them is not in that core, and null if it
    /// would be too large.
    /// </summary>
    public Subgraph? Matrix(int degree, int[] pins)
    {
        int[] pinned = Array.ConvertAll(pins, Lists.IndexOf);
        if (Array.Exists(pinned, v => v < 0 || cores[v] < degree))
        {
            return new Subgraph([], []);
        }

        ReadOnlySpan<int> core = CoreOf(degree);
        if (core.Length > AroundTuning.LargestMatrix)
        {
            return null;
        }

        int[] set = new int[core.Length];
        pinned.CopyTo(set, 0);
        for (int at = core.Length - 1, next = pinned.Length; at >= 0; at--)
        {
            if (pinned.AsSpan().BinarySearch(core[at]) < 0)
            {
                set[next++] = core[at];
            }
        }

        Subgraph matrix = InducedMatrix.Of(new Rows(this), set);
        VerticesOf(set).CopyTo(matrix.Vertices, 0);
        return matrix;
    }

    public void Dispose()
    {
        foreach (IDisposable part in (IDisposable[])[Lists, cores, order, later, places, buckets])
        {
            part.Dispose();
        }
    }

    /// <summary>Returns where each degree starts.</summary>
    private Span<int> SortByDegree(ReadOnlySpan<int> degree, int most, Span<int> sorted, Span<int> place)
    {
        Span<int> first = buckets.Room(most + 1);
        first.Clear();
        foreach (int d in degree)
        {
            first[d]++;
        }

        for (int d = 1; d < first.Length; d++)
        {
            first[d] += first[d - 1];
        }

        for (int v = degree.Length - 1; v >= 0; v--)
        {
            sorted[place[v] = --first[degree[v]]] = v;
        }

        return first;
    }

    /// <summary>The peeled subgraph as an oriented graph, in its own numbers.</summary>
    internal readonly struct Rows(LocalCores cores) : IRows
    {
        public static bool IsOriented => true;

        public static bool IsSorted => false;

        public int VertexCount => cores.Count;

        public int Degree(int v) => cores.Lists.Row(v).Length;

        public ReadOnlySpan<int> Later(int v) => cores.Later(v);

        public ReadOnlySpan<int> Earlier(int v) => cores.Lists.Row(v)[cores.later[v]..];

        public void PrefetchLater(ReadOnlySpan<int> vertices)
        {
        }
    }
}
