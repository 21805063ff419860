using System.Runtime.CompilerServices;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Searches;

/// <summary>
/// Our own tabu search at a fixed size, above the best so far, for any model. It swaps a member for an outsider so
/// as to lower what the set lacks: inner edges, and its members' inner degrees. A set that lacks nothing grows.
/// Since it moves through sets that do not qualify, it can also cross the sizes at which none does.
/// </summary>
internal sealed class SwapSearch(SearchRun run)
{
    public const string Name = "swap-tabu";

    private const int PairTries = 8;
    private const int Leaps = 2;

    private readonly SearchState state = run.State;
    private readonly TabuList tabu = new();
    private readonly Scores gains = new();
    private readonly VertexSet joiners = new();
    private readonly VertexSet leavers = new();
    private readonly VertexSet lacking = new();
    private readonly VertexSet scratch = new();
    private readonly int[] movedAt = GC.AllocateUninitializedArray<int>(Subgraph.MaxVertices);
    private int clock;
    private bool fellApart;

    /// <summary>The neighbours that a joiner needs to keep the set in one piece.</summary>
    private int Touch => state.Model.Connected && state.Size > 0 ? 1 : 0;

    /// <summary>Seeks ever larger communities from the state's set, with so many swaps for each size.</summary>
    public void Improve(int depth)
    {
        tabu.Reset(state.Graph);
        gains.Reset(state.Graph.Words);
        movedAt.AsSpan(0, state.Graph.Count).Clear();
        (clock, fellApart) = (0, false);
        for (int size = run.NextSize, failures = 0; failures <= Leaps && size <= state.Graph.Count && !run.Done;)
        {
            (size, failures) = Seek(size, depth >> failures) ? (size + 1, 0) : (NextEasierSize(size), failures + 1);
        }
    }

    /// <summary>The next size that may have a community although this one has none.</summary>
    private int NextEasierSize(int size)
    {
        int spare = size - state.MinDegree(size);
        if (state.Model.BoundsDegree && state.Model.Kind != CommunityModel.Plex)
        {
            // At this size each member may have one more non-neighbour.
            for (int next = size + 1; next <= Math.Min(state.Graph.Count, (2 * size) + 2); next++)
            {
                if (next - state.MinDegree(next) > spare)
                {
                    return next;
                }
            }
        }

        // More members may make up for what the pinned ones lack, or join the pieces.
        return state.Pinned > 0 && size < state.Graph.Count
            ? size + 1 + run.Rng.Next(Math.Min(size, state.Graph.Count - size))
            : fellApart ? size + 1 : int.MaxValue;
    }

    private bool Seek(int size, int swaps)
    {
        while (run.Step())
        {
            if (!(state.Size < size ? Grow(size) : swaps-- > 0 && Swap(size)))
            {
                return false;
            }

            if (run.Offer() && state.Size == size)
            {
                return true;
            }

            fellApart |= state.Size == size && state.Qualifies && run.DropStrays();
        }

        return false;
    }

    private bool Grow(int size)
    {
        if (!(state.Model.BoundsDegree ? FindLeastLackingJoiners(size) : FindBestConnectedJoiners()))
        {
            return false;
        }

        state.Add(joiners.Pick(ref run.Rng));
        return true;
    }

    private bool Swap(int size)
    {
        if (!(state.Model.BoundsDegree ? SwapForDegrees(size) : SwapForEdges(size)))
        {
            return false;
        }

        tabu.Tick();
        return true;
    }

