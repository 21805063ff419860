using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Search.Queries.Around;

/// <summary>
/// Where communities that need not be compact are sought: the vertices nearest to the pins, layer by layer, and of the
/// last layer the best linked. A closed ball holds every vertex that can be a member. An open one proves only what
/// would also hold if all that lies outside were as dense as can be.
/// </summary>
internal sealed class Ball(LocalGraph graph, Model model, Tally tally, Workspace workspace) : IDisposable
{
    private readonly VertexTable taken = new();

    public LocalCores Cores { get; } = new(graph, workspace);

    public bool IsClosed { get; private set; }

    /// <summary>The pins, and then the others by their distance.</summary>
    public ReadOnlySpan<int> Nearest => taken.Vertices;

    /// <summary>Grows it for a range of sizes, and returns a bound on them. Requires pins of enough degree.</summary>
    public int Grow(int[] pins, int low, int high, int room, CancellationToken stop)
    {
        int least = model.MinDegree(low), explored = Explore(pins, least, Radius(low, high), room, stop);
        int[] ascending = taken.Vertices.ToArray();
        Array.Sort(ascending);
        Cores.Patch.Load(ascending, 0, stop);
        if (!IsClosed && model.BoundsDegree)
        {
            Cores.Peel(OutsideDegrees(explored, enough: model.MinDegree(high)));
            high = BoundByPins(pins, low, high);
        }

        Cores.Peel();
        return !IsClosed ? high
            : model.Connected && Connect([Cores.Patch.IndexOf(pins[0])], pins) is null ? low - 1
            : BoundByCores(low, BoundByPins(pins, low, high));
    }

    /// <summary>
    /// The vertices of shortest paths from a set in the patch's numbers to each pin, or null if one is out of reach.
    /// </summary>
    public List<int>? Connect(int[] set, int[] pins)
    {
        Patch patch = Cores.Patch;
        int[] parent = new int[patch.Count];
        Array.Fill(parent, -1);
        Array.ForEach(set, v => parent[v] = v);
        var waiting = new Queue<int>(set);
        List<int> paths = [];
        foreach (int pin in pins)
        {
            int end = patch.IndexOf(pin);
            while (parent[end] < 0)
            {
                if (!waiting.TryDequeue(out int v))
                {
                    return null;
                }

                foreach (int u in patch.Row(v))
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
                paths.Add(patch.Vertices[end = parent[end]]);
            }
        }

        return paths;
    }

    public void Dispose() => Cores.Dispose();

    /// <summary>
    /// How far a member can be from another. It misses all but one of a shortest path, and every third vertex of that
    /// path has neighbours of its own.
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

    /// <summary>Returns how many of the first vertices have had all their neighbours considered.</summary>
    private int Explore(int[] pins, int leastDegree, int radius, int room, CancellationToken stop)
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
        int explored = 0, choice = Math.Min(AroundTuning.BallChoice * room, AroundTuning.LargestTally);
        for (int distance = 0; distance < radius && explored < taken.Count && IsClosed; distance++)
        {
            int end = taken.Count;
            bool complete = tally.Count(taken.Vertices[explored..], 1, choice, stop);
            tally.TakeBestLinked(Take);
            explored = (IsClosed &= complete) ? end : explored;
        }

        // Members without a path to the pins may be anywhere. Even those that are turned away count as a choice.
        for (int v = 0; !model.Connected && v < graph.VertexCount && (IsClosed &= v < choice) && Take(v); v++)
        {
        }

        return explored;
    }

    private int[] OutsideDegrees(int explored, int enough)
    {
        int[] outside = new int[taken.Count];
        foreach (int vertex in taken.Vertices[explored..])
        {
            int v = Cores.Patch.IndexOf(vertex);
            outside[v] = Math.Min(enough, graph.Degree(vertex) - Cores.Patch.Row(v).Length);
        }

        return outside;
    }

    private int BoundByPins(int[] pins, int low, int high)
    {
        int core = pins.Min(pin => Cores.Core[Cores.Patch.IndexOf(pin)]);
        while (high >= low && model.MinDegree(high) > core)
        {
            high--;
        }

        return high;
    }

    /// <summary>The member with i members after it in the order has at most min(i, its core number) edges to them.</summary>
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
