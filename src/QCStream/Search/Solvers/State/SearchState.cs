using System.Diagnostics;
using QCStream.Graphs;
using QCStream.Models;

namespace QCStream.Search.Solvers.State;

/// <summary>
/// The current set of every solver, with what its moves keep up to date: each vertex's inner degree, the inner
/// edges, and how often each vertex moved. Nothing here allocates.
/// </summary>
internal sealed class SearchState
{
    private readonly CountedSet set = new();
    private readonly CountedSet critical = new();
    private readonly VertexSet scratch = new();
    private readonly VertexSet reached = new();
    private readonly VertexSet unreached = new();
    private readonly VertexSet pins = new();
    private readonly VertexSet unpinned = new();

    // The model's thresholds by size, filled as far as a search has come, since each costs a division.
    private readonly List<(long Edges, int Degree)> needs = [];

    public Subgraph Graph { get; private set; } = null!;

    public Model Model { get; private set; } = null!;

    public VertexSet Inside => set.Members;

    /// <summary>The vertices below this number are always members.</summary>
    public int Pinned { get; private set; }

    /// <summary>The members that may leave, until the next move. Not to be changed.</summary>
    public VertexSet Removable => Pinned == 0 ? Inside : Unpinned();

    /// <summary>The vertices that may still join: neither members nor pruned.</summary>
    public VertexSet Outside { get; } = new();

    /// <summary>Each vertex's neighbours among the members.</summary>
    public Scores Inner => set.Neighbours;

    public int Size => set.Size;

    public long Edges { get; private set; }

    public int[] Frequency { get; } = GC.AllocateUninitializedArray<int>(Subgraph.MaxVertices);

    /// <summary>The number of moves of this task.</summary>
    public long Moves { get; private set; }

    /// <summary>After <see cref="FindStrays"/>: the members outside the largest component, or the pins' own.</summary>
    public VertexSet Strays { get; } = new();

    /// <summary>Whether the set meets the conditions on edges and degrees, connected or not.</summary>
    public bool Qualifies => Edges >= MinEdges(Size)
        && (MinDegree(Size) == 0 || !Inner.AtMost(MinDegree(Size) - 1, Inside, scratch));

    public void Reset(Subgraph graph, Model model, int pinned = 0)
    {
        if (model != Model)
        {
            needs.Clear();
        }

        (Graph, Model, Pinned, Edges, Moves) = (graph, model, pinned, 0, 0);
        set.Reset(graph);
        critical.Reset(graph);
        Outside.Fill(graph.Count);
        Frequency.AsSpan(0, graph.Count).Clear();
        AddPins();
    }

    public long MinEdges(int size) => (size < needs.Count ? needs[size] : Tabulate(size)).Edges;

    public int MinDegree(int size) => (size < needs.Count ? needs[size] : Tabulate(size)).Degree;

    /// <summary>Whether a community of this size may lack only an edge for every fourth member, or fewer.</summary>
    public bool IsNearClique(int size) =>
        4 * (Model.Pairs(size) - MinEdges(size)) <= size || MinDegree(size) == size - 1;

    public void Add(int v)
    {
        Edges += Inner[v];
        set.Add(v);
        Outside.Remove(v);
        Count(v);
    }

    public void Remove(int v)
    {
        Debug.Assert(v >= Pinned, "A pinned vertex stays.");
        Edges -= Inner[v];
        set.Remove(v);
        Outside.Add(v);
        Count(v);
    }

    /// <summary>Leaves only the pinned members; the others' leaving counts as no move.</summary>
    public void Clear()
    {
        Outside.Unite(Inside);
        set.Reset(Graph);
        Edges = 0;
        AddPins();
    }

    /// <summary>Becomes those of these vertices that are not pruned, and the pinned ones.</summary>
    public void Load(VertexSet members)
    {
        scratch.Subtract(Removable, members);
        foreach (int v in scratch)
        {
            Remove(v);
        }

        scratch.Intersect(Outside, members);
        foreach (int v in scratch)
        {
            Add(v);
        }
    }

    /// <summary>
    /// The members with fewer than so many inner neighbours. Only those that changed since the last call cost a pass.
    /// </summary>
    public CountedSet MembersBelow(int degree)
    {
        Inner.AtMost(degree - 1, Inside, scratch);
        critical.Become(scratch);
        return critical;
    }

