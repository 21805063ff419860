using System.Diagnostics;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Proofs;
using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// The list of a graph whose rows are single words, by exact search alone: each rank is the largest that the higher
/// ones leave, so the run ends as soon as the last is found.
/// </summary>
internal static class ExactList
{
    private const int MostVertices = 64;

    /// <summary>About as long as the local search would take to stall on such a graph.</summary>
    private const long MostSteps = 200_000;

    /// <summary>Targets and checkpoints belong to the rounds, and so does a named solver.</summary>
    public static bool Suits(SearchRequest request) =>
        request is { Graph.VertexCount: <= MostVertices, Resume: null }
        && request.Options is { Solver: "auto", Target: null };

    /// <summary>Null if a rank was too hard to settle.</summary>
    public static SearchOutcome? TryRun(SearchRequest request)
    {
        using var stage = request.Clock.Enter(Stage.Prove);
        var (options, model, count) = (request.Options, Model.Of(request.Options), request.Graph.VertexCount);
        var matrix = Subgraph.Induce(request.Graph, [.. Enumerable.Range(0, count)]);
        var overlap = Fraction.Of(options.MaxOverlap);
        using var search = new ExactSearch(model, request.Workspace);
        List<Candidate> listed = [];
        ulong[] claimed = [0];
        long ticks = 0, budget = Math.Min(MostSteps, options.MaxSteps ?? MostSteps) * Cost.Step;
        int bound = count;
        while (listed.Count < options.Top && bound >= options.MinSize)
        {
            ExactSearch.Answer answer = search.Solve(new ExactSearch.Question
            {
                Rows = matrix.Bits,
                Words = 1,
                Count = count,
                Low = options.MinSize,
                High = bound,
                Claimed = listed.Count > 0 ? claimed : [],
                Overlap = overlap,
            }, budget - ticks, request.Signal);
            (ticks, bound) = (ticks + answer.Ticks, answer.UpperBound);
            if (ticks >= budget || bound > Math.Max(answer.Members.Length, options.MinSize - 1))
            {
                return null;
            }

            if (bound >= options.MinSize)
            {
                // Among equals a hint goes first, which keeps a list stable overnight.
                listed.Add(request.Hints.FirstOrDefault(hint => hint.Size == bound
                        && hint.Members.Count(v => Bitset.Contains(claimed, v)) <= overlap.Floor(bound)
                        && Recheck.IsCommunity(request.Graph, model, hint.Members))
                    ?? new Candidate([.. answer.Members.ToArray().Order()], model.ExactSolver));
                Array.ForEach(listed[^1].Members, v => Bitset.Add(claimed, v));
            }
        }

        int best = listed.Count > 0 ? listed[0].Size : 0, largest = Math.Max(best, bound);
        double seconds = Stopwatch.GetElapsedTime(request.ReadyAt).TotalSeconds;
        var partitions = request.Workspace.Allocate<int>(count);
        partitions.Span.Fill(1);
        request.Observer.Improved(best, largest);
        return new SearchOutcome
        {
            Communities = CommunityList.Of(listed, request.Workspace),
            UpperBound = largest,
            RemainderBound = bound,
            StoppedBy = StopReason.Proof,
            FoundAfter = seconds,
            Steps = 1 + (ticks / Cost.Step),
            Rounds = 1,
            Floor = Math.Max(options.MinSize, bound),
            CoreVertices = count,
            KernelVertices = count,
            KernelEdges = matrix.EdgeCount,
            Partitions = partitions,
            PartitionCount = 1,
            Timeline = [new TimelinePoint(seconds, best, largest)],
        };
    }
}
