using System.Diagnostics;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Solvers.State;

/// <summary>One task in progress: its state, its random numbers, its budget and the best community so far.</summary>
internal sealed class SearchRun
{
    public Rng Rng;

    private readonly VertexSet scratch = new();
    private SearchTask task;
    private long lastStep;
    private long foundAt;
    private string foundBy = "";

    public SearchState State { get; } = new();

    public int Variant => task.Variant;

    /// <summary>The steps that the task has even if it finds nothing.</summary>
    public long Budget => Math.Min(task.MaxSteps, task.Patience);

    /// <summary>The name that a community found now is credited to.</summary>
    public string Method { get; set; } = "";

    public long Steps { get; private set; }

    public VertexSet Best { get; } = new();

    public int BestSize { get; private set; }

    /// <summary>The best community since <see cref="BeginRound"/>: the papers' local best.</summary>
    public VertexSet RoundBest { get; } = new();

    public int RoundBestSize { get; private set; }

    /// <summary>The least size still of interest.</summary>
    public int NextSize => Math.Max(BestSize, State.Pinned) + 1;

    public bool Done => Steps >= lastStep || task.Stop.IsCancellationRequested;

    /// <summary>Takes up a task, and leaves in the state the community that peeling makes of its start.</summary>
    public void Begin(in SearchTask next, string method)
    {
        (task, Method, foundBy, Rng) = (next, method, method, new Rng(next.Seed));
        (Steps, BestSize, RoundBestSize, foundAt) = (0, 0, 0, Stopwatch.GetTimestamp());
        lastStep = task.Graph.Count < Math.Max(2, task.Pinned + 1) ? 0 : Budget;
        State.Reset(task.Graph, task.Model, task.Pinned);
        Best.Clear(task.Graph.Words);
        foreach (int v in task.Start)
        {
            if (!State.Inside.Contains(v))
            {
                State.Add(v);
            }
        }

        Peel();
    }

    public void BeginRound()
    {
        RoundBestSize = 0;
        RoundBest.Clear(task.Graph.Words);
    }

    /// <summary>Counts a move, or work worth so many steps. Once the search is over it returns false instead.</summary>
    public bool Step(int cost = 1)
    {
        if (Done)
        {
            return false;
        }

        Steps = Math.Min(Steps + cost, lastStep);
        return true;
    }

    /// <summary>Ends the search: nothing larger exists.</summary>
    public void Finish() => lastStep = 0;

    /// <summary>Keeps the current set if it is a community and the largest of this round, and says so.</summary>
    public bool Offer()
    {
        if (State.Size <= RoundBestSize || !State.Qualifies || State.FindStrays())
        {
            return false;
        }

        RoundBestSize = State.Size;
        RoundBest.Assign(State.Inside);
        if (State.Size > BestSize)
        {
            (BestSize, foundBy, foundAt) = (State.Size, Method, Stopwatch.GetTimestamp());
            Best.Assign(State.Inside);
            bool enough = BestSize >= Math.Max(2, Math.Min(task.Target, task.Graph.Count));
            lastStep = enough ? 0 : Steps + Math.Min(task.Patience, task.MaxSteps - Steps);
            task.Improved?.Invoke(Result());
        }

        return true;
    }

    /// <summary>
    /// Removes members of least inner degree, and stray components, until a community is left or pinned members
    /// forbid it.
    /// </summary>
    public void Peel()
    {
        while (true)
        {
            if (!State.Qualifies && State.Size > State.Pinned)
            {
                State.Inner.Lowest(State.Removable, scratch);
                State.Remove(scratch.Pick(ref Rng));
            }
            else if (!DropStrays())
            {
                Offer();
                return;
            }
        }
    }

    /// <summary>Drops the stray components, if the model asks for one. True if that removed any.</summary>
    public bool DropStrays()
    {
        if (!State.FindStrays() || State.Strays.IsEmpty)
        {
            return false;
        }

        foreach (int v in State.Strays)
        {
            State.Remove(v);
        }

        return true;
    }

    public SolverResult Result() => new(BestSize < 2 ? [] : Bitset.ToArray(Best), foundBy, Steps, foundAt);
}
