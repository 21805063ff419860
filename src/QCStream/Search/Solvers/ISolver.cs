using QCStream.Graphs;
using QCStream.Models;

namespace QCStream.Search.Solvers;

/// <summary>
/// A heuristic for the largest community of a subgraph. One instance serves one thread and reuses its buffers,
/// but the answer depends on the task alone.
/// </summary>
internal interface ISolver
{
    SolverResult Search(in SearchTask task);
}

/// <summary>One search on one subgraph. A step is one move of the local search, or as much work.</summary>
internal readonly record struct SearchTask(Subgraph Graph, Model Model, ulong Seed)
{
    /// <summary>Vertices to start from, in the subgraph's numbers. They need not qualify, and may be none.</summary>
    public int[] Start { get; init; } = [];

    /// <summary>
    /// Every set holds the subgraph's first so many vertices; if no community does, the answer is empty. They need
    /// not qualify by themselves, nor be in <see cref="Start"/>. Only <c>auto</c> takes such a task.
    /// </summary>
    public int Pinned { get; init; }

    /// <summary>Stop after this many steps without a larger community.</summary>
    public long Patience { get; init; } = long.MaxValue;

    /// <summary>Stop after this many steps in all.</summary>
    public long MaxSteps { get; init; } = long.MaxValue;

    /// <summary>Stop at a community of this size.</summary>
    public int Target { get; init; } = int.MaxValue;

    /// <summary>
    /// Whether the solver runs as in its paper. Otherwise it also deletes, between restarts, the vertices outside the
    /// core that a larger community needs.
    /// </summary>
    public bool AsPublished { get; init; }

    /// <summary>Counts the tasks that search the same subgraph, so that <c>auto</c> can mix its methods.</summary>
    public int Variant { get; init; }

    /// <summary>Hears of each larger community, where a task is too long to wait for its end.</summary>
    public Action<SolverResult>? Improved { get; init; }

    /// <summary>Ends the search within a millisecond or so, with the best so far; it does not throw.</summary>
    public CancellationToken Stop { get; init; }
}

/// <param name="Members">The largest community found, connected if the model asks, in the subgraph's numbers.</param>
/// <param name="Solver">The name of the method that found it.</param>
/// <param name="Steps">The steps spent.</param>
/// <param name="FoundAt">The <see cref="System.Diagnostics.Stopwatch"/> timestamp of the find.</param>
internal readonly record struct SolverResult(int[] Members, string Solver, long Steps, long FoundAt);
