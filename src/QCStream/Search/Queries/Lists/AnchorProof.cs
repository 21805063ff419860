using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Proofs;
using QCStream.Search.Proofs.Decomposition;
using static QCStream.Search.Queries.Lists.ListTuning;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// Finds a community with a given anchor that could still be listed, or proves that there is none. Such a proof holds
/// while claims only grow. In the first pass, a set's anchor is the first peeled of its members that were free when the
/// pass began; where communities may overlap, it may have been taken since. One instance serves one thread.
/// </summary>
internal sealed partial class AnchorProof(
    OrientedGraph graph, OpenSizes sizes, Claims.Draft claims, InducedMatrix<OrientedRows> matrix, Workspace workspace)
    : IDisposable
{
    private readonly RelaxedMatrix relaxed = new();
    private readonly ExactSearch search = new(sizes.Model, workspace);
    private readonly Neighbourhood<OrientedRows> neighbourhood = new(new(graph), matrix, new(new(graph)), MostNear);
    private readonly ulong[] set = new ulong[Subgraph.WordsFor(MostNear)];
    private int[] near = new int[MostNear];
    private long[] keys = [];
    private int anchor, anchorDepth;

    // The ticks of two-hop searches that ended undecided, and of undecided wider searches since the last find.
    private long wasted, fruitless;
    private bool shares, isFirst;

    public long Ticks
    {
        get => neighbourhood.Ticks;
        private set => neighbourhood.Ticks = value;
    }

    /// <summary>The vertices from beyond two hops that one search may see.</summary>
    public int MostFar { get; init; } = ListTuning.MostFar;

    /// <summary>Whether the last answer rests on a proposal, which may yet lose its vertices.</summary>
    public bool IsTentative { get; private set; }

    /// <summary>Whether undecided searches have used up the region's budget.</summary>
    public bool HasGivenUp => wasted >= MostWaste;

    private bool SavesEffort => wasted >= FrugalWaste;

    /// <summary>Resets the budgets for a new region.</summary>
    public void Reset() => (Ticks, wasted, fruitless) = (0, 0, 0);

    /// <summary>
    /// True if the anchor is in no community that could be listed. Otherwise <paramref name="found"/> is such a
    /// community, or empty if the search ended undecided.
    /// </summary>
    /// <param name="shares">False to look among the free vertices only.</param>
    /// <param name="isFirst">False to look at all sets that hold the anchor, whichever was peeled first.</param>
    public bool Refutes(int anchor, bool shares, bool isFirst, out int[] found, CancellationToken stop)
    {
        (this.anchor, this.shares, this.isFirst, found, IsTentative) = (anchor, shares, isFirst, [], false);
        anchorDepth = isFirst ? graph.DepthOf(anchor) : int.MaxValue;
        if (!shares && !IsFree(anchor))
        {
            return true;
        }

        Span<int> neighbours = Neighbours(out int free);
        int high = sizes.LargestWith(neighbours.Length, free), twoHops = Math.Min(high, sizes.LargestWithinTwoHops);
        bool near = true, far = twoHops == high;
        if (twoHops >= sizes.Least && sizes.LimitsUpTo(twoHops) is var limits && neighbours.Length >= limits.Degree)
        {
            long before = Ticks;
            near = GatherTwoHops(neighbours, limits, twoHops, stop)
                & Solve(sizes.Least, twoHops, SavesEffort ? FarTicks : NearTicks, ref found, stop);
            wasted += near || found.Length > 0 ? 0 : Ticks - before;
        }

        if (!far && found.Length == 0 && fruitless < FarStall)
        {
            // If the candidates do not fit, nothing can be proved, so only the least size is sought.
            long before = Ticks;
            int low = Math.Max(sizes.Least, twoHops + 1);
            bool fits = GatherAnyDiameter();
            far = fits & Solve(low, fits ? high : low, FarTicks, ref found, stop);
            fruitless = found.Length > 0 ? 0 : fruitless + (far ? 0 : Ticks - before);
        }

        return near && far;
    }

    public void Dispose() => search.Dispose();

    private bool IsFree(int v)
    {
        IsTentative |= claims.IsProposed(v);
        return claims.IsFree(v);
    }

    /// <summary>True if the matrix holds no community of these sizes with the anchor.</summary>
    private bool Solve(int low, int high, long ticks, ref int[] found, CancellationToken stop)
    {
        if (matrix.Count < low)
        {
            return true;
        }

        Ticks += VertexTicks * matrix.Count;
        matrix.Connect();
        ExactSearch.Answer answer = Ask(matrix.Rows, matrix.Count, low, high, ticks, stop);
        found = answer.Members.ToArray();
        foreach (ref int v in found.AsSpan())
        {
            v = matrix.Vertices[v];
        }

        return answer.UpperBound < low;
    }

    /// <summary>Searches rows that begin with the vertices of the matrix. Any further vertices count as free.</summary>
    private ExactSearch.Answer Ask(
        ReadOnlySpan<ulong> rows, int count, int low, int high, long ticks, CancellationToken stop)
    {
        Span<ulong> claimed = set.AsSpan(0, Subgraph.WordsFor(count));
        claimed.Clear();
        for (int v = 0; v < matrix.Count; v++)
        {
            claimed[v >> 6] |= (IsFree(matrix.Vertices[v]) ? 0 : 1UL) << v;
        }

        ExactSearch.Answer answer = search.Solve(new ExactSearch.Question
        {
            Rows = rows,
            Words = claimed.Length,
            Count = count,
            Pinned = 1,
            Low = low,
            High = high,
            Claimed = claimed.ContainsAnyExcept(0UL) ? claimed : [],
            Overlap = shares ? claims.Overlap : Fraction.Zero,
        }, ticks, stop);
        Ticks += answer.Ticks;
        return answer;
    }
}
