using QCStream.Graphs;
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
    private readonly InducedMatrix<Rows> matrix;
    private readonly Neighbourhood<Rows> neighbourhood;
    private readonly ListSearch lists;
    private int[]? best;
    private long longestStep;
    private bool gaveUp;

    public Worker(Workspace workspace)
        : base(workspace)
    {
        var rows = new Rows(this);
        matrix = new InducedMatrix<Rows>(rows, Brancher.MaxVertices);
        neighbourhood = new Neighbourhood<Rows>(rows, matrix, new(rows), Brancher.MaxVertices, MostCounted);
        lists = new ListSearch(this);
    }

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
        (longestStep, neighbourhood.ListTicks) = (search.LongestStep, ByDepth.ListTicks);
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
                    NeedsCheapTrial = false;
                    matrix.Reset(node.Depths);
                    Solve(node.Members, node.Low, Math.Min(node.High, search.High), node.Path);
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

    /// <summary>Extends the deadline to several times the setup, which a resumed search must repeat.</summary>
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

    private void Solve(int members, int low, int high, int[]? path = null)
    {
        long started = Ticks;
        Ticks += matrix.Connect();
        foreach (int depth in matrix.Vertices)
        {
            Ticks += Cost.ReadRow(ByDepth.Later(depth).Length);
        }

        Brancher brancher = BrancherFor(matrix.Count);
        brancher.Load(matrix.Rows, matrix.Words, matrix.Count, matrix.Vertices);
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
        neighbourhood.Ticks = 0;
        bool fits = Shape.HasDiameterTwo ? GatherTwoHops(Shape[Low], cliques: Shape[high].Misses == 1) : GatherAll();
        Ticks += neighbourhood.Ticks;
        Stop.ThrowIfCancellationRequested();
        if (fits && matrix.Count >= Low)
        {
            NeedsCheapTrial = !KeepsAll;
            Solve(1, Low, high);
        }
        else if (!fits)
        {
            int vertex = ByDepth.VertexOf(Anchor);
            gaveUp |= KeepsAll || high > ListSearch.MaxSize;
            for (int size = Low; size <= high && !gaveUp; size++)
            {
                lists.Run(new ListNode(Anchor, size, [vertex], [0], ByDepth.Cores.Position[vertex] + 1));
            }
        }
    }

    /// <summary>Leaves the anchor's candidates in the matrix. False if they do not fit.</summary>
    private bool GatherTwoHops(in Shape.Limits limits, bool cliques)
    {
        // Counting triangles costs about one peel, and spares the peel at every size for which they are too few.
        ReadOnlySpan<int> later = ByDepth.Later(Anchor);
        ref ushort triangles = ref ByDepth.TriangleLimit(Anchor);
        if (triangles == 0 && limits.Adjacent > 0 && later.Length >= TriangleTestLength * limits.Degree
            && later.Length < ushort.MaxValue)
        {
            triangles = (ushort)(neighbourhood.MostTriangles(later) + 1);
        }

        var core = triangles != 0 && triangles <= limits.Adjacent ? [] : neighbourhood.Reduce(later, limits, Stop);
        bool fits = neighbourhood.Start(Anchor, core);
        if (!fits || cliques || core.IsEmpty)
        {
            return fits;
        }

        long entries = 0;
        foreach (int depth in core)
        {
            entries += new Rows(this).Degree(depth);
        }

        fits = neighbourhood.AddSecondHop(core, limits.Apart, null, Stop);
        Ticks += Cost.SecondHop(core.Length, entries, ByDepth.ListTicks, matrix.Count);

        // Ties in the search go to the first vertex, and the innermost are the better guess.
        int[] outsiders = [.. matrix.Vertices[(1 + core.Length)..]];
        Array.Sort(outsiders);
        matrix.KeepFirst(1 + core.Length);
        Array.ForEach(outsiders, matrix.Add);
        return fits;
    }

    /// <summary>Gathers for sets of any diameter: all later vertices, or the anchor's component among them.</summary>
    private bool GatherAll()
    {
        int most = Low > SmallSet ? Brancher.MaxVertices : Anchor < SmallMatrix ? SmallMatrix : SmallComponent;
        return Shape.ChecksConnection ? neighbourhood.StartWithComponent(Anchor, most, null)
            : Anchor < most && neighbourhood.Start(Anchor, [.. Enumerable.Range(0, Anchor)]);
    }

    /// <param name="Ticks">The work done.</param>
    /// <param name="Best">The largest solution found, as vertices of the graph.</param>
    /// <param name="Open">What is left of the piece; the last should be taken up first.</param>
    /// <param name="GaveUp">Whether some of it is too large to search, so that the search proves nothing.</param>
    internal readonly record struct Result(long Ticks, int[]? Best, List<Piece> Open, bool GaveUp);

    /// <summary>The graph as the worker's anchor sees it: no list of earlier neighbours goes past the anchor.</summary>
    private readonly struct Rows(Worker worker) : IRows
    {
        public static bool IsOriented => true;

        public static bool IsSorted => true;

        public int VertexCount => worker.Anchor + 1;

        public int Degree(int v) => Later(v).Length + Earlier(v).Length;

        public ReadOnlySpan<int> Later(int v) => worker.ByDepth.Later(v);

        public ReadOnlySpan<int> Earlier(int v)
        {
            ReadOnlySpan<int> all = worker.ByDepth.Earlier(v);
            int at = all.BinarySearch(worker.Anchor);
            return all[..(at < 0 ? ~at : at)];
        }

        public void PrefetchLater(ReadOnlySpan<int> vertices)
        {
            foreach (int v in vertices)
            {
                worker.ByDepth.PrefetchLater(v);
            }
        }
    }
}
