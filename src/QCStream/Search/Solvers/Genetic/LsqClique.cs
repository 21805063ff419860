using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Genetic;

/// <summary>
/// LSQClique of the BRKGA paper (Algorithm 4), its variant of QClique: a depth-first search of every way to extend
/// the set through quasi-cliques, best-connected vertex first, pruned by the edge bound (6.5) and cut off after
/// so many nodes.
/// </summary>
internal sealed class LsqClique(SearchRun run, SolverParameters parameters)
{
    private readonly SearchState state = run.State;
    private readonly int maxNodes = parameters.Whole("lsqclique.nodes");
    private readonly int[] byDegree = GC.AllocateUninitializedArray<int>(Subgraph.MaxVertices);
    private readonly VertexSet largest = new();
    private readonly VertexSet rest = new();
    private readonly VertexSet level = new();
    private int largestSize;
    private int lowerBound;
    private int nodes;

    public void Begin()
    {
        Span<int> order = byDegree.AsSpan(0, state.Graph.Count);
        for (int v = 0; v < order.Length; v++)
        {
            order[v] = (state.Graph.Degree(v) * Subgraph.MaxVertices) + v;
        }

        order.Sort();
        order.Reverse();
    }

    /// <summary>Leaves in the state the largest extension met while seeking one above this size.</summary>
    public void Extend(int size)
    {
        (lowerBound, largestSize, nodes) = (size, -1, 0);
        Visit();
        state.Load(largest);
    }

    private void Visit()
    {
        if (state.Size > largestSize)
        {
            (largestSize, lowerBound) = (state.Size, Math.Max(lowerBound, state.Size));
            largest.Assign(state.Inside);
            run.Offer();
        }

        if (++nodes >= maxNodes || !run.Step(2) || !CanExceedLowerBound())
        {
            return;
        }

        for (int v = NextCandidate(-1); v >= 0 && nodes < maxNodes && !run.Done; v = NextCandidate(v))
        {
            state.Add(v);
            Visit();
            state.Remove(v);
        }
    }

    /// <summary>The candidate after this one, by falling inner degree and then by number, or −1.</summary>
    private int NextCandidate(int previous)
    {
        if (!state.FindAddable(rest))
        {
            return -1;
        }

        if (previous >= 0)
        {
            state.Inner.AtMost(state.Inner[previous], rest, rest);
            state.Inner.Highest(rest, level);
            foreach (int v in level)
            {
                if (v > previous)
                {
                    return v;
                }
            }

            if (!rest.Subtract(rest, level))
            {
                return -1;
            }
        }

        state.Inner.Highest(rest, level);
        return level.First;
    }

    /// <summary>Whether the best inner degrees and degrees outside could give each next size its edges.</summary>
    private bool CanExceedLowerBound()
    {
        if (lowerBound >= state.Graph.Count)
        {
            return false;
        }

        rest.Assign(state.Outside);
        long links = 0, degrees = 0;
        for (int added = 1, inner = 0, left = 0, next = 0; state.Size + added <= lowerBound + 1; added++, left--)
        {
            if (left == 0)
            {
                (inner, left) = (state.Inner.Highest(rest, level), level.Count);
                rest.Subtract(rest, level);
            }

            while (state.Inside.Contains(byDegree[next] % Subgraph.MaxVertices))
            {
                next++;
            }

            (links, degrees) = (links + inner, degrees + (byDegree[next++] / Subgraph.MaxVertices));
            long most = state.Edges + links + Math.Min((degrees - links) / 2, Model.Pairs(added));
            if (most < state.MinEdges(state.Size + added))
            {
                return false;
            }
        }

        return true;
    }
}
