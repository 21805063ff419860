using System.Diagnostics;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Solvers;
using QCStream.Search.Solvers.Catalog;

namespace QCStream.Search.Queries.Around;

/// <summary>Keeps a question's best community, and has the solver <c>auto</c> look for larger ones.</summary>
internal sealed class Climber(LocalGraph graph, Model model, LinkCounter<LocalGraph> counter)
{
    private readonly ISolver solver = SolverCatalog.Create("auto", new Dictionary<string, double>());
    private readonly VertexTable view = new();
    private int[] pins = [];
    private ulong seed;
    private int searches;
    private CancellationToken stop;

    /// <summary>It holds the pins. It may be empty, or smaller than was asked for.</summary>
    public Candidate Best { get; private set; } = null!;

    /// <summary>The timestamp of the best.</summary>
    public long FoundAt { get; private set; }

    /// <summary>No community that holds the pins, and is of the size asked for, is larger.</summary>
    public int Bound { get; set; }

    public void Begin(int[] pins, ulong seed, int bound, CancellationToken stop) =>
        (this.pins, this.seed, this.stop, searches, Best, Bound) = (pins, seed, stop, 0, new([], ""), bound);

    /// <summary>Takes a community in a matrix's numbers, and returns it in the whole graph's.</summary>
    public int[] Offer(Subgraph matrix, ReadOnlySpan<int> found, string method)
    {
        int[] members = new int[found.Length];
        for (int i = 0; i < members.Length; i++)
        {
            members[i] = matrix.Vertices[found[i]];
        }

        Array.Sort(members);
        if (members.Length > Best.Size)
        {
            (Best, FoundAt) = (new Candidate(members, method), Stopwatch.GetTimestamp());
        }

        return members;
    }

    /// <summary>Searches the pins with some other vertices, from the best.</summary>
    public void Search(ReadOnlySpan<int> others, int patience)
    {
        view.Reset(pins);
        See(others);
        Search(InducedMatrix.Of(graph, view.Vertices), patience);
    }

    /// <summary>Searches a matrix that starts with the pins, from what it holds of the best.</summary>
    public void Search(Subgraph matrix, int patience)
    {
        List<int> start = [];
        for (int v = pins.Length; v < matrix.Count && Best.Size > 0; v++)
        {
            if (Best.Members.AsSpan().BinarySearch(matrix.Vertices[v]) >= 0)
            {
                start.Add(v);
            }
        }

        Run(matrix, pins.Length, [.. start], patience);
    }

    /// <summary>
    /// Searches a set with its best-linked outsiders, and moves on with the community while that grows.
    /// </summary>
    /// <param name="paths">They tie the set to the pins, and are pinned at first, or peeling would cut them.</param>
    public void Climb(int[] start, ReadOnlySpan<int> paths, int patience)
    {
        for (int size = 0; Best.Size < Math.Min(Bound, Subgraph.MaxVertices); paths = [])
        {
            view.Reset(pins);
            See(paths);
            int pinned = view.Count;
            See(start);
            int[] members = [.. Enumerable.Range(pinned, view.Count - pinned)];
            AddHalo();
            start = Run(InducedMatrix.Of(graph, view.Vertices), pinned, members, patience);
            if (start.Length <= size)
            {
                return;
            }

            size = start.Length;
        }
    }

    private void See(ReadOnlySpan<int> others)
    {
        for (int i = 0; i < others.Length && view.Count < Subgraph.MaxVertices; i++)
        {
            view.Add(others[i]);
        }
    }

    private void AddHalo()
    {
        int outsiders = Math.Max(AroundTuning.View, AroundTuning.ViewPerMember * view.Count);
        int room = Math.Min(view.Count + Math.Min(outsiders, AroundTuning.LargestMatrix), Subgraph.MaxVertices);
        int degree = model.MinDegree(Best.Size + 1);
        int choice = Math.Min(AroundTuning.HaloChoice * room, AroundTuning.MostCounted);
        counter.Count(view.Vertices, least: 1, spare: 0, choice, stop);
        ReadOnlySpan<int> outside = counter.MostLinkedFirst();
        for (int next = 0; next < outside.Length && view.Count < room; next++)
        {
            if (graph.Degree(outside[next]) >= degree)
            {
                view.Add(outside[next]);
            }
        }
    }

    private int[] Run(Subgraph matrix, int pinned, int[] start, int patience)
    {
        SolverResult found = solver.Search(new SearchTask(matrix, model, Rng.Derive(seed, searches++))
        {
            Pinned = pinned,
            Start = start,
            Patience = patience,
            Target = Bound,
            Stop = stop,
        });
        return Offer(matrix, found.Members, found.Solver);
    }
}
