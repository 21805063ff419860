using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Runs.Options;
using QCStream.Runtime;
using QCStream.Search.Queries.Around;

namespace QCStream.Runs.Around;

/// <summary>What one question and a file of them share.</summary>
internal static class LocalQuestions
{
    /// <summary>Without a λ any vertex would be the padding of the largest group near it.</summary>
    public const decimal LambdaBelowGamma = 0.2m;

    /// <summary>Whether a local question heeds an option of a run. Most of the others shape a list.</summary>
    public static bool Takes(RunOption option) => option.Group is OptionGroups.Read or OptionGroups.Machine
        || option.Name is "model" or "gamma" or "lambda" or "k" or "min-size" or "allow-disconnected" or "time-limit"
            or "seed" or "out";

    public static SearchOptions InEffect(SearchOptions options) =>
        options is { Model: CommunityModel.Edge, Lambda: null }
            ? options with { Lambda = Math.Max(0, options.GammaInEffect!.Value - LambdaBelowGamma) }
            : options;

    /// <summary>Only maps a .qcg file, and ingests anything else.</summary>
    public static StoredGraph Load(
        RunSettings settings, Workspace workspace, RunObserver observer, CancellationToken cancel) =>
        GraphLoader.IsStored(settings.Inputs, settings.Read)
            ? GraphLoader.Map(settings.Inputs[0], settings.Read)
            : GraphLoader.Load(settings.Inputs, settings.Read, workspace, observer, cancel);

    public static AroundSearch CreateSearch(StoredGraph graph, SearchOptions options, Workspace workspace) =>
        new(new LocalGraph(graph.Csr, graph.Checks), InEffect(options), workspace);

    /// <summary>The distinct vertices of some ids, ascending.</summary>
    /// <param name="what">What the caller knows one of the ids as.</param>
    public static int[] Pins(StoredGraph graph, IEnumerable<string> ids, string what)
    {
        int[] pins = [.. ids.Select(id => graph.Ids.Find(id) is >= 0 and var vertex ? vertex
            : throw new InputException($"{what} '{id}' is not in the graph; {NearMiss.Advice(graph, id)}"))
            .Distinct().Order()];
        return pins.Length is >= 1 and <= AroundSearch.MostPins ? pins : throw new InputException(
            $"A question takes from 1 to {AroundSearch.MostPins} vertices, not {pins.Length}.");
    }
}
