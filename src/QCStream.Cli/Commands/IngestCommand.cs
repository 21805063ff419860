using System.CommandLine;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;
using QCStream.Ingest;
using QCStream.Runs.Options;
using QCStream.Runtime;
using QCStream.Storage;

namespace QCStream.Cli.Commands;

internal sealed class IngestCommand : CliCommand
{
    private readonly SettingsOptions settings;
    private readonly Option<string> output = new("--out")
    {
        Description = "The file to write.",
        HelpName = "FILE.qcg",
        Required = true,
    };

    public IngestCommand()
        : base("ingest", "Build the memory-mapped graph once. Every command takes a .qcg as input, and starts at once.")
    {
        Options.Add(output);
        settings = new SettingsOptions(this, OptionGroups.Read | OptionGroups.Machine, withJson: false);
    }

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        var chosen = settings.Bind(parsed);
        string path = parsed.GetRequiredValue(output);
        using var workspace = chosen.CreateWorkspace(spillTo: PrepareFolder(path, chosen));
        using var stage = new StageClock().Enter(Stage.Ingest);
        using var graph = GraphLoader.Load(
            chosen.Inputs, chosen.Read, workspace, context.Observer, context.Signal, path, durable: true);
        context.Out.WriteLine(
            $"{Text.Safe(path)}: {graph.Csr.VertexCount:N0} vertices, {graph.Csr.EdgeCount:N0} edges");
        return ExitCodes.Done;
    }

    private static string PrepareFolder(string path, RunSettings chosen)
    {
        GraphLoader.ExpandInputs(chosen.Inputs);
        if (path.Length == 0 || Path.EndsInDirectorySeparator(path) || Directory.Exists(path))
        {
            throw new InputException($"--out {path}: name a file, such as graph.qcg.");
        }

        // Guards above all against "ingest edges.txt --out edges.txt".
        if (File.Exists(path) && !path.EndsWith(".qcg", StringComparison.OrdinalIgnoreCase)
            && new FileInfo(path).Length > 0 && !GraphLoader.IsStored([path]))
        {
            throw new InputException(
                $"--out {path}: the file exists and is no .qcg; remove it or choose another name.");
        }

        try
        {
            string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
            using var probe = new Workspace(threads: 1, folder: folder);
            probe.CreateScratchFile().Dispose();
            return folder;
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException && !Failures.IsDiskFull(error))
        {
            throw new InputException(
                $"--out {path}: cannot write there ({error.Message}); choose another place.", error);
        }
    }
}
