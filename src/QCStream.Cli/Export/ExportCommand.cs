using System.CommandLine;
using QCStream.Cli.Commands;
using QCStream.Cli.Hosting;
using QCStream.Cli.Show;
using QCStream.Cli.Terminal;

namespace QCStream.Cli.Export;

internal sealed class ExportCommand : CliCommand
{
    private readonly ResultOptions inputs;
    private readonly SelectionOptions selecting;
    private readonly Option<string> output = new("--out")
    {
        Description = "The file to write. Its name gives the format: .graphml, .gexf, .csv or .parquet.",
        HelpName = "FILE",
        Required = true,
    };

    public ExportCommand()
        : base("export", "Write communities with all edges among their members, to draw or to query.")
    {
        Add(output);
        selecting = new SelectionOptions(this);
        inputs = new ResultOptions(this);
    }

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        var (settings, result) = inputs.Bind(parsed);
        var (selection, path) = (selecting.Bind(parsed, result), parsed.GetRequiredValue(output));
        if (!selection.IsAll && !result.ReadCommunities().Take(selection.LastRank).Any(selection.Includes))
        {
            throw new InputException($"{result.Folder}: {selection.NoneFound}");
        }

        var (communities, vertices, edges) = Graph.Export(
            settings, result, path, selection.IsAll ? null : selection.Includes, context.Observer, context.Signal);
        context.Out.WriteLine($"{Text.Safe(path)}: {Text.Count(communities, "community", "communities")}, "
            + $"{Text.Count(vertices, "vertex", "vertices")}, {Text.Count(edges, "edge", "edges")}");
        return ExitCodes.Done;
    }
}
