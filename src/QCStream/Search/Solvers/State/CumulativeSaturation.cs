using System.Runtime.CompilerServices;
using QCStream.Graphs;

namespace QCStream.Search.Solvers.State;

/// <summary>
/// NuQClq's Γ: for an outsider, its inner degree summed over the steps since it last moved; for a member, the sum
/// of deg − inner degree − Δ. A step adds the inner degrees to 16-bit sums in one pass; they are carried into wide
/// totals only when they could overflow, and the rest of Γ is worked out for the few vertices that tie.
/// </summary>
internal sealed class CumulativeSaturation(SearchState state)
{
    private readonly Scores recent = new();
    private (long Carried, long MovedAt)[] history = [];
    private long now;
    private int room;
    private int maxDegree;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long OfOutsider(int v) => Sum(v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long OfMember(int v) => ((state.Graph.Degree(v) - maxDegree) * (now - history[v].MovedAt)) - Sum(v);

    public void Reset()
    {
        int count = state.Graph.Count;
        if (history.Length < count)
        {
            history = new (long, long)[Math.Min(2 * count, Subgraph.MaxVertices)];
        }

        history.AsSpan(0, count).Clear();
        recent.Reset(state.Graph.Words);
        (now, room, maxDegree) = (0, ushort.MaxValue, 0);
        for (int v = 0; v < count; v++)
        {
            maxDegree = Math.Max(maxDegree, state.Graph.Degree(v));
        }
    }

    public void Moved(int v) => (recent[v], history[v]) = (0, (0, now));

    public void Tick()
    {
        if (room < state.Size)
        {
            for (int v = 0; v < state.Graph.Count; v++)
            {
                history[v].Carried = Sum(v);
            }

            recent.Reset(state.Graph.Words);
            room = ushort.MaxValue;
        }

        recent.Accumulate(state.Inner);
        room -= state.Size;
        now++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Sum(int v) => history[v].Carried + (ushort)recent[v];
}
