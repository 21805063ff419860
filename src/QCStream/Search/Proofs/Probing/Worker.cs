using QCStream.Runtime;
using QCStream.Search.Proofs.Branching;
using static QCStream.Search.Proofs.Tuning.Anchors;

namespace QCStream.Search.Proofs.Probing;

/// <summary>
/// One thread's buffers, and the state of the piece that it works on. A piece sees nothing of the others in its
/// round, so its result is the same on any thread. Work is counted in ticks of about a nanosecond.
/// </summary>
internal sealed class Worker : IDisposable
{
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

    public DepthGraph ByDepth { get; private set; } = null!;

    public Shape Shape { get; private set; } = null!;

    /// <summary>Whether anchors are only reduced, to subproblems that keep every solution, and not searched.</summary>
    public bool KeepsAll { get; private set; }

    /// <summary>Those of the probe's rules that apply to its shape.</summary>
    public Rules Rules { get; private set; }

    public CancellationToken Stop { get; private set; }

    /// <summary>Only larger sets are of interest.</summary>
    public int Incumbent { get; private set; }

    public int Anchor { get; private set; }

    /// <summary>Whether triangle pruning has done what it can for the subproblem in hand.</summary>
    public bool CoPruned { get; set; }

    public List<Piece> Open { get; private set; } = [];

    public long Ticks { get; set; }

    public bool IsSpent => (Ticks >= deadline && Ticks >= grace) || Stop.IsCancellationRequested;

    private int Low => Math.Max(Shape.Low, Incumbent + 1);

    /// <summary>
    /// Works on a piece for about this many ticks. One that a signal cuts short stays open as a whole.
    /// </summary>
    public Result Run(Probe probe, Piece piece, long ticks, CancellationToken stop)
    {
        (ByDepth, Shape, KeepsAll, Incumbent, Stop) =
            (probe.ByDepth, probe.Shape, probe.KeepsAll, probe.Incumbent, stop);
        (Anchor, Open, best, gaveUp, Ticks, deadline, grace) = (piece.Anchor, [], null, false, Cost.Piece, ticks, 0);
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
                    BrancherFor(node.Depths.Length)
                        .Solve(node.Depths, node.Members, node.Low, Math.Min(node.High, probe.High));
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
    public void Amortise(long setupStarted) =>
        grace = Math.Max(grace, Ticks + (Tuning.Rounds.Amortisation * (Ticks - setupStarted)));

    /// <summary>Notes a solution, as vertices of the graph, that is larger than the incumbent.</summary>
    public void Record(int[] vertices) => (best, Incumbent) = (vertices, vertices.Length);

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

            Ticks += Cost.Anchor;
            if (Anchor >= Low - 1 && ByDepth.Later(Anchor).Length >= Shape[Low].Degree)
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
            BrancherFor(Index.Count).Solve(Index.Depths, 1, Low, high);
        }
        else if (outcome == Neighbourhood.Outcome.TooLarge)
        {
            int vertex = ByDepth.VertexOf(Anchor);
            gaveUp |= KeepsAll || high > ListSearch.MaxSize;
            for (int size = Low; size <= high && !gaveUp; size++)
            {
                lists.Run(new ListNode(Anchor, size, [vertex], [0], ByDepth.Cores.Position[vertex] + 1));
            }
        }
    }

    /// <param name="Ticks">The work done.</param>
    /// <param name="Best">The largest solution found, as vertices of the graph.</param>
    /// <param name="Open">What is left of the piece; the last should be taken up first.</param>
    /// <param name="GaveUp">Whether some of it is too large to search, so that the probe proves nothing.</param>
    internal readonly record struct Result(long Ticks, int[]? Best, List<Piece> Open, bool GaveUp);
}
