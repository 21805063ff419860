using System.Text.Json;
using System.Text.Json.Serialization;
using QCStream.Graphs;
using QCStream.Runs.Options;

namespace QCStream.Runs.Results;

/// <summary>The content of run.json.</summary>
internal sealed record RunRecord
{
    public const int CurrentFormat = 1;
    public const string Complete = "complete", Interrupted = "interrupted";

    /// <summary>In the order of <see cref="StopReason"/>.</summary>
    private static readonly string[] Reasons = ["proof", "stall", "target", "steps", "time", "signal"];

    public required int FormatVersion { get; init; }

    /// <summary>The release of QCStream that wrote the result.</summary>
    public required string Version { get; init; }

    public required string Status { get; init; }

    public required string StoppedBy { get; init; }

    public required DateTime StartedAt { get; init; }

    public required IReadOnlyList<string> Inputs { get; init; }

    public required GraphRecord Graph { get; init; }

    public required ModelRecord Model { get; init; }

    public required int Communities { get; init; }

    /// <summary>How many vertices are in a community. Absent from the results of release 1.0.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? CoveredVertices { get; init; }

    /// <summary>How many ranks are as large as their bounds. Absent from the results of releases up to 1.1.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? OptimalRanks { get; init; }

    public required int UpperBound { get; init; }

    /// <summary>This and <see cref="Searched"/> are absent from the results of release 1.0.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? RemainderBound { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Searched { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<IterationRecord>? Iterations { get; init; }

    /// <summary>Absent with <c>--no-families</c>, and from the results of releases up to 1.1.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FamiliesRecord? Families { get; init; }

    /// <summary>Whether the graph is. It is looked into only where no community was found.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? Bipartite { get; init; }

    public required BestRecord? Best { get; init; }

    /// <summary>Absent unless the run had a previous result.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ChangesRecord? Changes { get; init; }

    /// <summary>Wall time by stage, with <c>search</c> (seed through prove) and <c>total</c>.</summary>
    public required IReadOnlyDictionary<string, double> Seconds { get; init; }

    public required long Steps { get; init; }

    public required int Rounds { get; init; }

    public required FunnelRecord Funnel { get; init; }

    public required IReadOnlyList<TimelineRecord> Timeline { get; init; }

    /// <summary>Each option in effect as the command line spells it, by its name with underscores.</summary>
    public required IReadOnlyDictionary<string, string> Options { get; init; }

    /// <summary>By the name of the table's file.</summary>
    public required IReadOnlyDictionary<string, string> Checksums { get; init; }

    /// <summary><see cref="Searched"/>, or what the status says where that is absent.</summary>
    [JsonIgnore]
    public double ShareSearched => Searched ?? (Status == Complete ? 1 : 0);

    /// <summary>Whether the search was cut short before it had looked everywhere.</summary>
    [JsonIgnore]
    public bool IsPartial => ShareSearched < 1;

    /// <summary>Whether it is proved that no community is left outside the list.</summary>
    [JsonIgnore]
    public bool IsWhole =>
        int.TryParse(Options.GetValueOrDefault("min_size"), out int least) && (RemainderBound ?? UpperBound) < least;

    public static string NameOf(StopReason reason) => Reasons[(int)reason];

    public static StopReason ReasonOf(string name) => Array.IndexOf(Reasons, name) is >= 0 and var index
        ? (StopReason)index
        : throw new InputException($"run.json: stopped_by is '{name}', which this release does not know; upgrade.");

    public string ToJson() => JsonSerializer.Serialize(this, RunRecordWriting.Default.RunRecord) + "\n";
}

internal sealed record GraphRecord(
    int Vertices, long Edges, int Degeneracy, long SelfLoops, long Duplicates, string IdType, string Fingerprint)
{
    public static string IdTypeOf(StoredGraph graph) => graph.Ids.AreText ? "text" : "integer";

    /// <summary>Says that a graph is not this one, or null if it is.</summary>
    public string? Mismatch(StoredGraph graph) => Fingerprint == graph.Fingerprint
        ? null
        : $"the result is of another graph ({Vertices} vertices, {Edges} edges; "
            + $"the input has {graph.Csr.VertexCount} and {graph.Csr.EdgeCount}, and another fingerprint)";
}

internal sealed record ModelRecord(
    string Name,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] decimal? Gamma = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] decimal? Lambda = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] int? K = null,
    bool Connected = true)
{
    public static ModelRecord Of(SearchOptions options) => new(OptionText.Models[(int)options.Model],
        options.GammaInEffect, options.Lambda, options.KInEffect, !options.AllowDisconnected);
}

/// <param name="Density">The option <c>family-density</c> in effect.</param>
internal sealed record FamiliesRecord(int Count, long Links, decimal Density);

internal sealed record BestRecord(int Size, bool Optimal, double FoundAfter, IReadOnlyList<string> Members);

/// <summary>How the graph shrank on its way to the solvers.</summary>
internal sealed record FunnelRecord(int Floor, int CoreVertices, int KernelVertices, long KernelEdges, int Partitions);

internal sealed record IterationRecord(int K, int Size);

internal sealed record TimelineRecord(double Seconds, int Size, int UpperBound);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(RunRecord))]
internal sealed partial class RunRecordJson : JsonSerializerContext;

/// <summary>Generated code that only writes, and so starts sooner.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Serialization,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n")]
[JsonSerializable(typeof(RunRecord))]
internal sealed partial class RunRecordWriting : JsonSerializerContext;
