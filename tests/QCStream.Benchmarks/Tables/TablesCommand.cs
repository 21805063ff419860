using System.CommandLine;
using System.Globalization;

namespace QCStream.Benchmarks.Tables;

/// <summary>Prints the Markdown tables of docs/performance.md; its progress goes to standard error.</summary>
internal static class TablesCommand
{
    private static readonly Dictionary<string, Action<Bench>> Tables = new()
    {
        ["stages"] = PipelineTables.Stages,
        ["threads"] = PipelineTables.Threads,
        ["predicted"] = PipelineTables.Predicted,
        ["ingest"] = IngestTable.Print,
        ["ablation"] = AblationTable.Print,
        ["list"] = ListTables.Uses,
        ["night"] = NightTable.Print,
        ["heavy-core"] = HeavyCoreTable.Print,
        ["cluster"] = ListTables.Cluster,
        ["around"] = Around,
        ["peers"] = PeerTable.Print,
    };

    public static int Run(string[] args)
    {
        var exe = new Option<FileInfo>("--exe") { Description = "A published qcstream.", Required = true };
        var tables = With<string[]>("--tables", "The tables to print.", [.. Tables.Keys]);
        tables.AcceptOnlyFromAmong([.. Tables.Keys]).AllowMultipleArgumentsPerToken = true;
        var vertices = With("--vertices", "Of the large power-law graph. The other large graphs follow it.", "1e7");
        var listGraph = new Option<FileInfo>("--list-graph")
        {
            Description = "A graph for --top all in place of the geometric one, such as one from generate copies.",
        };
        var listOptions = With("--list-options", "Further options for --top all.", "--lambda 0.7 --min-size 5");
        var peers = new Option<DirectoryInfo>("--peers") { Description = PeerTable.Help };
        var repeats = With("--repeats", "The most runs of a short measurement; the median is shown.", 3);
        var seconds = With("--search-seconds", "How long the dense search and the proof are profiled.", 10);
        var timeout = With("--timeout", "Seconds after which any program is stopped.", 300);
        var folder = new Option<string?>("--folder") { Description = "Keep and reuse the generated graphs here." };
        var command = new RootCommand("Measures the whole pipeline on generated graphs. It needs gzip and bzip2.")
        {
            exe.AcceptExistingOnly(), tables, vertices, listGraph.AcceptExistingOnly(), listOptions,
            peers.AcceptExistingOnly(), repeats, seconds, timeout, folder,
        };
        command.SetAction(parsed =>
        {
            using var files = new GraphFiles(parsed.GetValue(folder));
            using var bench = new Bench(parsed.GetRequiredValue(exe).FullName, files)
            {
                Vertices =
                    int.Parse(parsed.GetRequiredValue(vertices), NumberStyles.Float, CultureInfo.InvariantCulture),
                OwnListGraph = parsed.GetValue(listGraph)?.FullName,
                ListOptions = $"--top all {parsed.GetValue(listOptions)}".Trim(),
                Peers = parsed.GetValue(peers),
                Repeats = parsed.GetValue(repeats),
                SearchSeconds = parsed.GetValue(seconds),
                Timeout = TimeSpan.FromSeconds(parsed.GetValue(timeout)),
            };
            Console.WriteLine($"{Environment.ProcessorCount} cores. Times are in seconds: the median of up to "
                + $"{bench.Repeats} runs where they are short, and otherwise one run.");
            Array.ForEach(parsed.GetRequiredValue(tables), table => Tables[table](bench));
        });
        return command.Parse(args).Invoke();
    }

    private static void Around(Bench bench)
    {
        if (AroundBenchmark.Run(
            ["--exe", bench.Exe, bench.Stored(bench.Large).Path, bench.Stored(bench.ListGraph).Path]) != 0)
        {
            throw new InvalidOperationException("The table of around failed.");
        }
    }

    private static Option<T> With<T>(string name, string help, T value) =>
        new(name) { Description = help, DefaultValueFactory = _ => value };
}
