using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Branching;
using static QCStream.Search.Proofs.Basics.Tuning.Rounds;

namespace QCStream.Search.Proofs.Decomposition;

/// <summary>
/// One exact search for the largest set of a shape, split by anchor: the member that comes first in degeneracy order.
/// It runs in rounds. The pieces of a round and their budgets follow from earlier rounds alone, and results are merged
/// in order, so threads and timing change nothing.
/// </summary>
internal sealed class AnchorSearch(ProofState proof, DepthGraph byDepth, Shape shape)
{
    private readonly OpenPieces open = new();
    private int nextAnchor;
    private long ticks;

    // The last round, from which the cost of the next one's pieces is guessed.
    private (int Pieces, long Ticks) last = (FirstPieces / Growth, FirstPieces / Growth * LeastQuantum);

    public DepthGraph ByDepth => byDepth;

    public Shape Shape => shape;

    public Rules Rules { get; init; } = Rules.All;

    /// <summary>Where only degrees are limited, the cheap rules mostly suffice, and so they get a head start.</summary>
    public long HeadStart { get; init; } = shape.LimitsEdges ? 0 : Tuning.Semidefinite.HeadStart;

    public Rules RulesNow => ticks >= HeadStart ? Rules : Rules & ~Rules.Semidefinite;

    /// <summary>The longest step that a piece may begin, if it cannot be put off halfway.</summary>
    public long LongestStep => proof.Slice / StepsPerSlice;

    /// <summary>Skips the anchors below this depth.</summary>
    public int FirstAnchor
    {
        init => nextAnchor = value;
    }

    /// <summary>Searches this instead of the anchors. The depth graph must hold it already.</summary>
    public Subproblem Only
    {
        init
        {
            open.Add(value);
            nextAnchor = int.MaxValue;
        }
    }

    /// <summary>If set, anchors are only reduced, and what is left of each is added here.</summary>
    public List<Subproblem>? Reduced { get; init; }

    public bool KeepsAll => Reduced is not null;

    /// <summary>Only larger sets are looked for. Rises with <see cref="Best"/>.</summary>
    public int Incumbent { get; private set; } = shape.Low - 1;

    public int High { get; private set; } = shape.High;

    /// <summary>The largest set found, as vertices of the underlying graph.</summary>
    public int[]? Best { get; private set; }

    /// <summary>Whether the search ended on a part too large to search, and so proves nothing.</summary>
    public bool GaveUp { get; private set; }

    /// <summary>Unless it gave up, a finished search has shown that no set is above the incumbent.</summary>
    public bool IsDone => GaveUp || Incumbent >= High || (open.IsEmpty && nextAnchor >= AnchorCount);

    /// <summary>No set above the incumbent has its anchor below this depth.</summary>
    public int Settled => GaveUp ? 0 : Math.Min(nextAnchor, open.LowestAnchor);

    private int AnchorCount => byDepth.Cores.SizeOf(shape[Incumbent + 1].Degree);

    /// <summary>Gives up interest in sizes up to the incumbent, and in those above the bound.</summary>
    public void Narrow(int incumbent, int bound) =>
        (Incumbent, High) = (Math.Max(Incumbent, incumbent), Math.Min(High, bound));

    /// <summary>Does one round. Requires that the search is not done.</summary>
    public void Work()
    {
        if (byDepth.Count < AnchorCount)
        {
            if (proof.PatienceLeft is { } left && byDepth.TicksToStart(AnchorCount) > left)
            {
                proof.Forfeit();
                return;
            }

            proof.Ticks += byDepth.Grow(AnchorCount);
            return;
        }

        // Rounds grow with the search: short ones share a find early, and long ones keep many threads busy.
        long budget = Math.Max(ticks / 2, Pieces * LeastQuantum), before = ticks;
        long quantum = Math.Clamp(Math.Min(budget, proof.TicksLeft) / Pieces, LeastQuantum, MostQuantum);
        long expected = Math.Max(last.Ticks / last.Pieces, quantum / MostOverrun);
        if (expected >= LongPiece && proof.TicksLeft / expected < FullRound
            && proof.PatienceLeft / expected >= FullRound)
        {
            proof.SaveUp();
            return;
        }

        expected = Math.Max(expected, nextAnchor < Math.Min(AnchorCount, DenseDepths) ? DenseAnchorTicks : 0);
        long count = Math.Min(Math.Max(Pieces, budget / expected), proof.TicksLeft / expected);
        var pieces = Take((int)Math.Clamp(count, LeastPieces, Math.Min(MostPieces, Growth * last.Pieces)));
        var results = new Worker.Result[pieces.Count];
        proof.ForEach(pieces.Count, (worker, i) =>
            results[i] = worker.Run(this, pieces[i].Piece.Part(pieces[i].Part), quantum, proof.Stop));
        for (int i = results.Length - 1; i >= 0; i--)
        {
            Merge(results[i]);
        }

        last = pieces.Count < LeastPieces ? last : (pieces.Count, ticks - before);
    }

    /// <summary>
    /// Open pieces come first. Early on, half of a round goes to new anchors all the same: a hard anchor must not hide
    /// an easy, larger solution in a later one.
    /// </summary>
    private List<(Piece Piece, int Part)> Take(int count)
    {
        bool exploring = ticks < ExploringTicks && nextAnchor < AnchorCount;
        var pieces = open.Take(exploring ? count / 2 : count);
        for (int end = AnchorCount; pieces.Count < count && nextAnchor < end;)
        {
            int from = nextAnchor;
            nextAnchor += Math.Min(end - from, Math.Clamp(from / RangeShare, LeastRange, MostRange));
            pieces.Add((new AnchorRange(from, nextAnchor), 0));
        }

        return pieces;
    }

    private void Merge(Worker.Result result)
    {
        ticks += result.Ticks;
        proof.Ticks += result.Ticks;
        GaveUp |= result.GaveUp;
        if (result.Best?.Length > Incumbent)
        {
            (Best, Incumbent) = (result.Best, result.Best.Length);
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
