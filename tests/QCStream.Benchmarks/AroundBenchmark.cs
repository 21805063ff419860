using System.CommandLine;
using System.Text.Json;
using QCStream.Benchmarks.Tables;
using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Runtime;
using static QCStream.Benchmarks.Tables.Markdown;

namespace QCStream.Benchmarks;

/// <summary>Times whole processes of <c>qcstream around</c> on stored graphs whose pages are in the cache.</summary>
internal sealed class AroundBenchmark(string exe, string[] flags, int questions)
{
    private const int Processes = 31;

    /// <summary>Most vertices of a real network have so few neighbours that a question about them is no work.</summary>
    private const int LeastDegree = 10;

    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(10);

    public static int Run(string[] args)
    {
        var exe = new Option<FileInfo>("--exe") { Description = "A published qcstream.", Required = true };
        var graphs = new Argument<FileInfo[]>("GRAPH.qcg") { Arity = ArgumentArity.OneOrMore };
        var flags = new Option<string>("--flags") { Description = "Further options of around, in one argument." };
        var questions = new Option<int>("--questions")
        {
            Description = "How many random vertices --each asks about.",
            DefaultValueFactory = _ => 20_000,
        };
        var command = new RootCommand("Measures questions about single vertices.")
        {
            exe.AcceptExistingOnly(), graphs.AcceptExistingOnly(), flags, questions,
        };
        command.SetAction(parsed =>
        {
            var benchmark = new AroundBenchmark(parsed.GetRequiredValue(exe).FullName,
                parsed.GetValue(flags)?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [],
                parsed.GetValue(questions));
            Table("Around a vertex", "Graph", "Edges", $"Degree {LeastDegree} or more: median ms", "Slowest ms",
                "Largest degree", "Its size and bound", "Seconds", "Memory", "Questions a second", "Proved");
            Array.ForEach(parsed.GetRequiredValue(graphs), graph => benchmark.Measure(graph.FullName));
        });
        return command.Parse(args).Invoke();
    }

    private void Measure(string path)
    {
        using var workspace = new Workspace();
        using StoredGraph graph = GraphLoader.Load([path], new ReadOptions(), workspace, RunObserver.Silent, default);
        int[] shuffled = [.. Enumerable.Range(0, graph.Csr.VertexCount)];
        int hub = shuffled.MaxBy(graph.Csr.Degree), least = Math.Min(LeastDegree, graph.Csr.Degree(hub));
        new Random(1).Shuffle(shuffled);

        Execution Ask(int vertex) => Around(path, $"--vertex={graph.Ids.Text(vertex)}");
        double[] seconds =
            [.. shuffled.Where(v => graph.Csr.Degree(v) >= least).Take(Processes).Select(v => Ask(v).Seconds).Order()];
        Execution atHub = Ask(hub);
        JsonElement answer = JsonDocument.Parse(atHub.Output).RootElement, best = answer.GetProperty("best");
        string size = best.ValueKind == JsonValueKind.Null ? "none" : $"{best.GetProperty("size")}";

        string folder = Directory.CreateTempSubdirectory("qcstream-around-").FullName;
        string ids = Path.Combine(folder, "ids");
        File.WriteAllLines(ids, shuffled.Take(questions).Select(graph.Ids.Text));
        Execution each = Around(path, "--each", ids, "--out", Path.Combine(folder, "out"));
        Directory.Delete(folder, recursive: true);
        JsonElement record = JsonDocument.Parse(each.Output).RootElement;
        double rows = record.GetProperty("rows").GetDouble();

        Row(Path.GetFileName(path), $"{graph.Csr.EdgeCount:N0}",
            Figure(1000 * seconds[seconds.Length / 2], "0"), Figure(1000 * seconds[^1], "0"),
            $"{graph.Csr.Degree(hub):N0}", $"{size} of {answer.GetProperty("upper_bound")}",
            Figure(atHub.Seconds), atHub.Memory,
            Figure(rows / each.Seconds, "N0"), Figure(100 * record.GetProperty("proved").GetDouble() / rows) + "%");
    }

    private Execution Around(string path, params string[] question)
    {
        var execution = Execution.Of(exe, ["around", path, .. question, .. flags, "--json"], Timeout);
        return execution.Failure is null ? execution : throw new InvalidOperationException(execution.Failure);
    }
}