    /// <summary>
    /// Add(V′) of Brunato, Hoos and Battiti: the outsiders with which a qualifying set still qualifies, and stays
    /// connected if it must. They bring enough edges and touch every critical member. True if there are any.
    /// </summary>
    public bool FindAddable(VertexSet result)
    {
        int degree = MinDegree(Size + 1), touch = Model.Connected && Size > 0 ? 1 : 0;
        if (!Inner.AtLeast(Math.Max(Math.Max(degree, touch), MinEdges(Size + 1) - Edges), Outside, result))
        {
            return false;
        }

        CountedSet? needy = degree == 0 ? null : MembersBelow(degree);
        return needy is null || needy.Neighbours.AtLeast(needy.Size, result, result);
    }

    /// <summary>The addable neighbours of the set or, if it has none, whatever else is addable.</summary>
    public bool FindNextMembers(VertexSet result)
    {
        bool any = FindAddable(result);
        if (any && MinDegree(Size + 1) == 0 && Inner.AtLeast(1, result, scratch))
        {
            result.Assign(scratch);
        }

        return any;
    }

    /// <summary>Whether the model asks for one component and the set has several; see <see cref="Strays"/>.</summary>
    public bool FindStrays()
    {
        // Cutting a set in two takes at least Size − 1 missing edges.
        if (!Model.Connected || Model.Pairs(Size) - Edges < Size - 1)
        {
            return false;
        }

        unreached.Assign(Inside);
        if (Pinned > 0)
        {
            int components = 0;
            for (; scratch.Intersect(unreached, pins); components++)
            {
                TakeComponent(scratch.First);
            }

            Strays.Assign(unreached);
            return components > 1 || !Strays.IsEmpty;
        }

        int largest = 0;
        for (int left = Size; left > largest;)
        {
            Inner.Highest(unreached, scratch);
            int size = TakeComponent(scratch.First);
            if (size > largest)
            {
                largest = size;
                Strays.Subtract(Inside, reached);
            }

            left -= size;
        }

        return largest < Size;
    }

    /// <summary>
    /// Deletes, in cascade, the vertices with too few neighbours for any set of this size. Requires a cleared set.
    /// </summary>
    /// <returns>How many vertices are left, or 0 if a pinned one has too few.</returns>
    public int Prune(int size)
    {
        Outside.Unite(Inside);
        int degree = MinDegree(size), left = Outside.Count;
        for (int before = int.MaxValue; left < before && left >= size;)
        {
            before = left;
            foreach (int v in Outside)
            {
                if (Graph.Degree(v) < degree || (Graph.Degree(v) - (Graph.Count - left) < degree
                    && Bitset.CountCommon(Graph.Row(v), Outside) < degree))
                {
                    Outside.Remove(v);
                    left--;
                }
            }
        }

        left = scratch.Subtract(Inside, Outside) ? 0 : left;
        Outside.Subtract(Outside, Inside);
        return left;
    }

    private void AddPins()
    {
        for (int v = 0; v < Pinned; v++)
        {
            Add(v);
        }

        if (Pinned > 0)
        {
            pins.Assign(Inside);
        }
    }

    private VertexSet Unpinned()
    {
        unpinned.Subtract(Inside, pins);
        return unpinned;
    }

    private void Count(int v)
    {
        Frequency[v] = (Frequency[v] + 1) & int.MaxValue;
        Moves++;
    }

    /// <summary>Moves the root's component from the unreached members to the reached, and returns its size.</summary>
    private int TakeComponent(int root)
    {
        // A sweep asks each unreached member for a reached neighbour; in a dense set the first sweep is the last.
        reached.Intersect(unreached, Graph.Row(root));
        reached.Add(root);
        for (bool grew = unreached.Subtract(unreached, reached); grew;)
        {
            grew = false;
            foreach (int v in unreached)
            {
                if (scratch.Intersect(reached, Graph.Row(v)))
                {
                    reached.Add(v);
                    unreached.Remove(v);
                    grew = true;
                }
            }
        }

        return reached.Count;
    }

    private (long Edges, int Degree) Tabulate(int size)
    {
        while (needs.Count <= size)
        {
            needs.Add((Model.MinEdges(needs.Count), Model.MinDegree(needs.Count)));
        }

        return needs[size];
    }
}
