namespace QCStream.Search.Solvers.State;

/// <summary>
/// Rem, PAdd and PRem of Brunato, Hoos and Battiti, "On Effectively Finding Maximal Quasi-Cliques in Graphs"
/// (section 4): the removals and swaps after which a qualifying set still qualifies. Add is
/// <see cref="SearchState.FindAddable"/>. Where communities must be connected, no move isolates a member.
/// </summary>
internal sealed class QuasiCliqueMoves(SearchState state)
{
    private readonly CountedSet removalCritical = new();
    private readonly VertexSet tight = new();
    private readonly VertexSet scratch = new();

    public void Reset() => removalCritical.Reset(state.Graph);

    /// <summary>
    /// Rem: the members whose removal leaves enough edges, and that touch no removal-critical member.
    /// </summary>
    public bool FindRemovable(VertexSet result)
    {
        state.Inner.AtMost(LeastDegree(state.Size - 1), state.Inside, scratch);
        removalCritical.Become(scratch);
        return state.Inner.AtMost(state.Edges - state.MinEdges(state.Size - 1), state.Inside, result)
            && removalCritical.Neighbours.AtMost(0, result, result);
    }

    /// <summary>PAdd, less the outsiders that bring too few edges to replace even the weakest member.</summary>
    public bool FindPlateauJoiners(VertexSet result)
    {
        int degree = LeastDegree(state.Size);
        state.Inner.AtMost(degree, state.Inside, tight);
        long edges = state.Inner.Lowest(state.Inside, scratch) + state.MinEdges(state.Size) - state.Edges;
        return state.Inner.AtLeast(Math.Max(degree, edges), state.Outside, result);
    }

    /// <summary>PRem: the members that one of the last <see cref="FindPlateauJoiners"/> can replace.</summary>
    public bool FindPlateauLeavers(int joiner, VertexSet result)
    {
        ReadOnlySpan<ulong> row = state.Graph.Row(joiner);
        long spare = state.Edges + state.Inner[joiner] - state.MinEdges(state.Size);
        bool any = state.Inner.AtMost(spare, state.Inside, result);

        // Removing a neighbour of the joiner loses one more edge, and the joiner may itself be plateau-critical.
        state.Inner.AtLeast(state.Inner[joiner] > LeastDegree(state.Size) ? spare : 0, result, scratch);
        any = any && (!scratch.Intersect(scratch, row) || result.Subtract(result, scratch));
        scratch.Subtract(tight, row);
        foreach (int critical in scratch)
        {
            if (!(any = result.Subtract(result, state.Graph.Row(critical))))
            {
                break;
            }
        }

        return any;
    }

    private int LeastDegree(int size) => Math.Max(state.MinDegree(size), state.Model.Connected && size > 1 ? 1 : 0);
}
