using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Proofs;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Decomposition;
using static QCStream.Search.Queries.Lists.ProofTuning;
using static QCStream.Search.Queries.Lists.ProofTuning.Pass;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// Finds a community with a given anchor that could still be listed, or proves that there is none. Such a proof holds
/// while claims only grow. In the first pass, a set's anchor is the first peeled of its members that were free when the
/// pass began; where communities may overlap, it may have been taken since. One instance serves one thread.
/// </summary>
internal sealed partial class AnchorProof(
    OrientedGraph graph, OpenSizes sizes, Claims.Draft claims, InducedMatrix<OrientedRows> view, Workspace workspace)
    : IDisposable
{
    private readonly RelaxedMatrix relaxed = new();
    private readonly ExactSearch search = new(sizes.Model, workspace);
    private readonly ulong[] set = new ulong[Subgraph.WordsFor(MostNear)];
    private readonly TrussPeel truss = new();
    private OrientedGraph graph = graph;
    private InducedMatrix<OrientedRows> matrix = view;
    private Neighbourhood<OrientedRows> neighbourhood = NeighbourhoodIn(graph, view, ticks: 0);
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

    /// <summary>What it looks for, and how hard. At first that is the exact pass's question.</summary>
    public Question Scope { get; set; } = new(sizes, int.MaxValue, NearTicks, FarTicks, MostFar);

    /// <summary>After a search that refuted nothing: the anchor is in no community of a larger open size.</summary>
    public int Bound { get; private set; }

    /// <summary>After such a search: whether its candidates fit no matrix, however much effort it had.</summary>
    public bool IsTooLarge { get; private set; }

    /// <summary>Whether the last answer rests on a proposal, which may yet lose its vertices.</summary>
    public bool IsTentative { get; private set; }

    /// <summary>Whether undecided searches have used up the region's budget.</summary>
    public bool HasGivenUp => wasted >= MostWaste;

    private OpenSizes Sizes => Scope.Sizes;

    private bool SavesEffort => wasted >= FrugalWaste;

    /// <summary>Reads these lists from now on. They may leave out vertices that no community can have.</summary>
    public void Read(OrientedGraph lists)
    {
        if (lists != graph)
        {
            (graph, matrix) = (lists, new InducedMatrix<OrientedRows>(new(lists), MostNear));
            neighbourhood = NeighbourhoodIn(graph, matrix, Ticks);
        }
    }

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
        int high = Math.Min(Scope.High, Sizes.LargestWith(neighbours.Length, free));
        int twoHops = Math.Min(high, Sizes.LargestWithinTwoHops);
        (Bound, IsTooLarge) = (0, false);
        if (twoHops >= Sizes.Least && Sizes.LimitsUpTo(twoHops) is var limits && neighbours.Length >= limits.Degree)
        {
            long before = Ticks;
            bool fits = GatherTwoHops(neighbours, limits, twoHops, stop);
            int open = Solve(Sizes.Least, twoHops, SavesEffort ? FarTicks : Scope.NearTicks, ref found, stop);
            (Bound, IsTooLarge) = (fits ? open : twoHops, !fits);
            wasted += Bound == 0 || found.Length > 0 ? 0 : Ticks - before;
        }

        if (high > twoHops && (found.Length > 0 || fruitless >= FarStall))
        {
            Bound = high;
        }
        else if (high > twoHops)
        {
            // If the candidates do not fit, nothing can be proved, so only the least size is sought, and briefly.
            long before = Ticks;
            int low = Math.Max(Sizes.Least, twoHops + 1);
            bool fits = GatherAnyDiameter();
            int open = Solve(low, fits ? high : low, fits ? Scope.FarTicks : FarTicks, ref found, stop);
            Bound = Math.Max(Bound, fits ? open : high);
            IsTooLarge |= !fits && Scope.MostFar + Sizes.Least >= MostNear;
            fruitless = found.Length > 0 ? 0 : fruitless + (fits && open == 0 ? 0 : Ticks - before);
        }

        return Bound == 0;
    }

    public void Dispose() => search.Dispose();

    private static Neighbourhood<OrientedRows> NeighbourhoodIn(
        OrientedGraph graph, InducedMatrix<OrientedRows> matrix, long ticks) =>
        new(new(graph), matrix, new(new(graph)), MostNear) { Ticks = ticks, ListTicks = Cost.List(graph.EdgeCount) };

    private bool IsFree(int v)
    {
        IsTentative |= claims.IsProposed(v);
        return claims.IsFree(v);
    }

    /// <summary>The largest of these sizes that the matrix may hold with the anchor, or 0 for none.</summary>
    private int Solve(int low, int high, long ticks, ref int[] found, CancellationToken stop)
    {
        if (matrix.Count < low)
        {
            return 0;
        }

        Connect();
        ExactSearch.Answer answer = Ask(matrix.Rows, matrix.Count, low, high, ticks, stop);
        found = answer.Members.ToArray();
        foreach (ref int v in found.AsSpan())
        {
            v = matrix.Vertices[v];
        }

        return answer.UpperBound < low ? 0 : answer.UpperBound;
    }

    private void Connect()
    {
        matrix.Connect();
        foreach (int v in matrix.Vertices)
        {
            Ticks += VertexTicks + Cost.Scan(graph.Later(v).Length);
        }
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

    /// <param name="High">Larger communities are known not to exist.</param>
    /// <param name="NearTicks">For the sizes that lie within two hops.</param>
    /// <param name="FarTicks">For the others.</param>
    /// <param name="MostFar">The vertices that the search for those may see, beyond the least size.</param>
    internal readonly record struct Question(OpenSizes Sizes, int High, long NearTicks, long FarTicks, int MostFar);
}
