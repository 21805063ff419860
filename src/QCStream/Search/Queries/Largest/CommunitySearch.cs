using System.Diagnostics;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Merging;
using QCStream.Search.Proofs;

namespace QCStream.Search.Queries.Largest;

/// <summary>
/// Runs the search in rounds: seed, reduce, partition, solve, merge, prove. A round depends only on the merged
/// result of earlier ones and on budgets in steps, so the tables are the same on any number of threads.
/// </summary>
internal sealed class CommunitySearch : IDisposable
{
    /// <summary>The steps that each item gets when the limit has passed before anything was found.</summary>
    private const int LateSteps = 1000;

    /// <summary>What the first round counts towards a stall beyond its steps. It doubles, so many times.</summary>
    private const long RoundEffort = 1000;
    private const int MaxDoublings = 20;

    /// <summary>Any gain in so many first ranks is progress; below them, only this factor in all members.</summary>
    private const int WatchedRanks = 10;
    private const double MarkedGain = 1.002;

    /// <summary>What a timer can be set to.</summary>
    private const double LeastSeconds = 0.01, MostSeconds = 40 * 86400;

    /// <summary>The share of the first pass that seeding counts for.</summary>
    private const double SeedingShare = 0.5;

    /// <summary>Counted from the end of the first pass.</summary>
    private static readonly TimeSpan DefaultLimit = TimeSpan.FromSeconds(60);

    /// <summary>How long a merge may still extend communities after a stop.</summary>
    private static readonly TimeSpan MergeGrace = TimeSpan.FromSeconds(0.25);

    private readonly SearchRequest request;
    private readonly SearchOptions options;
    private readonly Model model;
    private readonly SearchSchedule schedule;
    private readonly RoundState state;
    private readonly Ranking ranking;
    private readonly RoundPlanner planner;
    private readonly SolveStage solve;
    private readonly Prover prover;
    private readonly ProofBudget proofBudget;
    private readonly CancellationTokenSource stop;
    private readonly CancellationTokenSource hurry = new();
    private readonly double earlierSeconds;
    private bool nothingToSearch;

    // The share of the first pass that is done: of the first round that seeds and solves the whole graph.
    private double searched;

    private CommunitySearch(SearchRequest request)
    {
        (this.request, options, model) = (request, request.Options, Model.Of(request.Options));
        state = request.Resume is { } saved ? RoundState.Read(saved) : new RoundState();
        (earlierSeconds, nothingToSearch) = (state.Seconds, request.IsSeeded);
        schedule = new SearchSchedule(request.Graph, options);
        ranking = new Ranking(request.Graph, model, options, request.Workspace, schedule.UsesReserve);
        planner = new RoundPlanner(request, schedule, ranking);
        solve = new SolveStage(options, request.Workspace);
        prover = new Prover(request.Graph, request.Cores, model, request.Workspace);
        proofBudget = new ProofBudget(Prover.Simplest(model).Kind, request.Graph.EdgeCount,
            schedule.IsOneGroup, schedule.Scouts, options.Target is not null);
        stop = CancellationTokenSource.CreateLinkedTokenSource(request.Signal);
        stop.Token.Register(() => hurry.CancelAfter(MergeGrace));
        if (options.TimeLimit is { } limit)
        {
            double left = limit.TotalSeconds - Seconds(Stopwatch.GetTimestamp());
            stop.CancelAfter(TimeSpan.FromSeconds(Math.Clamp(left, LeastSeconds, MostSeconds)));
        }
    }

    private bool IsProved => prover.UpperBound <= Math.Max(ranking.BestSize, options.MinSize - 1);

    private long StepsLeft => (options.MaxSteps ?? long.MaxValue) - state.Steps;

    private bool Searches =>
        !nothingToSearch && (options.TimeLimit is not null || state.IdleSteps < schedule.StallSteps);

    private bool Proves => !IsProved && !prover.Exhausted && !SearchSchedule.IsNamedHeuristic(options)
        && (options.TimeLimit is not null || state.IdleProofSteps < prover.Patience(schedule.Scouts));

    public static SearchOutcome Run(SearchRequest request)
    {
        using var search = new CommunitySearch(request);
        return search.RunRounds();
    }

    /// <summary>A cluster's first round, with a large budget, as at least two items for each shard.</summary>
    public static IEnumerable<WorkItem> Plan(SearchRequest request, int shards)
    {
        using var search = new CommunitySearch(request);
        List<int[]> seeds = search.Seed(scouting: false, request.Signal);
        foreach (var build in search.planner.Items(seeds, SearchSchedule.ClusterLevel, 2 * shards, request.Signal))
        {
            yield return build();
        }
    }

    public void Dispose()
    {
        stop.Dispose();
        hurry.Dispose();
        FreeMemory();
    }

