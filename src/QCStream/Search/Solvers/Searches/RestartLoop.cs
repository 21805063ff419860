using QCStream.Search.Solvers.Initializers;
using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Searches;

/// <summary>A policy of moves on the shared state.</summary>
internal interface ILocalSearch
{
    /// <summary>Whether pruning by cores between rounds is a step of the published method.</summary>
    bool PrunesByCores => false;

    /// <summary>Forgets the previous task.</summary>
    void Begin()
    {
    }

    /// <summary>Searches from the state's set until it stalls, and offers the run what it finds.</summary>
    void Improve();
}

/// <summary>
/// Construct, search, repeat: Algorithm 1 of both the NuQClq and the group-driven initialization papers.
/// The task's start, if it has one, replaces the first construction. Where members need a least degree, vertices
/// that cannot be in a larger community are deleted between rounds, and the search ends when too few are left.
/// A task that asks for the published method gets this only if the paper has it.
/// </summary>
internal sealed class RestartLoop(string name, SearchRun run, IInitializer initializer, ILocalSearch search) : ISolver
{
    public SolverResult Search(in SearchTask task)
    {
        run.Begin(task, name);
        initializer.Begin();
        search.Begin();
        bool prunes = task.Model.BoundsDegree && (!task.AsPublished || search.PrunesByCores);
        for (int prunedFor = 0; run.Step();)
        {
            run.BeginRound();
            if (run.State.Size == task.Pinned)
            {
                initializer.Construct();
            }

            run.Offer();
            search.Improve();
            if (run.Done)
            {
                break;
            }

            initializer.Learn();
            run.State.Clear();
            if (prunes && prunedFor < run.NextSize)
            {
                prunedFor = run.NextSize;
                if (run.State.Prune(prunedFor) < prunedFor)
                {
                    run.Finish();
                }
            }
        }

        return run.Result();
    }
}
