using QCStream.Runtime;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Branching;
using static QCStream.Search.Proofs.Basics.Tuning.Anchors;
using static QCStream.Search.Proofs.Basics.Tuning.Rounds;

namespace QCStream.Search.Proofs.Decomposition;

/// <summary>
/// One thread's buffers, and the state of the piece that it works on. A piece sees nothing of the others in its
/// round, so its result is the same on any thread. Work is counted in ticks of about a nanosecond.
/// </summary>
internal sealed class Worker : BranchContext
{
    private readonly Neighbourhood neighbourhood;
    private readonly ListSearch lists;
    private int[]? best;
    private long longestStep;
    private bool gaveUp;

    public Worker(Workspace workspace)
        : base(workspace)
    {
        neighbourhood = new Neighbourhood(this);
        lists = new ListSearch(this);
    }

    public LocalIndex Index { get; } = new();

    public DepthGraph ByDepth { get; private set; } = null!;

    public int Anchor { get; private set; }

    public List<Piece> Open { get; private set; } = [];

    private int Low => Math.Max(Shape.Low, Incumbent + 1);

    /// <summary>
    /// Works on a piece for about this many ticks. One that a signal cuts short stays open as a whole.
    /// </summary>
    public Result Run(AnchorSearch search, Piece piece, long ticks, CancellationToken stop)
    {
        (ByDepth, Shape, KeepsAll, Incumbent, Stop) =
            (search.ByDepth, search.Shape, search.KeepsAll, search.Incumbent, stop);
        (Anchor, Open, best, gaveUp, Ticks, Deadline) = (piece.Anchor, [], null, false, Cost.Piece, ticks);
        longestStep = search.LongestStep;
        Begin(search.RulesNow);
        try
        {
            switch (piece)
            {
                case var _ when stop.IsCancellationRequested:
                    Open.Add(piece);
                    break;
                case AnchorRange range:
                    RunAnchors(range, search.High, ticks);
                    break;
                case Subproblem node when Math.Min(node.High, search.High) >= Math.Max(node.Low, Low):
                    OwesTrial = false;
                    Solve(node.Depths, node.Members, node.Low, Math.Min(node.High, search.High), node.Path);
                    break;
                case ListNode node when node.Size <= search.High:
                    lists.Run(node);
                    break;
                case OpenStack:
                    throw new ArgumentException("A stack is searched part by part.", nameof(piece));
            }
        }
        catch (OperationCanceledException)
        {
            Open = [piece];
        }

        return new Result(Ticks, best, Open, gaveUp);
    }

    /// <summary>The search may take several times as long as its setup before it is put off.</summary>
    public override void Amortise(long setupStarted)
    {
        long setup = Ticks - setupStarted;
        Deadline = Math.Max(
            Deadline, Ticks + Math.Clamp(AmortisedTicks, LeastAmortisation * setup, Amortisation * setup));
    }

    public override bool Affords(long ticks) => ticks <= longestStep;

    public override void Record(ReadOnlySpan<int> labels) =>
        RecordVertices(Array.ConvertAll(labels.ToArray(), ByDepth.VertexOf));

    /// <summary>Takes a solution that is larger than the incumbent, as vertices of the graph.</summary>
    public void RecordVertices(int[] vertices) => (best, Incumbent) = (vertices, vertices.Length);

    public override void PutOff(ReadOnlySpan<int> labels, int members, int low, int high, int[]? path = null)
    {
        // The parts of a search for cliques differ only in their paths.
        int[] depths = Open is [.., Subproblem last] && labels.SequenceEqual(last.Depths) ? last.Depths : [.. labels];
        Open.Add(new Subproblem(Anchor, depths, members, low, high) { Path = path });
    }

    public override void PutOff(
        ReadOnlySpan<int> labels, ReadOnlySpan<ulong> sets, ReadOnlySpan<(int Low, int High)> sizes) =>
        Open.Add(new OpenStack(Anchor, [.. labels], [.. sets], [.. sizes]));

    private void Solve(ReadOnlySpan<int> depths, int members, int low, int high, int[]? path = null)
    {
        long started = Ticks;
        Brancher brancher = BrancherFor(depths.Length);
        Span<ulong> matrix = brancher.Reset(depths, out int words);
        Index.Reset(depths);
        for (int v = 0; v < depths.Length; v++)
        {
            ReadOnlySpan<int> later = ByDepth.Later(depths[v]), found = Index.Find(later);
            foreach (int u in found)
            {
                matrix[(v * words) + (u >> 6)] |= 1UL << u;
                matrix[(u * words) + (v >> 6)] |= 1UL << v;
            }

            Ticks += Cost.Scan(later.Length) + found.Length;
        }

        Amortise(started);
        brancher.Solve(members, low, high, path);
    }

    private void RunAnchors(AnchorRange range, int high, long quantum)
    {
        for (; Anchor < range.End && Low <= high; Anchor++)
        {
            if (Anchor > range.Anchor && (Ticks >= quantum || Stop.IsCancellationRequested))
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
            ? neighbourhood.GatherTwoHops(Anchor, Shape[Low], cliques: Shape[high].Misses == 1)
            : neighbourhood.GatherAll(Anchor, limit, Shape.ChecksConnection);
        if (outcome == Neighbourhood.Outcome.Gathered && Index.Count >= Low)
        {
            OwesTrial = !KeepsAll;
            Solve(Index.Depths, 1, Low, high);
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
    /// <param name="GaveUp">Whether some of it is too large to search, so that the search proves nothing.</param>
    internal readonly record struct Result(long Ticks, int[]? Best, List<Piece> Open, bool GaveUp);
}
