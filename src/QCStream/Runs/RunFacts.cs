using System.Diagnostics;
using QCStream.Runs.Options;
using QCStream.Runs.Results;
using QCStream.Runtime;

namespace QCStream.Runs;

/// <summary>Times a run from its start, and puts its figures into the shape of run.json.</summary>
internal sealed class RunFacts(RunSettings settings)
{
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly DateTime startedAt = DateTime.UtcNow;
    private double readyAfter;

    public static string Version { get; } = typeof(RunFacts).Assembly.GetName().Version!.ToString(3);

    public RunSettings Settings => settings;

    public StageClock Clock { get; } = new();

    private double Elapsed => Stopwatch.GetElapsedTime(start).TotalSeconds;

    public RunRecord RecordOf(ResultDraft draft)
    {
        var (graph, outcome, options) = (draft.Graph, draft.Outcome, settings.Search);
        return new RunRecord
        {
            FormatVersion = RunRecord.CurrentFormat,
            Version = Version,
            Status = outcome.StoppedBy == StopReason.Signal ? RunRecord.Interrupted : RunRecord.Complete,
            StoppedBy = RunRecord.NameOf(outcome.StoppedBy),
            StartedAt = startedAt.AddTicks(-(startedAt.Ticks % TimeSpan.TicksPerSecond)),
            Inputs = settings.Inputs,
            Graph = new GraphRecord(graph.Csr.VertexCount, graph.Csr.EdgeCount, draft.Cores.Degeneracy, graph.SelfLoops,
                graph.Duplicates, GraphRecord.IdTypeOf(graph), graph.Fingerprint),
            Model = ModelRecord.Of(options),
            Communities = draft.Communities.Count,
            CoveredVertices = options.MaxOverlap == 0
                ? (int)outcome.Communities.MemberCount
                : CommunityFigures.Covered(outcome.Communities, graph.Csr.VertexCount, draft.Workspace),
            OptimalRanks = draft.Communities.OptimalRanks,
            UpperBound = outcome.UpperBound,
            RemainderBound = outcome.RemainderBound,

            // Rounded down, so that only a whole pass reads as 1.
            Searched = Math.Floor(outcome.Searched * 1e4) / 1e4,
            Iterations = outcome.Iterations?.Select(round => new IterationRecord(round.K, round.Size)).ToList(),
            Families = options.NoFamilies
                ? null
                : new((int)draft.Families.Families.Count, draft.Families.Links.Count, options.FamilyDensity),
            Bipartite = outcome is { Communities.Count: 0, Searched: >= 1 } && graph.Csr.EdgeCount > 0
                ? Bipartition.Exists(graph.Csr, draft.Workspace)
                : null,
            Best = draft.Communities is [var best, ..]
                ? new BestRecord(best.Size, best.Size == outcome.UpperBound, Rounded(outcome.FoundAfter), best.Members)
                : null,
            Seconds = Seconds(),
            Steps = outcome.Steps,
            Rounds = outcome.Rounds,
            Funnel = new FunnelRecord(outcome.Floor, outcome.CoreVertices, outcome.KernelVertices,
                outcome.KernelEdges, outcome.PartitionCount),
            Timeline =
                [.. outcome.Timeline.Select(at => new TimelineRecord(Rounded(at.Seconds), at.Size, at.UpperBound))],
            Options = RunOptions.Recorded(settings),
            Checksums = ResultFolder.Files.Where(draft.Checksums.ContainsKey)
                .ToDictionary(name => name, name => draft.Checksums[name]),
        };
    }

    /// <summary>All time up to here counts as ingest, opening the folder included.</summary>
    public void GraphIsReady() => readyAfter = Elapsed;

    /// <summary>The stages add up: what lies between them, such as checkpoints, counts as merging.</summary>
    public Dictionary<string, double> Seconds()
    {
        double total = Elapsed;
        double[] stages = Array.ConvertAll(Enum.GetValues<Stage>(), stage => Clock[stage]);
        stages[(int)Stage.Ingest] = readyAfter;
        stages[(int)Stage.Merge] += Math.Max(0, total - stages.Sum());
        var seconds = stages.Index().ToDictionary(at => StageClock.NameOf((Stage)at.Index), at => Rounded(at.Item));
        seconds["search"] = Rounded(stages[(int)Stage.Seed..(int)Stage.Write].Sum());
        seconds["total"] = Rounded(total);
        return seconds;
    }

    private static double Rounded(double seconds) => Math.Round(seconds, 6);
}
