using System.Diagnostics;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Queries.Largest;

namespace QCStream.Search.Queries.Papers;

/// <summary>The limits, timeline and outcome of a paper's method that runs by itself, outside the rounds.</summary>
internal sealed class PaperRun
{
    private const double DefaultSeconds = 60;

    /// <summary>What a timer can be set to.</summary>
    private const double LeastSeconds = 0.01, MostSeconds = 40 * 86400;

    /// <summary>A construction gains with every step; gains closer than this are one point of the timeline.</summary>
    private const double TimelineGrain = 0.001;

    private readonly SearchRequest request;
    private readonly RoundState state;

    public PaperRun(SearchRequest request, RoundState state)
    {
        (this.request, this.state) = (request, state);
        ReadyAt = request.ReadyAt - (long)(state.Seconds * Stopwatch.Frequency);
    }

    /// <summary>When the graph would have been ready had the run never been interrupted.</summary>
    public long ReadyAt { get; }

    public long StepsLeft => (request.Options.MaxSteps ?? long.MaxValue) - state.Steps;

    public double SecondsLeft => (request.Options.TimeLimit?.TotalSeconds ?? DefaultSeconds) - Seconds;

    private double Seconds => Stopwatch.GetElapsedTime(ReadyAt).TotalSeconds;

    /// <summary>Ends on a signal, or after one of so many equal parts of the time that is left.</summary>
    public CancellationTokenSource StopAfterOneOf(int parts)
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(request.Signal);
        stop.CancelAfter(TimeSpan.FromSeconds(Math.Clamp(SecondsLeft / parts, LeastSeconds, MostSeconds)));
        return stop;
    }

    public void Count(Stage stage, long steps)
    {
        state.Steps += steps;
        Telemetry.Steps.Add(steps);
        request.Observer.Progress(stage, state.Steps, request.Options.MaxSteps ?? 0);
    }

    /// <summary>Adds a point to the timeline if the best size or the bound has changed.</summary>
    public void Note(int best, int bound)
    {
        TimelinePoint last = state.Timeline.LastOrDefault(), now = new(Seconds, best, bound);
        if (best == last.Size && bound == last.UpperBound)
        {
            return;
        }

        if (state.Timeline is [.., var earlier, _] && now.Seconds - earlier.Seconds < TimelineGrain)
        {
            state.Timeline.RemoveAt(state.Timeline.Count - 1);
        }

        state.FoundAfter = best > last.Size ? now.Seconds : state.FoundAfter;
        state.Timeline.Add(now);
        Telemetry.BestSize.Record(best);
        Telemetry.UpperBound.Record(bound);
        request.Observer.Improved(best, bound);
    }

    public byte[] Save(IEnumerable<Candidate> communities)
    {
        (state.Communities, state.Seconds) = ([.. communities], Seconds);
        return state.ToBytes();
    }

    /// <param name="top">Largest first.</param>
    /// <param name="searched">The vertices that the method saw, ascending, and the edges among them.</param>
    public SearchOutcome Outcome(Candidate[] top, int bound, StopReason reason, (int[] Vertices, long Edges) searched)
    {
        var model = Model.Of(request.Options);
        if (top.Any(found => found.Size > bound || !Recheck.IsCommunity(request.Graph, model, found.Members)))
        {
            throw new InvalidOperationException(
                "A community failed its recheck, so no result is given. This is a bug in QCStream.");
        }

        var map = new KernelMap(searched.Vertices, new int[searched.Vertices.Length], 1, searched.Edges).Including(top);
        int floor = top.Length < request.Options.Top ? request.Options.MinSize : top[^1].Size;
        int core = request.Cores.SizeOf(model.HeartDegree(floor));
        return new SearchOutcome
        {
            Communities = CommunityList.Of(top, request.Workspace),
            UpperBound = bound,
            RemainderBound = bound,
            StoppedBy = reason,
            FoundAfter = state.FoundAfter,
            Steps = state.Steps,
            Rounds = state.Round,
            Floor = floor,
            CoreVertices = Math.Max(core, map.Vertices.Length),
            KernelVertices = map.Vertices.Length,
            KernelEdges = map.Edges,
            Partitions = map.ByVertex(request.Graph.VertexCount, request.Workspace),
            PartitionCount = map.GroupCount,
            Timeline = state.Timeline,
        };
    }
}
