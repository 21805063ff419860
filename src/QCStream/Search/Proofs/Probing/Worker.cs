using QCStream.Runtime;
using QCStream.Search.Proofs.Branching;

namespace QCStream.Search.Proofs.Probing;

/// <summary>
/// One thread's buffers, and the state of the piece that it works on. A piece sees nothing of the others in its
/// round, so its result is the same on any thread. Work is counted in ticks of about a nanosecond.
/// </summary>
internal sealed class Worker : IDisposable
{
    // Beyond these, sets that are not compact are better searched on neighbour lists, unless they are large.
    private const int SmallSet = 16, SmallMatrix = 256, SmallComponent = 64;

    private readonly Workspace workspace;
    private readonly Brancher?[] branchers = new Brancher[Brancher.Tiers];
    private readonly Neighbourhood neighbourhood;
    private readonly ListSearch lists;
    private int[]? best;
    private long deadline, grace;
    private bool gaveUp;

    public Worker(Workspace workspace)
    {
        this.workspace = workspace;
        neighbourhood = new Neighbourhood(this);
        lists = new ListSearch(this);
    }

    public LocalIndex Index { get; } = new();

    public RankedGraph Kernel { get; private set; } = null!;

    public Shape Shape { get; private set; } = null!;

    /// <summary>Whether anchors are only reduced, to subproblems that keep every solution, and not searched.</summary>
    public bool KeepsAll { get; private set; }

    /// <summary>Those of the probe's rules that apply to its shape.</summary>
    public Rules Rules { get; private set; }

    public CancellationToken Stop { get; private set; }

    /// <summary>Only larger sets are of interest.</summary>
    public int Floor { get; private set; }

    public int Anchor { get; private set; }

    /// <summary>Whether triangle pruning has done what it can for the subproblem in hand.</summary>
    public bool CoPruned { get; set; }

    public List<Piece> Open { get; private set; } = [];

    public long Ticks { get; set; }

    /// <summary>The cost of reaching a row, which in a large kernel misses the cache.</summary>
    public int RowTicks => Anchor > 1 << 17 ? 100 : 12;

    public bool IsSpent => (Ticks >= deadline && Ticks >= grace) || Stop.IsCancellationRequested;

    private int Low => Math.Max(Shape.Low, Floor + 1);

    /// <summary>
    /// Works on a piece for about this many ticks. One that a signal cuts short stays open as a whole.
    /// </summary>
    public Result Run(Probe probe, Piece piece, long ticks, CancellationToken stop)
    {
        (Kernel, Shape, KeepsAll, Floor, Stop) = (probe.Kernel, probe.Shape, probe.KeepsAll, probe.Floor, stop);
        (Anchor, Open, best, gaveUp, Ticks, deadline, grace) = (piece.Anchor, [], null, false, 100, ticks, 0);
        Rules = probe.Rules
            & ~(KeepsAll || Shape.ChecksConnection ? Rules.Forcing : Rules.None)
            & ~(Shape.IsCompact ? Rules.None : Rules.Triangles)
            & ~(Shape.LimitsEdges ? Rules.None : Rules.Degrees | Rules.Colouring);
        try
        {
            switch (piece)
            {
                case var _ when stop.IsCancellationRequested:
                    Open.Add(piece);
                    break;
                case AnchorRange range:
                    RunAnchors(range, probe.High);
                    break;
                case Subproblem node when Math.Min(node.High, probe.High) >= Math.Max(node.Low, Low):
                    BrancherFor(node.Ranks.Length)
                        .Solve(node.Ranks, node.Members, node.Low, Math.Min(node.High, probe.High));
                    break;
                case ListNode node when node.Size <= probe.High:
                    lists.Run(node);
                    break;
            }
        }
        catch (OperationCanceledException)
        {
            Open = [piece];
        }

        return new Result(Ticks, best, Open, gaveUp);
    }

    public Brancher BrancherFor(int vertices)
    {
        int tier = Brancher.TierOf(vertices);
        return branchers[tier] ??= Brancher.Create(tier, this, workspace);
    }

    /// <summary>
    /// Whoever resumes a search must repeat its setup, so the search may first take several times as long.
    /// </summary>
    public void Amortise(long setupStarted) => grace = Math.Max(grace, Ticks + (8 * (Ticks - setupStarted)));

    /// <summary>Notes a solution, as vertices of the graph, that is larger than the floor.</summary>
    public void Record(int[] vertices) => (best, Floor) = (vertices, vertices.Length);

    public void Dispose() => Array.ForEach(branchers, brancher => brancher?.Dispose());

    private void RunAnchors(AnchorRange range, int high)
    {
        for (; Anchor < range.End && Low <= high; Anchor++)
        {
            if (Anchor > range.Anchor && (Ticks >= deadline || Stop.IsCancellationRequested))
            {
                int middle = Anchor + ((range.End - Anchor) / 2);
                Open.Add(new AnchorRange(middle, range.End));
                if (Anchor < middle)
                {
                    Open.Add(new AnchorRange(Anchor, middle));
                }

                return;
            }

            Ticks += 5;
            if (Anchor >= Low - 1 && Kernel.Later(Anchor).Length >= Shape[Low].Degree)
            {
                RunAnchor(high);
            }
        }
    }

    private void RunAnchor(int high)
    {
        int limit = Low > SmallSet ? Brancher.MaxVertices : Anchor < SmallMatrix ? SmallMatrix : SmallComponent;
        Neighbourhood.Outcome outcome = Shape.IsCompact
            ? neighbourhood.GatherTwoHops(Anchor, Shape[Low])
            : neighbourhood.GatherAll(Anchor, limit, Shape.ChecksConnection);
        if (outcome == Neighbourhood.Outcome.Gathered && Index.Count >= Low)
        {
            BrancherFor(Index.Count).Solve(Index.Ranks, 1, Low, high);
        }
        else if (outcome == Neighbourhood.Outcome.TooLarge)
        {
            int vertex = Kernel.VertexOf(Anchor);
            gaveUp |= KeepsAll || high > ListSearch.MaxSize;
            for (int size = Low; size <= high && !gaveUp; size++)
            {
                lists.Run(new ListNode(Anchor, size, [vertex], [0], Kernel.Cores.Position[vertex] + 1));
            }
        }
    }

    /// <param name="Ticks">The work done.</param>
    /// <param name="Best">The largest solution found, as vertices of the graph.</param>
    /// <param name="Open">What is left of the piece; the last should be taken up first.</param>
    /// <param name="GaveUp">Whether some of it is too large to search, so that the probe proves nothing.</param>
    internal readonly record struct Result(long Ticks, int[]? Best, List<Piece> Open, bool GaveUp);
}
