using QCStream.Runs.Results;

namespace QCStream.Benchmarks.Tables;

/// <summary>
/// One run of qcstream, and the folder of its result. <paramref name="Record"/> is null if it failed.
/// </summary>
internal sealed record Measured(Execution Process, RunRecord? Record, string Folder)
{
    public double Seconds(string stage) => Record?.Seconds[stage] ?? double.NaN;

    public string Answer => Record is { } record
        ? $"{record.Best?.Size ?? 0} / {record.UpperBound}, {record.StoppedBy}"
        : Process.Failure!;
}

/// <summary>Runs programs, and remembers each run of qcstream so that tables can share it.</summary>
internal sealed class Bench(string exe, GraphFiles files) : IDisposable
{
    /// <summary>
    /// A measurement is repeated only while it has taken less in all, which bounds the time of the tables.
    /// </summary>
    private const double RepeatSeconds = 4;

    private readonly Dictionary<(string Graph, string Options), Measured> known = [];
    private readonly Dictionary<string, Execution> stored = [];
    private readonly DirectoryInfo scratch = Directory.CreateDirectory(files.PathOf($"scratch-{Guid.NewGuid():N}"));

    public string Exe => exe;

    public GraphFiles Files => files;

    /// <summary>Of the large power-law graph. The other graphs follow it.</summary>
    public required int Vertices { get; init; }

    public required string? OwnListGraph { get; init; }

    public required string ListOptions { get; init; }

    public required DirectoryInfo? Peers { get; init; }

    public required int Repeats { get; init; }

    public required int SearchSeconds { get; init; }

    public required TimeSpan Timeout { get; init; }

    public string Large => files.PowerLaw(Vertices);

    public string Small => files.PowerLaw(Vertices / 10);

    /// <summary>The graph for <c>--top all</c>, which needs communities everywhere.</summary>
    public string ListGraph => OwnListGraph ?? files.Geometric(Vertices / 5 * 2);

    public static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public string Scratch(string name) => Path.Combine(scratch.FullName, name);

    public Measured Run(string graph, string options = "")
    {
        if (!known.TryGetValue((graph, options), out var measured))
        {
            known[(graph, options)] = measured = Median(() => RunOnce(graph, options), run => run.Process);
        }

        return measured;
    }

    public Execution Time(string program, params string[] arguments) =>
        Median(() => Execution.Of(program, arguments, Timeout), run => run);

    /// <summary>Times storing a graph, each time as a new file.</summary>
    public Execution Ingest(string graph, string stored, params string[] options) => Median(() =>
    {
        File.Delete(stored);
        return Execution.Of(exe, ["ingest", graph, "--out", stored, .. options], Timeout);
    }, run => run);

    /// <summary>The graph as a .qcg file, and what it took to make.</summary>
    public (string Path, Execution Ingest) Stored(string graph)
    {
        string path = Scratch($"{GraphFiles.NameOf(graph)}.qcg");
        return (path, stored.GetValueOrDefault(path) ?? (stored[path] = Ingest(graph, path)));
    }

    public void Dispose() => scratch.Delete(recursive: true);

    /// <summary>The repeat of median time, or the first that fails.</summary>
    private T Median<T>(Func<T> measure, Func<T, Execution> execution)
    {
        List<T> runs = [measure()];
        while (runs.Count < Repeats && execution(runs[^1]).Failure is null
            && runs.Sum(run => execution(run).Seconds) < RepeatSeconds)
        {
            runs.Add(measure());
        }

        return execution(runs[^1]).Failure is null
            ? runs.OrderBy(run => execution(run).Seconds).ElementAt(runs.Count / 2)
            : runs[^1];
    }

    private Measured RunOnce(string graph, string options)
    {
        string output = Scratch($"result-{Guid.NewGuid():N}");
        var process = Execution.Of(exe, ["run", graph, "--out", output, .. Words(options)], Timeout);
        return new Measured(process, process.Failure is null ? ResultFolder.ReadRecord(output) : null, output);
    }
}
