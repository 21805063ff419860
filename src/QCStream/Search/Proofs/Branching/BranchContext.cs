using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Relaxing;

namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// What one thread's branchers share: the question, the budget and the best size so far. It names vertices by labels
/// of its own, and decides what becomes of solutions and of nodes that the budget leaves open.
/// </summary>
internal abstract class BranchContext(Workspace workspace) : IDisposable
{
    private readonly Brancher?[] branchers = new Brancher[Brancher.Tiers];
    private Relaxation? relaxation;
    private CliqueSearch? cliques;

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

    /// <summary>
    /// Whether the cheap rules are yet to be tried alone on the subproblem, before a node is relaxed.
    /// </summary>
    public bool NeedsCheapTrial { get; set; }

    /// <summary>The ticks at which that trial ends, or 0 outside one.</summary>
    public long TrialEnd { get; set; }

    public bool IsOnTrial => TrialEnd > 0;

    public CliqueSearch Cliques => cliques ??= new CliqueSearch(this);

    public Relaxation Relaxation => relaxation ??= new Relaxation(workspace);

    protected long Deadline { get; set; }

    public Brancher BrancherFor(int vertices)
    {
        int tier = Brancher.TierOf(vertices);
        return branchers[tier] ??= Brancher.Create(tier, this, workspace);
    }

    /// <summary>Takes a solution that is larger than the incumbent.</summary>
    public abstract void Record(ReadOnlySpan<int> labels);

    /// <summary>Takes a node that is left open: the first few of these are its members.</summary>
    public abstract void PutOff(ReadOnlySpan<int> labels, int members, int low, int high, int[]? path = null);

    /// <summary>Takes a stack of open nodes: for each, its members and its candidates as sets, and its sizes.</summary>
    public abstract void PutOff(
        ReadOnlySpan<int> labels, ReadOnlySpan<ulong> sets, ReadOnlySpan<(int Low, int High)> sizes);

    /// <summary>
    /// Reports that the ticks since then went into setup, which a resumed search would have to repeat.
    /// </summary>
    public virtual void Amortise(long setupStarted)
    {
    }

    /// <summary>Whether a step that cannot be put off halfway may take so long.</summary>
    public virtual bool Affords(long ticks) => true;

    public void Dispose()
    {
        Array.ForEach(branchers, brancher => brancher?.Dispose());
        relaxation?.Dispose();
    }

    /// <summary>Starts work that must not depend on what came before it.</summary>
    protected void Begin(Rules rules)
    {
        Rules = rules
            & ~(KeepsAll ? Rules.Forcing | Rules.Cliques : Rules.None)
            & ~(Shape.LimitsEdges ? Rules.None : Rules.Degrees | Rules.Colouring);
        TrialEnd = 0;
        relaxation?.Forget();
    }
}
