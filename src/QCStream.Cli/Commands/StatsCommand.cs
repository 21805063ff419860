using System.CommandLine;
using QCStream.Cli.Hosting;
using QCStream.Ingest;
using QCStream.Runs.Options;
using QCStream.Search.Peeling;

namespace QCStream.Cli.Commands;

internal sealed class StatsCommand : CliCommand
{
    private readonly SettingsOptions settings;

    public StatsCommand()
        : base("stats", "Count a graph's vertices and edges, and what was dropped in reading it.") =>
        settings = new SettingsOptions(this, OptionGroups.Read | OptionGroups.Machine);

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        var chosen = settings.Bind(parsed);
        using var workspace = chosen.Limits.CreateWorkspace();
        using var graph = GraphLoader.Load(chosen.Inputs, chosen.Read, workspace, context.Observer, context.Signal);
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
        context.Out.WriteLine(settings.Json(parsed)
            ? $"{{\n{string.Join(",\n", figures.Select(figure => $"  \"{figure.Name}\": {figure.Value}"))}\n}}"
            : string.Join('\n', figures.Select(figure => $"{figure.Name,-10} {figure.Value,15:N0}")));
        return ExitCodes.Done;
    }
}
