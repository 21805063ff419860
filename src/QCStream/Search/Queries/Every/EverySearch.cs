using System.Diagnostics;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Queries.Largest;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// Answers with a list that leaves nothing out. The search in rounds gives the list its head and proves what it can of
/// rank 1; a <see cref="WholeList"/> does the rest. No clock but the user's cuts that pass short.
/// </summary>
internal sealed class EverySearch : IDisposable
{
    private readonly SearchRequest request;
    private readonly SearchOptions options;
    private readonly CancellationTokenSource stop;
    private readonly ListState? resumed;
    private readonly long reserved;

    private EverySearch(SearchRequest request)
    {
        resumed = ListState.IsOne(request.Resume)
            ? ListState.Read(request.Resume!, request.Graph.VertexCount, request.Workspace)
            : null;

        // The bytes of a resumed list stay in memory beside it.
        long held = resumed is null ? 0 : request.Resume!.Length;
        reserved = request.Workspace.TryReserve(held) ? held : 0;

        // Earlier attempts count against the limit, and in the timeline.
        long earlier = (long)((resumed?.Seconds ?? 0) * Stopwatch.Frequency);
        (this.request, options) = (request with { ReadyAt = request.ReadyAt - earlier }, request.Options);
        stop = CancellationTokenSource.CreateLinkedTokenSource(request.Signal);
        if (options.TimeLimit is { } limit)
        {
            stop.CancelAfter(TimeSpan.FromSeconds(Math.Max(0, limit.TotalSeconds - Seconds)));
        }
    }

    private double Seconds => Stopwatch.GetElapsedTime(request.ReadyAt).TotalSeconds;

    private bool IsSmall => request.Graph.EdgeCount <= ListTuning.SmallGraphEdges;

    public static bool IsLong(SearchOptions options) => options.Top > ListTuning.LongestInRounds;

    /// <summary>A long list.</summary>
    public static SearchOutcome Run(SearchRequest request)
    {
        using var search = new EverySearch(request);
        return search.RunLong();
    }

    /// <summary>
    /// A short list, by rounds. They seed among free vertices only and prove rank 1 alone, so a list that may overlap,
    /// or that is not full, is completed by a pass.
    /// </summary>
    public static SearchOutcome RunShort(SearchRequest request)
    {
        SearchOptions options = request.Options;
        if (options.Top == 1 || SearchSchedule.IsNamedHeuristic(options))
        {
            return CommunitySearch.Run(request);
        }

        using var search = new EverySearch(request);
        TimeSpan? limit = options.TimeLimit * (options.MaxOverlap > 0 ? ListTuning.HeadShare : 1);
        SearchOutcome head = CommunitySearch.Run(request with { Options = options with { TimeLimit = limit } });
        if ((options.MaxOverlap == 0 && head.Communities.Count == options.Top) || !search.MayContinue(head))
        {
            return head;
        }

        SearchOutcome whole = search.Pass(head, head.Communities, int.MaxValue, checkpoints: false);
        (whole.Searched < 1 ? whole : head).Dispose();
        return whole.Searched < 1 ? head
            : whole with { StoppedBy = whole.StoppedBy == StopReason.Proof ? StopReason.Proof : head.StoppedBy };
    }

    public void Dispose()
    {
        stop.Dispose();
        request.Workspace.Release(reserved);
    }

    private bool MayContinue(SearchOutcome head) =>
        head.UpperBound >= options.MinSize && head.BestSize <= ListTuning.MostMembers && !stop.IsCancellationRequested
        && !(head.BestSize >= options.Target || head.Steps >= options.MaxSteps);

    private SearchOutcome RunLong()
    {
        SearchOutcome head = resumed?.Outcome ?? SearchHead();
        if (head.BestSize > ListTuning.MostMembers)
        {
            using (head)
            {
                return CommunitySearch.Run(request with { Resume = null, Hints = head.Communities, IsSeeded = false });
            }
        }

        if (!MayContinue(head))
        {
            return Unlisted(head);
        }

        // The checkpoint of an earlier release holds a long list in the state of its rounds.
        IEnumerable<Candidate> hints = head.Communities.Concat(request.Hints).Concat(request.FirstRound ?? [])
            .Concat(resumed is null && request.Resume is { } rounds ? RoundState.Read(rounds).Communities : []);
        double began = Seconds;
        int seededFrom = resumed?.NextSize ?? (request.IsSeeded ? 0 : int.MaxValue);
        SearchOutcome list = Pass(head, hints, seededFrom, checkpoints: true);
        if (list.Searched < 1 && list.Communities.MemberCount < head.Communities.MemberCount)
        {
            list.Dispose();
            return Unlisted(head);
        }

        head.Dispose();
        return list.StoppedBy == StopReason.Stall ? ProveFirst(list, Seconds - began) : list;
    }

