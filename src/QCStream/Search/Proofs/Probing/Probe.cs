using QCStream.Search.Proofs.Branching;

namespace QCStream.Search.Proofs.Probing;

/// <summary>
/// One exact search for the largest set of a shape, split by anchor. It runs in rounds: the pieces of a round and their
/// budgets follow from earlier rounds alone, and results are merged in order, so threads and timing change nothing.
/// </summary>
internal sealed class Probe(Ledger ledger, RankedGraph kernel, Shape shape)
{
    private const long LeastQuantum = 250_000, MostQuantum = 16_000_000, ScoutingTicks = 2_000_000_000;
    private const int LeastPieces = 32, MostPieces = 4096;

    private List<Piece> open = [];
    private int nextAnchor;
    private long ticks;

    public RankedGraph Kernel => kernel;

    public Shape Shape => shape;

    public Rules Rules { get; init; } = Rules.All;

    /// <summary>Skips the anchors below this rank.</summary>
    public int FirstAnchor
    {
        init => nextAnchor = value;
    }

    /// <summary>Searches this instead of the anchors. The kernel must hold it already.</summary>
    public Subproblem Only
    {
        init => (open, nextAnchor) = ([value], int.MaxValue);
    }

    /// <summary>If set, anchors are only reduced, and what is left of each is added here.</summary>
    public List<Subproblem>? Reduced { get; init; }

    public bool KeepsAll => Reduced is not null;

    /// <summary>Only larger sets are looked for. Rises with <see cref="Best"/>.</summary>
    public int Floor { get; private set; } = shape.Low - 1;

    public int High { get; private set; } = shape.High;

    /// <summary>The largest set found, as vertices of the kernel's graph.</summary>
    public int[]? Best { get; private set; }

    /// <summary>Whether the probe ended on a part too large to search, and so proves nothing.</summary>
    public bool GaveUp { get; private set; }

    /// <summary>Unless it gave up, a finished probe has shown that no set is above the floor.</summary>
    public bool IsDone => GaveUp || Floor >= High || (open.Count == 0 && nextAnchor >= AnchorCount);

    /// <summary>No set above the floor has its anchor below this rank.</summary>
    public int Settled => GaveUp ? 0 : open.Aggregate(nextAnchor, (least, piece) => Math.Min(least, piece.Anchor));

    private int AnchorCount => kernel.Cores.SizeOf(shape[Floor + 1].Degree);

    /// <summary>Gives up interest in sizes up to the floor, and in those above the bound.</summary>
    public void Narrow(int floor, int bound) => (Floor, High) = (Math.Max(Floor, floor), Math.Min(High, bound));

    /// <summary>Does one round. Requires that the probe is not done.</summary>
    public void Work()
    {
        if (kernel.Count < AnchorCount)
        {
            ledger.Ticks += kernel.Grow(AnchorCount);
            return;
        }

        // Rounds grow with the search: short ones share a find early, and long ones keep many threads busy.
        long budget = Math.Min(ledger.TicksLeft, ticks / 2);
        long quantum = Math.Clamp(Math.Min(ticks / 32, ledger.TicksLeft / LeastPieces), LeastQuantum, MostQuantum);
        List<Piece> pieces = Take((int)Math.Clamp(budget / quantum, LeastPieces, MostPieces));
        var results = new Worker.Result[pieces.Count];
        ledger.ForEach(pieces.Count, (worker, i) => results[i] = worker.Run(this, pieces[i], quantum, ledger.Stop));
        for (int i = results.Length - 1; i >= 0; i--)
        {
            Merge(results[i]);
        }

        // Low anchors are finished first, since a checkpoint keeps only those below the lowest open one.
        open = [.. open.OrderByDescending(piece => piece.Anchor)];
    }

    /// <summary>
    /// Open pieces come first, the newest before the others, which keeps their number small. Early on, half of a round
    /// goes to new anchors all the same: a hard anchor must not hide an easy, larger solution in a later one.
    /// </summary>
    private List<Piece> Take(int count)
    {
        bool scouting = ticks < ScoutingTicks && nextAnchor < AnchorCount;
        int resumed = Math.Min(scouting ? count / 2 : count, open.Count);
        List<Piece> pieces = open.GetRange(open.Count - resumed, resumed);
        open.RemoveRange(open.Count - resumed, resumed);
        for (int end = AnchorCount; pieces.Count < count && nextAnchor < end;)
        {
            int from = nextAnchor;
            nextAnchor += Math.Min(end - from, Math.Clamp(from / 64, 4, 4096));
            pieces.Add(new AnchorRange(from, nextAnchor));
        }

        return pieces;
    }

    private void Merge(Worker.Result result)
    {
        ticks += result.Ticks;
        ledger.Ticks += result.Ticks;
        GaveUp |= result.GaveUp;
        if (result.Best?.Length > Floor)
        {
            (Best, Floor) = (result.Best, result.Best.Length);
        }

        foreach (Piece piece in result.Open)
        {
            if (Reduced is not null && piece is Subproblem reduced)
            {
                Reduced.Add(reduced);
            }
            else
            {
                open.Add(piece);
            }
        }
    }
}
