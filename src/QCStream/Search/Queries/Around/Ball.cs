using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Search.Queries.Around;

/// <summary>
/// The vertices nearest to the pins, by breadth-first search, with only the best linked of the last layer. Communities
/// whose diameter may exceed two are sought here. A closed ball holds every vertex that can be a member. An open one
/// proves only what would also hold if all that lies outside were as dense as can be.
/// </summary>
internal sealed class Ball(LocalGraph graph, Model model, LinkCounter<LocalGraph> counter, Workspace workspace)
    : IDisposable
{
    private readonly VertexTable taken = new();

    public LocalCores Cores { get; } = new(graph, workspace);

    public bool IsClosed { get; private set; }

    /// <summary>The pins, and then the others by their distance.</summary>
    public ReadOnlySpan<int> Nearest => taken.Vertices;

    /// <summary>Grows it for a range of sizes, and returns a bound on them. Requires pins of enough degree.</summary>
    public int Grow(int[] pins, int low, int high, int room, CancellationToken stop)
    {
        int radius = Radius(low, high);
        (int explored, int depth) = Explore(pins, model.MinDegree(low), radius, room, stop);
        int[] ascending = taken.Vertices.ToArray();
        Array.Sort(ascending);
        Cores.Lists.Load(ascending, 0, stop);
        if (!IsClosed && model.BoundsDegree)
        {
            Cores.Peel(OutsideDegrees(explored, enough: model.MinDegree(high)));
            high = BoundByPins(pins, low, high);
        }

        Cores.Peel();

        // No vertex of a path of 2d + 1 edges between pins is more than d from one of them.
        bool holdsPaths = model.Connected && (IsClosed || (2L * depth) + 1 >= radius);
        return holdsPaths && AreApart(pins, radius) ? low - 1
            : IsClosed ? BoundByCores(low, BoundByPins(pins, low, high))
            : high;
    }

    /// <summary>
    /// The vertices of shortest paths from a set in the subgraph's numbers to each pin, or null if one is out of reach.
    /// </summary>
    public List<int>? Connect(int[] set, int[] pins)
    {
        InducedLists lists = Cores.Lists;
        int[] parent = new int[lists.Count];
        Array.Fill(parent, -1);
        Array.ForEach(set, v => parent[v] = v);
        var waiting = new Queue<int>(set);
        List<int> paths = [];
        foreach (int pin in pins)
        {
            int end = lists.IndexOf(pin);
            while (parent[end] < 0)
            {
                if (!waiting.TryDequeue(out int v))
                {
                    return null;
                }

                foreach (int u in lists.Row(v))
                {
                    if (parent[u] < 0)
                    {
                        parent[u] = v;
                        waiting.Enqueue(u);
                    }
                }
            }

            while (parent[end] != end)
            {
                paths.Add(lists.Vertices[end = parent[end]]);
            }
        }

        return paths;
    }

    public void Dispose() => Cores.Dispose();

    /// <summary>
    /// An upper bound on a community's diameter. A member is adjacent to only one later vertex of a shortest path from
    /// it, and every third vertex of that path has a neighbourhood disjoint from the others'.
    /// </summary>
    private int Radius(int low, int high)
    {
        if (!model.Connected || !model.BoundsDegree)
        {
            return int.MaxValue;
        }

        long radius = 0;
        for (int size = low; size <= high; size++)
        {
            int degree = model.MinDegree(size);
            radius = Math.Max(radius, Math.Min(size - degree, (3L * (size / (degree + 1))) - 1));
        }

        return (int)radius;
    }

    private bool AreApart(int[] pins, int radius) =>
        Connect([Cores.Lists.IndexOf(pins[0])], pins) is not { } paths
        || paths.Count > (long)radius * (pins.Length - 1);

    /// <summary>Returns how many of the first vertices, and layers, have had all their neighbours considered.</summary>
    private (int Explored, int Depth) Explore(int[] pins, int leastDegree, int radius, int room, CancellationToken stop)
    {
        IsClosed = true;
        bool Take(int v)
        {
            if (taken.IndexOf(v) < 0 && (leastDegree <= 1 || graph.Degree(v) >= leastDegree)
                && (IsClosed &= taken.Count < room))
            {
                taken.Add(v);
            }

            return IsClosed;
        }

        taken.Reset(pins);
        int explored = 0, depth = 0, choice = Math.Min(AroundTuning.BallChoice * room, AroundTuning.MostCounted);
        while (depth < radius && explored < taken.Count && IsClosed)
        {
            int end = taken.Count;
            bool complete = counter.Count(taken.Vertices[explored..], least: 1, spare: 0, choice, stop);
            foreach (int v in counter.MostLinkedFirst())
            {
                if (!Take(v))
                {
                    break;
                }
            }

            (explored, depth) = (IsClosed &= complete) ? (end, depth + 1) : (explored, depth);
        }

        // Members without a path to the pins may be anywhere. Those that are turned away use up the choice too.
        for (int v = 0; !model.Connected && IsClosed && v < graph.VertexCount; v++)
        {
            IsClosed = v < choice && Take(v);
        }

        return (explored, depth);
    }

    private int[] OutsideDegrees(int explored, int enough)
    {
        int[] outside = new int[taken.Count];
        foreach (int vertex in taken.Vertices[explored..])
        {
            int v = Cores.Lists.IndexOf(vertex);
            outside[v] = Math.Min(enough, graph.Degree(vertex) - Cores.Lists.Row(v).Length);
        }

        return outside;
    }

    private int BoundByPins(int[] pins, int low, int high)
    {
        int core = pins.Min(pin => Cores.Core[Cores.Lists.IndexOf(pin)]);
        while (high >= low && model.MinDegree(high) > core)
        {
            high--;
        }

        return high;
    }

    /// <summary>
    /// The member with i members after it in the order has at most min(i, its core number) edges to them.
    /// </summary>
    private int BoundByCores(int low, int high)
    {
        int bound = low - 1;
        long edges = 0;
        for (int size = 1; size <= Math.Min(high, Cores.Count); size++)
        {
            int core = Cores.Core[Cores.Order[^size]];
            edges += Math.Min(size - 1, core);
            bound = model.Accepts(size, edges, core) ? Math.Max(bound, size) : bound;
        }

        return bound;
    }
}
