using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Proofs.Probing;

namespace QCStream.Search.Proofs;

/// <summary>
/// What all searches of one proof share: the graph, the threads, the budget, and the two bounds so far.
/// </summary>
internal sealed class Ledger(Csr graph, Cores cores, Model model, Workspace workspace) : IDisposable
{
    private readonly Worker?[] workers = new Worker[workspace.Threads];

    public Csr Graph => graph;

    public Cores Cores => cores;

    public Model Model => model;

    public Workspace Workspace => workspace;

    public RankedGraph Kernel { get; } = new(graph, cores, workspace);

    /// <summary>The size of the best community known. Only larger ones are of interest.</summary>
    public int Floor { get; private set; } = 1;

    /// <summary>No community is larger.</summary>
    public int Bound { get; private set; } = CoreBound.Of(cores, model);

    /// <summary>The last community that raised the floor, ascending.</summary>
    public int[]? Found { get; set; }

    /// <summary>The work done, in about nanoseconds of one core.</summary>
    public long Ticks { get; set; }

    public long Deadline { get; set; } = long.MaxValue;

    public long TicksLeft => Deadline - Ticks;

    public CancellationToken Stop { get; set; }

    public void RaiseFloor(int size) => Floor = Math.Max(Floor, size);

    /// <summary>Notes that no community has this many vertices or more, unless the floor is that high.</summary>
    public void Refute(int size) => Bound = Math.Min(Bound, Math.Max(Floor, size - 1));

    /// <summary>Checks a set on the graph itself, and keeps it if it is a community above the floor.</summary>
    public bool Offer(int[] vertices)
    {
        if (vertices.Length <= Floor)
        {
            return false;
        }

        int[] members = [.. vertices.Order()];
        Ticks += 10L * members.Length * members.Length;
        if (!Recheck.IsCommunity(graph, model, members))
        {
            return false;
        }

        (Found, Floor) = (members, members.Length);
        return true;
    }

    public Subgraph Induce(int[] vertices)
    {
        Ticks += 4 * vertices.Sum(v => Math.Min(graph.Degree(v), 16L * vertices.Length));
        return Subgraph.Induce(graph, vertices);
    }

    /// <summary>Calls body(worker, index) for each index below count, on all threads.</summary>
    public void ForEach(int count, Action<Worker, int> body) =>
        workspace.Pool.For(count, (thread, index) => body(workers[thread] ??= new Worker(workspace), index));

    public void Dispose()
    {
        Kernel.Dispose();
        Array.ForEach(workers, worker => worker?.Dispose());
    }
}