    /// <summary>The best-connected outsider replaces the worst-connected member; the oldest go first.</summary>
    private bool SwapForEdges(int size)
    {
        if (!FindBestConnectedJoiners())
        {
            return false;
        }

        FindWeakestLeavers();
        var oldest = new ByValue(movedAt);
        int first = leavers.PickLeast(oldest, ref run.Rng), leaver = first;

        // A pair that is not adjacent gains one edge more.
        for (int tries = 1; leaver >= 0 && !scratch.Subtract(joiners, state.Graph.Row(leaver)); tries++)
        {
            leavers.Remove(leaver);
            leaver = tries < PairTries ? leavers.PickLeast(oldest, ref run.Rng) : -1;
        }

        int joiner = (leaver < 0 ? joiners : scratch).PickLeast(oldest, ref run.Rng);
        leaver = leaver < 0 ? first : leaver;
        state.Remove(leaver);
        state.Add(joiner);
        movedAt[leaver] = movedAt[joiner] = ++clock;

        // Measured: near-cliques want loose, short tenures, and other sets longer ones the more edges they lack.
        bool nearClique = state.IsNearClique(size);
        int deficit = (int)Math.Clamp(state.MinEdges(size) - state.Edges, 0, 8);
        tabu.Forbid(leaver, nearClique ? 1 + run.Rng.Next(10) : deficit + 2 + run.Rng.Next(3));
        tabu.Forbid(joiner, nearClique ? run.Rng.Next(4) : (deficit * 3 / 5) + 1 + run.Rng.Next(3));
        return true;
    }

    private bool SwapForDegrees(int size)
    {
        if (!FindLeastLackingJoiners(size))
        {
            return false;
        }

        int joiner = joiners.PickLeast(new ByValue(movedAt), ref run.Rng);
        state.Add(joiner);
        tabu.Forbid(joiner, 2 + run.Rng.Next(3));
        int leaver = SelectLeaver(size);
        state.Remove(leaver);
        tabu.Forbid(leaver, 3 + run.Rng.Next(2));
        movedAt[leaver] = ++clock;
        return true;
    }

    private bool FindBestConnectedJoiners() =>
        (tabu.Filter(state.Outside, joiners) && state.Inner.Highest(joiners, joiners) >= Touch)
        || state.Inner.Highest(state.Outside, joiners) >= Touch;

    /// <summary>Finds the outsiders adjacent to the most members of too low a degree, less their own deficit.</summary>
    private bool FindLeastLackingJoiners(int size)
    {
        var (degree, edges) = Needs(size, state.Size + 1);
        gains.Penalise(state.MembersBelow(degree).Neighbours, state.Inner, degree, edges - state.Edges);
        tabu.Filter(state.Outside, joiners);
        gains.Highest(joiners, joiners);
        return state.Inner.Highest(joiners, joiners) >= Touch || FindBestConnectedJoiners();
    }

    private void FindWeakestLeavers()
    {
        VertexSet removable = state.Removable;
        state.Inner.Lowest(tabu.Filter(removable, leavers) ? leavers : removable, leavers);
    }

    private int SelectLeaver(int size)
    {
        int degree = Needs(size, state.Size).Degree;
        if (!state.Inner.AtMost(degree - 1, state.Inside, lacking))
        {
            FindWeakestLeavers();
            return leavers.Pick(ref run.Rng);
        }

        // A member that lacks neighbours is helped only if it leaves, or one of its non-neighbours does.
        if (!leavers.Subtract(state.Removable, state.Graph.Row(lacking.Pick(ref run.Rng))))
        {
            leavers.Assign(state.Removable);
        }

        var loss = new ByLoss(state, lacking, degree, Math.Max(0, state.Edges - state.MinEdges(size)));
        return (tabu.Filter(leavers, scratch) ? scratch : leavers).PickLeast(loss, ref run.Rng);
    }

    /// <summary>
    /// The least degree and edges of a set of this size that may miss as many edges as one of the sought size.
    /// </summary>
    private (int Degree, long Edges) Needs(int sought, int size) =>
        (state.MinDegree(sought) + size - sought, state.MinEdges(sought) + Model.Pairs(size) - Model.Pairs(sought));

    /// <summary>What the set would lack without a member, up to a constant, and then its inner degree.</summary>
    private readonly struct ByLoss(SearchState state, VertexSet lacking, int degree, long spareEdges) : IVertexKey
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public long Of(int v)
        {
            int inner = state.Inner[v];
            long loss = Bitset.CountCommon(state.Graph.Row(v), lacking) + Math.Min(0, inner + 1 - degree)
                + Math.Max(0, inner - spareEdges);
            return (loss * Subgraph.MaxVertices) + inner;
        }
    }
}