    /// <summary>The head as the whole answer: a partial list, unless there is no community at all.</summary>
    private SearchOutcome Unlisted(SearchOutcome head)
    {
        head = head with { Searched = head.UpperBound < options.MinSize ? 1 : resumed is null ? 0 : head.Searched };
        return head with { StoppedBy = Verdict(head) };
    }

    /// <summary>On a large graph this only scouts, since the list matters more than a proof of its rank 1.</summary>
    private SearchOutcome SearchHead() => CommunitySearch.Run(request with
    {
        Options = options with
        {
            Top = IsSmall ? ListTuning.FirstRanks : 1,
            MaxSteps = IsSmall ? options.MaxSteps : 1,
            TimeLimit = null,
        },
        Hints = [.. request.Hints.Take(IsSmall ? ListTuning.FirstRanks : 1)],
        FirstRound = null,
        IsSeeded = false,
        Signal = stop.Token,
    });

    /// <summary>
    /// Rank 1 gets the proof that it has not had yet, or the time that the user allows, but for what another pass
    /// takes: a larger rank 1 must be fitted into the list.
    /// </summary>
    private SearchOutcome ProveFirst(SearchOutcome list, double passSeconds)
    {
        TimeSpan? limit = options.TimeLimit - TimeSpan.FromSeconds(passSeconds);
        if ((limit is null ? IsSmall : limit.Value.TotalSeconds <= Seconds) || list.Steps >= options.MaxSteps)
        {
            return list;
        }

        using SearchOutcome head = CommunitySearch.Run(request with
        {
            Options = options with { Top = 1, TimeLimit = limit, MaxSteps = options.MaxSteps - list.Steps },
            Hints = [.. list.Communities.Take(1)],
            FirstRound = [],
            IsSeeded = limit is null,
            Resume = null,
            Checkpoint = null,
            Stash = Stash.None,
        });
        int bound = Math.Min(list.UpperBound, head.UpperBound);
        list = list with
        {
            UpperBound = bound,
            RemainderBound = Math.Min(bound, list.RemainderBound),
            Steps = list.Steps + head.Steps,
            Timeline = [.. list.Timeline, .. head.Timeline.Where(point => point.UpperBound < list.UpperBound)
                .Select(point => point with { Size = list.BestSize })],
        };
        if (head.BestSize > list.BestSize && head.BestSize <= ListTuning.MostMembers)
        {
            SearchOutcome better = Pass(list, head.Communities.Concat(list.Communities), 0, checkpoints: false);
            (better.Searched < 1 ? better : list).Dispose();
            list = better.Searched < 1 ? list : better;
        }

        if (request.Signal.IsCancellationRequested)
        {
            request.Checkpoint?.Invoke(new ListState(list, 0, Seconds).WriteTo);
        }

        return list with { StoppedBy = head.StoppedBy == StopReason.Proof ? Verdict(list) : head.StoppedBy };
    }

    /// <summary>A new outcome. The head's stays the caller's.</summary>
    private SearchOutcome Pass(SearchOutcome head, IEnumerable<Candidate> hints, int seededFrom, bool checkpoints)
    {
        using var pass = new WholeList(
            request, head.UpperBound, (options.MaxSteps ?? long.MaxValue) - head.Steps, stop.Token)
        {
            SecondsLeft = () => (options.TimeLimit?.TotalSeconds ?? double.PositiveInfinity) - Seconds,
        };
        void Note()
        {
            if (pass.BestSize > (head.Timeline is [.., var last] ? last.Size : 0))
            {
                request.Observer.Improved(pass.BestSize, head.UpperBound);
                var point = new TimelinePoint(Seconds, pass.BestSize, head.UpperBound);
                head = head with { FoundAfter = point.Seconds, Timeline = [.. head.Timeline, point] };
            }

            // Until the head is listed again, the earlier checkpoint is the better one.
            if (checkpoints && pass.Accepted.MemberCount >= head.Communities.MemberCount)
            {
                request.Checkpoint?.Invoke(new ListState(pass.Standing(head), pass.NextSize, Seconds).WriteTo);
            }
        }

        pass.Run(hints, seededFrom, Note);
        SearchOutcome outcome = pass.Describe(head);
        StopReason reason = Verdict(outcome);
        bool finished = reason is StopReason.Proof or StopReason.Stall;
        return outcome with { StoppedBy = finished && pass.WasHurried ? StopReason.Time : reason };
    }

    private StopReason Verdict(SearchOutcome outcome) => outcome switch
    {
        _ when request.Signal.IsCancellationRequested => StopReason.Signal,
        { Searched: 1 } when outcome.UpperBound <= Math.Max(outcome.BestSize, options.MinSize - 1) => StopReason.Proof,
        _ when outcome.BestSize >= options.Target => StopReason.Target,
        _ when outcome.Steps >= options.MaxSteps => StopReason.Steps,
        { Searched: 1 } => StopReason.Stall,
        _ => StopReason.Time,
    };
}