    private void FreeMemory()
    {
        prover.Dispose();
        planner.Dispose();
        ranking.Dispose();
    }

    private SearchOutcome RunRounds()
    {
        if (state.Proof.Length > 0)
        {
            prover.Restore(state.Proof);
        }

        state.Round = Math.Max(state.Round, request.FirstRound is null ? 0 : 1);
        Merge([.. state.Communities, .. request.Hints, .. request.FirstRound ?? []]);
        if (request.FirstRound is not null || state.Round > (schedule.Scouts ? 1 : 0))
        {
            EndFirstPass();
        }

        StopReason? reason;
        while ((reason = Verdict()) is null)
        {
            using var activity = Telemetry.Source.StartActivity("round")?.SetTag("qcstream.round", state.Round);
            long spent = Searches ? SearchRound() : 0;
            if (Proves && Verdict() is null)
            {
                Prove(spent);
            }

            state.Round += stop.IsCancellationRequested ? 0 : 1;
            request.Save(Save);
        }

        if (reason == StopReason.Signal)
        {
            request.Save(Save);
        }

        return Outcome(reason.Value);
    }

    private StopReason? Verdict() =>
        request.Signal.IsCancellationRequested ? StopReason.Signal
        : prover.UpperBound <= ranking.Floor || (IsProved && IsComplete()) ? StopReason.Proof
        : ranking.BestSize >= options.Target ? StopReason.Target
        : StepsLeft <= 0 ? StopReason.Steps
        : stop.IsCancellationRequested && (ranking.BestSize > 0 || state.Steps > 0) ? StopReason.Time
        : Searches || Proves ? null
        : IsProved ? StopReason.Proof : StopReason.Stall;

    /// <summary>Whether a list shorter than the top has all ranks at the bound, and no room for another.</summary>
    private bool IsComplete()
    {
        int heart = model.HeartDegree(options.MinSize), size = ranking.BestSize;
        return options.MaxOverlap == 0 && ranking.Top.All(found => found.Size == size)
            && request.Cores.SizeOf(heart) - heart
                <= ranking.Top.Sum(found => found.Members.Count(v => request.Cores.Core[v] >= heart));
    }

    /// <summary>One round of local search. Returns its steps.</summary>
    private long SearchRound()
    {
        int[] before = [.. ranking.Top.Select(found => found.Size)];
        bool scouting = state.Round == 0 && schedule.Scouts;
        List<int[]> seeds = Seed(scouting, stop.Token);
        bool first = searched < 1 && !scouting;
        searched = first && !stop.IsCancellationRequested ? SeedingShare : searched;
        if (Verdict() is not null)
        {
            return 0;
        }

        // Even a limit that has already passed gets a short search, so that there is something to report.
        bool late = stop.IsCancellationRequested;
        CancellationToken until = late ? request.Signal : stop.Token;
        var items = planner.Items(seeds, state.Round, 1, until);
        long each = Math.Clamp(StepsLeft / Math.Max(1, items.Count), 1, late ? LateSteps : long.MaxValue);
        int begun = 0;
        Harvest harvest;
        using (request.Clock.Enter(Stage.Solve))
        {
            Count(Stage.Solve, 0);
            var taken = items.Take((int)Math.Min(items.Count, StepsLeft)).Select(Func<WorkItem> (build) => () =>
            {
                Interlocked.Increment(ref begun);
                return build();
            });
            harvest = solve.Run(taken, each, Goal(), until);
        }

        bool cut = stop.IsCancellationRequested || harvest.Steps >= StepsLeft
            || harvest.Finds.Any(find => find.Members.Length >= Goal());
        if (first && !cut)
        {
            EndFirstPass();
        }
        else if (first && !late)
        {
            searched += (1 - SeedingShare) * begun / (items.Count + 1);
        }

        Merge(harvest.Found, harvest);
        Count(Stage.Solve, Math.Max(1, harvest.Steps));
        nothingToSearch = items.Count == 0 && !scouting;

        // Solvers return at once where nothing larger can exist, so each round also counts for itself.
        long effort = harvest.Steps + planner.Effort + (RoundEffort << Math.Min(state.Round, MaxDoublings));
        state.IdleSteps = IsProgress(before) ? 0 : state.IdleSteps + effort;
        return harvest.Steps;
    }

    private void EndFirstPass()
    {
        searched = 1;
        if (options.TimeLimit is null)
        {
            stop.CancelAfter(DefaultLimit);
        }
    }

    private int Goal() => Math.Max(options.MinSize, options.Target ?? int.MaxValue);

    private List<int[]> Seed(bool scouting, CancellationToken until)
    {
        List<int[]> seeds = planner.Seeds(state.Round, scouting, until);
        if (!SearchSchedule.IsNamedHeuristic(options))
        {
            Merge([.. seeds.Select(seed => new Candidate(seed, Candidate.Seed))]);
        }

        return seeds;
    }

