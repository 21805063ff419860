using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Proofs.Decomposition;

/// <summary>
/// What all searches of one proof share: the graph, the threads, the budget, and the two bounds so far.
/// </summary>
internal sealed class ProofState(Csr graph, Cores cores, Model model, Workspace workspace) : IDisposable
{
    private readonly Worker?[] workers = new Worker[workspace.Threads];

    public Csr Graph => graph;

    public Cores Cores => cores;

    public Model Model => model;

    public Workspace Workspace => workspace;

    public DepthGraph ByDepth { get; } = new(graph, cores, workspace);

    /// <summary>The size of the best community known. Only larger ones are of interest.</summary>
    public int Incumbent { get; private set; } = 1;

    /// <summary>No community is larger.</summary>
    public int Bound { get; private set; } = CoreBound.Of(cores, model);

    /// <summary>The last community that raised the incumbent, ascending.</summary>
    public int[]? Found { get; set; }

    /// <summary>The work done, in about nanoseconds of one core.</summary>
    public long Ticks { get; set; }

    /// <summary>The ticks that went into gathering and counting regions, which is sure to end soon.</summary>
    public long RoutineTicks { get; set; }

    /// <summary>The ticks at which the caller will give up without progress, if it calls again until then.</summary>
    public long? PatienceEnd { get; set; }

    public long? PatienceLeft => PatienceEnd - Ticks;

    /// <summary>The ticks of patience that were given up unused.</summary>
    public long Forfeited { get; private set; }

    /// <summary>The unused budget that the last call passed on to the next.</summary>
    public long Saved { get; set; }

    public long Deadline { get; set; } = long.MaxValue;

    /// <summary>The budget of the present call.</summary>
    public long Slice { get; set; } = long.MaxValue;

    public long TicksLeft => Deadline - Ticks;

    public CancellationToken Stop { get; set; }

    /// <summary>Ends the call and gives up the remaining patience, which is too little for the next step.</summary>
    public void Forfeit() => (Forfeited, Deadline) = (Forfeited + Math.Max(0, PatienceLeft ?? 0), Ticks);

    /// <summary>Ends the call, and leaves the rest of its budget to the next.</summary>
    public void SaveUp() => (Saved, Deadline) = (TicksLeft, Ticks);

    public void RaiseIncumbent(int size) => Incumbent = Math.Max(Incumbent, size);

    /// <summary>Notes that no community has this many vertices or more, unless the incumbent is that high.</summary>
    public void Refute(int size) => Bound = Math.Min(Bound, Math.Max(Incumbent, size - 1));

    /// <summary>Checks a set on the graph itself, and keeps it if it is a community above the incumbent.</summary>
    public bool Offer(int[] vertices)
    {
        if (vertices.Length <= Incumbent)
        {
            return false;
        }

        int[] members = [.. vertices.Order()];
        Ticks += Cost.AllPairs(members.Length);
        if (!Recheck.IsCommunity(graph, model, members))
        {
            return false;
        }

        (Found, Incumbent) = (members, members.Length);
        return true;
    }

    public Subgraph Induce(int[] vertices)
    {
        Ticks += vertices.Sum(v => Cost.InducedRow(graph.Degree(v), vertices.Length));
        return Subgraph.Induce(graph, vertices, workspace.Pool);
    }

    /// <summary>Calls body(worker, index) for each index below count, on all threads.</summary>
    public void ForEach(int count, Action<Worker, int> body) =>
        workspace.Pool.For(count, (thread, index) => body(workers[thread] ??= new Worker(workspace), index));

    public void Dispose()
    {
        workspace.Pool.DisposeAll([ByDepth, .. workers]);
        Array.Clear(workers);
    }
}
