using System.CommandLine;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;
using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Ingest.Messages;
using QCStream.Runs.Options;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Cli.Commands;

internal sealed class StatsCommand : CliCommand
{
    /// <summary>The weightiest signs keep a decision to about one line.</summary>
    private const int MostReasons = 3;

    private readonly SettingsOptions settings;

    public StatsCommand()
        : base("stats", "Count a graph's vertices and edges, and show how it was read.") =>
        settings = new SettingsOptions(this, OptionGroups.Read | OptionGroups.Machine);

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        var chosen = settings.Bind(parsed);
        using var workspace = chosen.Limits.CreateWorkspace();
        var listener = new Listener(context.Observer);
        using var graph = GraphLoader.Load(chosen.Inputs, chosen.Read, workspace, listener, context.Signal);
        using var cores = CorePeel.Run(graph.Csr, workspace, context.Signal);
        int maxDegree = 0;
        for (int v = 0; v < graph.Csr.VertexCount; v++)
        {
            maxDegree = Math.Max(maxDegree, graph.Csr.Degree(v));
        }

        (string Name, long Value)[] figures =
        [
            ("vertices", graph.Csr.VertexCount),
            ("edges", graph.Csr.EdgeCount),
            ("max_degree", maxDegree),
            ("degeneracy", cores.Degeneracy),
            ("self_loops", graph.SelfLoops),
            ("duplicates", graph.Duplicates),
        ];
        TextWriter output = context.Out;
        if (!settings.Json(parsed) && listener.First is { } reading)
        {
            Explain(reading, listener.Files, graph).ForEach(StandardStreams.WriteDetail);
        }

        output.WriteLine(settings.Json(parsed)
            ? $"{{\n{string.Join(",\n", figures.Select(figure => $"  \"{figure.Name}\": {figure.Value}"))}\n}}"
            : string.Join('\n', figures.Select(figure => $"{figure.Name,-10} {figure.Value,15:N0}")));
        return ExitCodes.Done;
    }

    /// <summary>For standard error, so that standard output holds only the figures.</summary>
    private static List<string> Explain(FileReading reading, int files, StoredGraph graph)
    {
        var edges = reading.FirstEdges.Length > 0 ? reading.FirstEdges : EdgesOf(graph).Take(FileReading.MostEdges);
        return
        [
            $"{reading.Name}{(files > 1 ? $", the first of {files} files," : "")} was read as follows:",
            .. reading.Decisions.Select(decision => $"  {decision.Question,-10} {decision.Answer}"
                + (decision.Reasons.Length > 0 ? $" ({string.Join("; ", decision.Reasons.Take(MostReasons))})" : "")),
            .. edges.Select((edge, place) =>
                $"  {(place == 0 ? "edges" : ""),-10} {Faults.Quote(edge.Source)} - {Faults.Quote(edge.Target)}"),
        ];
    }

    private static IEnumerable<(string Source, string Target)> EdgesOf(StoredGraph graph) =>
        from vertex in Enumerable.Range(0, graph.Csr.VertexCount)
        from neighbour in graph.Csr.Neighbours(vertex).ToArray()
        where neighbour > vertex
        select (graph.Ids.Text(vertex), graph.Ids.Text(neighbour));

    /// <summary>Keeps how the first file was read, and passes on the rest.</summary>
    private sealed class Listener(RunObserver terminal) : RunObserver
    {
        public FileReading? First { get; private set; }

        public int Files { get; private set; }

        public override void Read(FileReading reading) => (First, Files) = (First ?? reading, Files + 1);

        public override void Notice(string message) => terminal.Notice(message);

        public override void Progress(Stage stage, long done, long total) => terminal.Progress(stage, done, total);
    }
}
