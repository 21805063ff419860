using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// What one thread's branchers share: the question, the budget and the best size so far. It names vertices by labels
/// of its own, and decides what becomes of solutions and of nodes that the budget leaves open.
/// </summary>
internal abstract class BranchContext(Workspace workspace) : IDisposable
{
    private readonly Brancher?[] branchers = new Brancher[Brancher.Tiers];

    public Shape Shape { get; protected set; } = null!;

    /// <summary>Those of the rules that apply to the shape.</summary>
    public Rules Rules { get; private set; }

    /// <summary>Whether nodes are only reduced, to ones that keep every solution, and not searched.</summary>
    public bool KeepsAll { get; protected set; }

    /// <summary>The share of a set that may be <see cref="Claimed"/>, if that is limited.</summary>
    public Fraction? Quota { get; protected set; }

    /// <summary>A set of labels.</summary>
    public ulong[] Claimed { get; protected set; } = [];

    public CancellationToken Stop { get; protected set; }

    /// <summary>Only larger sets are of interest.</summary>
    public int Incumbent { get; protected set; }

    /// <summary>Whether triangle pruning has done what it can for the subproblem in hand.</summary>
    public bool CoPruned { get; set; }

    public long Ticks { get; set; }

    public bool IsSpent => Ticks >= Deadline || Stop.IsCancellationRequested;

    protected long Deadline { get; set; }

    public Brancher BrancherFor(int vertices)
    {
        int tier = Brancher.TierOf(vertices);
        return branchers[tier] ??= Brancher.Create(tier, this, workspace);
    }

    /// <summary>Takes a solution that is larger than the incumbent.</summary>
    public abstract void Record(ReadOnlySpan<int> labels);

    /// <summary>Takes a node that is left open: the first few of these are its members.</summary>
    public abstract void PutOff(ReadOnlySpan<int> labels, int members, int low, int high);

    /// <summary>Hears that the ticks since then went into setup, which a resumed search would have to repeat.</summary>
    public virtual void Amortise(long setupStarted)
    {
    }

    public void Dispose() => Array.ForEach(branchers, brancher => brancher?.Dispose());

    /// <summary>Requires <see cref="Shape"/> and <see cref="KeepsAll"/>.</summary>
    protected void Allow(Rules rules) => Rules = rules
        & ~(KeepsAll ? Rules.Forcing : Rules.None)
        & ~(Shape.LimitsEdges ? Rules.None : Rules.Degrees | Rules.Colouring);
}
