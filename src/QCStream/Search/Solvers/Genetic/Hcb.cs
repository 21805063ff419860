using QCStream.Graphs;
using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Genetic;

/// <summary>
/// DECODER-HCB of the BRKGA paper (Algorithm 1), and the destruction of Algorithms 2 and 3. Both take the vertex of
/// least key from a restricted candidate list. The paper's dif orders by inner degree, then by degree among the
/// candidates, so the second is counted only where the list ends.
/// Departures: vertices that tie with the list's last are in it, and later restarts and tasks cycle through 2, 4
/// and 8 times the list's least length, since otherwise every individual starts from the same three hubs.
/// </summary>
internal sealed class Hcb(SearchRun run, SolverParameters parameters)
{
    private readonly SearchState state = run.State;
    private readonly double alpha = parameters["brkga.alpha"];
    private readonly double beta = parameters["brkga.beta"];
    private readonly int minSize = parameters.Whole("brkga.minsize");
    private readonly Scores connections = new();
    private readonly VertexSet candidates = new();
    private readonly VertexSet rest = new();
    private readonly VertexSet level = new();
    private readonly VertexSet list = new();
    private int leastLength;

    public void Begin(int restarts)
    {
        connections.Reset(state.Graph.Words);
        leastLength = minSize << ((restarts + run.Variant) & 3);
    }

    /// <summary>Adds vertices while any keeps the set's density.</summary>
    public void Construct(ReadOnlySpan<ushort> keys)
    {
        while (state.FindAddable(candidates) && run.Step())
        {
            int length = Math.Max(leastLength, (int)(alpha * candidates.Count));
            list.Clear(state.Graph.Words);
            rest.Assign(candidates);
            while (length > 0 && !rest.IsEmpty)
            {
                state.Inner.Highest(rest, level);
                length -= level.Count > length ? ListBestConnected(length) : MoveLevelToList();
            }

            state.Add(LeastKey(keys));
            run.Offer();
        }
    }

    /// <summary>Removes so many members, each from among those of least inner degree.</summary>
    public void Destroy(int count, ReadOnlySpan<ushort> keys)
    {
        for (; count > 0 && run.Step(); count--)
        {
            list.Clear(state.Graph.Words);
            rest.Assign(state.Inside);
            for (int length = Math.Max(leastLength, (int)(beta * state.Size)); length > 0 && !rest.IsEmpty;)
            {
                state.Inner.Lowest(rest, level);
                length -= MoveLevelToList();
            }

            state.Remove(LeastKey(keys));
        }
    }

    /// <summary>Lists the vertices of the level that have the most neighbours among the candidates.</summary>
    private int ListBestConnected(int length)
    {
        Subgraph graph = state.Graph;
        foreach (int v in level)
        {
            connections[v] = (short)(state.Size == 0 ? graph.Degree(v) : Bitset.CountCommon(graph.Row(v), candidates));
        }

        run.Step(level.Count / 64);
        rest.Assign(level);
        int listed = 0;
        while (listed < length)
        {
            connections.Highest(rest, level);
            listed += MoveLevelToList();
        }

        return listed;
    }

    private int MoveLevelToList()
    {
        rest.Subtract(rest, level);
        list.Unite(level);
        return level.Count;
    }

    private int LeastKey(ReadOnlySpan<ushort> keys)
    {
        int least = int.MaxValue;
        foreach (int v in list)
        {
            least = Math.Min(least, (keys[v] * Subgraph.MaxVertices) + v);
        }

        return least % Subgraph.MaxVertices;
    }
}