    /// <summary>A gain at the top, or a marked one at any rank. A long tail always gains a little.</summary>
    private bool IsProgress(int[] before)
    {
        int[] after = [.. ranking.Top.Select(found => found.Size)];
        int changed = after.AsSpan().CommonPrefixLength(before);
        return changed < after.Length
            && (changed < WatchedRanks || after.Sum(size => (long)size) > MarkedGain * before.Sum(size => (long)size));
    }

    private void Prove(long searchSteps)
    {
        bool stalled = state.IdleSteps >= schedule.StallSteps;
        long budget = Math.Min(StepsLeft, proofBudget.For(state.Round, searchSteps, ranking.BestSize, stalled));
        long patience =
            options.TimeLimit is null ? prover.Patience(schedule.Scouts) - state.IdleProofSteps : long.MaxValue;
        budget = Math.Min(budget, patience);
        if (budget <= 0)
        {
            return;
        }

        var (bound, steps, uncertain) = (prover.UpperBound, prover.Steps, prover.UncertainSteps);
        Candidate? better;
        using (request.Clock.Enter(Stage.Prove))
        {
            Count(Stage.Prove, 0);
            better = prover.Advance(Math.Max(ranking.BestSize, options.MinSize - 1), budget, stop.Token,
                options.MaxSteps is null ? patience : null);
        }

        Count(Stage.Prove, Math.Max(1, prover.Steps - steps));
        state.IdleProofSteps = prover.UpperBound < bound ? 0
            : state.IdleProofSteps + Math.Max(1, prover.UncertainSteps - uncertain);
        if (better is not null)
        {
            (state.IdleSteps, nothingToSearch) = (0, false);
        }

        Merge(better is null ? [] : [better]);
    }

    private void Merge(IReadOnlyList<Candidate> found, Harvest? harvest = null)
    {
        using (request.Clock.Enter(Stage.Merge))
        {
            ranking.Merge(found, hurry.Token);
        }

        var (best, bound, now) = (ranking.BestSize, prover.UpperBound, Stopwatch.GetTimestamp());
        TimelinePoint last = state.Timeline.LastOrDefault();
        if (best > last.Size)
        {
            var finds = harvest?.Finds.Where(find => find.Members.Length >= best) ?? [];
            state.FoundAfter = Seconds(finds.Select(find => find.FoundAt).Append(now).Min());
            state.IdleProofSteps = 0;
        }

        if (best != last.Size || bound != last.UpperBound)
        {
            state.Timeline.Add(new TimelinePoint(best > last.Size ? state.FoundAfter : Seconds(now), best, bound));
            Telemetry.BestSize.Record(best);
            Telemetry.UpperBound.Record(bound);
            request.Observer.Improved(best, bound);
        }
    }

    private void Count(Stage stage, long steps)
    {
        state.Steps += steps;
        Telemetry.Steps.Add(steps);
        request.Observer.Progress(stage, state.Steps, options.MaxSteps ?? 0);
    }

    private double Seconds(long timestamp) =>
        earlierSeconds + Stopwatch.GetElapsedTime(request.ReadyAt, timestamp).TotalSeconds;

    private byte[] Save()
    {
        (state.Communities, state.Proof) = ([.. ranking.All], prover.Save());
        state.Seconds = Seconds(Stopwatch.GetTimestamp());
        return state.ToBytes();
    }

    private SearchOutcome Outcome(StopReason reason)
    {
        using var stage = request.Clock.Enter(Stage.Merge);
        Candidate[] top = [.. ranking.Top];
        var list = CommunityList.Of(top, request.Workspace);
        Recheck.Require(request.Graph, model, list, prover.UpperBound, request.Workspace.Pool);
        KernelMap map = planner.Map.Including(top);

        // The array of partitions then gets pages that were just in use, instead of fresh ones on top of them.
        FreeMemory();
        return new SearchOutcome
        {
            Communities = list,
            UpperBound = prover.UpperBound,
            RemainderBound = prover.UpperBound,
            Searched = reason is StopReason.Proof or StopReason.Stall ? 1 : searched,
            StoppedBy = reason,
            FoundAfter = state.FoundAfter,
            Steps = state.Steps,
            Rounds = state.Round,
            Floor = Math.Max(options.MinSize, ranking.Floor),
            CoreVertices = request.Cores.SizeOf(model.HeartDegree(Math.Max(options.MinSize, ranking.Floor))),
            KernelVertices = map.Vertices.Length,
            KernelEdges = map.Edges,
            Partitions = map.ByVertex(request.Graph.VertexCount, request.Workspace),
            PartitionCount = map.GroupCount,
            Timeline = state.Timeline,
        };
    }
}
