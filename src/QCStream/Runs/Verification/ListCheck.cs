using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runs.Results;
using QCStream.Runtime;
using static QCStream.Runs.Verification.FalseClaimException;

namespace QCStream.Runs.Verification;

/// <summary>
/// Checks a list against its graph, on all threads. Within each of its passes, the false claim of the highest rank is
/// the one reported.
/// </summary>
internal sealed class ListCheck(StoredGraph graph, CommunityTable list, Definition definition, Workspace workspace)
    : IDisposable
{
    private readonly NativeArray<int> vertices = list.FindMembers(graph.Ids, workspace);

    /// <summary>One bit for each vertex, set if a community holds it.</summary>
    private readonly NativeArray<ulong> listed = workspace.Allocate<ulong>((graph.Csr.VertexCount / 64) + 1);

    /// <summary>How many vertices are in a community.</summary>
    public int Covered { get; private set; }

    public bool IsListed(int vertex) => ((listed[vertex >> 6] >> vertex) & 1) != 0;

    public void Run(CancellationToken cancel)
    {
        for (int index = 0; index < list.Count; index++)
        {
            if (list.FiguresOf(index).Rank is var rank && rank != index + 1)
            {
                UnlessEqual(rank, index + 1, $"row {index + 1} of {ResultFolder.Communities}", "rank");
            }
        }

        var checks = new CommunityCheck[workspace.Threads];
        CommunityCheck CheckOf(int worker) => checks[worker] ??= new CommunityCheck(graph, list, definition, this);
        using var inOrder = new WorkerPool(1);
        ForEach(workspace.Pool, (worker, index) => CheckOf(worker).Members(index), cancel);
        ForEach(inOrder, (_, index) => Enlist(index), cancel);
        ForEach(workspace.Pool, (worker, index) => CheckOf(worker).Figures(index), cancel);
        if (definition.Maximal)
        {
            ForEach(workspace.Pool, (worker, index) => CheckOf(worker).CannotGrow(index), cancel);
        }
    }

    /// <summary>A community's vertices, in the order of its rows.</summary>
    public ReadOnlySpan<int> VerticesOf(int index) => vertices.Slice(list.Start(index), list.Size(index));

    public void Dispose()
    {
        vertices.Dispose();
        listed.Dispose();
    }

    private void Enlist(int index)
    {
        int shared = 0;
        foreach (int vertex in VerticesOf(index))
        {
            shared += IsListed(vertex) ? 1 : 0;
            listed[vertex >> 6] |= 1UL << vertex;
        }

        Covered += list.Size(index) - shared;
        if (shared > 0 && shared > definition.For(list.Size(index)).Shared)
        {
            throw new FalseClaimException(
                $"{shared} of its members are in higher ranks too, more than max_overlap allows.");
        }
    }

    private void ForEach(WorkerPool pool, Action<int, int> check, CancellationToken cancel)
    {
        if (FirstFalse(pool, list.Count, check, cancel) is (var index, { } claim))
        {
            throw new FalseClaimException($"rank {index + 1}: {claim}");
        }
    }

    /// <summary>Calls check(worker, index) on all threads, and gives the false claim of the least index.</summary>
    public static (int Index, string? Claim) FirstFalse(
        WorkerPool pool, int count, Action<int, int> check, CancellationToken cancel)
    {
        (int Index, string? Claim) first = (int.MaxValue, null);
        var gate = new Lock();
        pool.ForRanges(count, CommunityList.MostGrain, (worker, index, to) =>
        {
            cancel.ThrowIfCancellationRequested();
            try
            {
                for (; index < Math.Min(to, Volatile.Read(ref first.Index)); index++)
                {
                    check(worker, index);
                }
            }
            catch (FalseClaimException claim)
            {
                lock (gate)
                {
                    first = index < first.Index ? (index, claim.Message) : first;
                }
            }
        });
        return first;
    }
}
