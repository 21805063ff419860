using QCStream.Runs.Results;

namespace QCStream.Benchmarks.Tables;

/// <summary>One run of qcstream. <paramref name="Record"/> is null if it failed or was stopped.</summary>
internal sealed record Measured(Execution Process, RunRecord? Record, string Planted, long Members)
{
    public double Seconds(string stage) => Record?.Seconds[stage] ?? double.NaN;

    /// <summary>Wall time of the whole process, or NaN if it gave no result.</summary>
    public double Wall => Record is null ? double.NaN : Process.Seconds;

    public string Answer => Record is { } record
        ? $"{record.Best?.Size ?? 0} / {record.UpperBound}, {record.StoppedBy}"
        : Process.Failure!;
}

/// <summary>Runs qcstream, and remembers each measurement so that tables can share it.</summary>
internal sealed class Bench(string exe, GraphFiles graphs)
{
    private readonly Dictionary<(string Graph, string Options), Measured> known = [];

    public GraphFiles Graphs => graphs;

    public required int[] Sizes { get; init; }

    public required string? OwnGraph { get; init; }

    public required string[] Variants { get; init; }

    public required string[] Peers { get; init; }

    public required int Repeats { get; init; }

    public required int TimeLimit { get; init; }

    public required TimeSpan Timeout { get; init; }

    public string LastGraph => OwnGraph ?? graphs.PowerLaw(Sizes[^1]);

    public string[] AllGraphs => [.. Sizes[..^1].Select(graphs.PowerLaw), LastGraph];

    public Measured Run(string graph, string options = "")
    {
        if (!known.TryGetValue((graph, options), out var measured))
        {
            known[(graph, options)] = measured = Median(() => RunOnce(graph, options), run => run.Process);
        }

        return measured;
    }

    /// <summary>The repeat of median time, or the first that fails.</summary>
    public T Median<T>(Func<T> measure, Func<T, Execution> execution)
    {
        var runs = new List<T>();
        do
        {
            runs.Add(measure());
        }
        while (runs.Count < Repeats && execution(runs[^1]).Failure is null);
        return execution(runs[^1]).Failure is null
            ? runs.OrderBy(run => execution(run).Seconds).ElementAt(runs.Count / 2)
            : runs[^1];
    }

    /// <summary>A planted group is found when one community holds nine tenths of it.</summary>
    private static string CountPlanted(string truth, IReadOnlyList<CommunityRow> communities)
    {
        if (!File.Exists(truth))
        {
            return "";
        }

        var ranks = communities.SelectMany(row => row.Members.Select(member => (member, row.Rank)))
            .ToLookup(entry => entry.member, entry => entry.Rank);
        string[][] groups = [.. File.ReadLines(truth).Select(line => line.Split(' '))];
        int found = groups.Count(group => group.SelectMany(member => ranks[member]).CountBy(rank => rank)
            .Any(held => 10 * held.Value >= 9 * group.Length));
        return $"{found} of {groups.Length}";
    }

    private Measured RunOnce(string graph, string options)
    {
        string output = graphs.PathOf($"result-{Guid.NewGuid():N}");
        var process = Execution.Of(exe,
            ["run", graph, "--out", output, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)], Timeout);
        if (process.Failure is not null)
        {
            return new Measured(process, null, "", 0);
        }

        var communities = ResultFolder.ReadCommunities(output).ToList();
        var measured = new Measured(process, ResultFolder.ReadRecord(output),
            CountPlanted(GraphFiles.TruthOf(graph), communities), communities.Sum(row => (long)row.Size));
        Directory.Delete(output, recursive: true);
        return measured;
    }
}
