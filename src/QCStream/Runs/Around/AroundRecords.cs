using System.Text.Json;
using System.Text.Json.Serialization;
using QCStream.Runs.Results;

namespace QCStream.Runs.Around;

/// <summary>The answer to one question, as <c>--json</c> prints it.</summary>
internal sealed record AnswerRecord(
    IReadOnlyList<string> Query, ModelRecord Model, BestRecord? Best, int UpperBound, string StoppedBy)
{
    public string ToJson() => JsonSerializer.Serialize(this, AroundJson.Default.AnswerRecord) + "\n";
}

/// <summary>The content of around.json, which stands beside the tables of many questions.</summary>
internal sealed record EachRecord
{
    public const int CurrentFormat = 1;

    public int FormatVersion { get; } = CurrentFormat;

    /// <summary>The release of QCStream that wrote the result.</summary>
    public required string Version { get; init; }

    public required string Status { get; init; }

    public required IReadOnlyList<string> Inputs { get; init; }

    public required string Fingerprint { get; init; }

    public required ModelRecord Model { get; init; }

    /// <summary>The distinct ids of the file.</summary>
    public required long Questions { get; init; }

    /// <summary>Fewer than the questions only after a signal.</summary>
    public required long Rows { get; init; }

    public required long Unknown { get; init; }

    /// <summary>The rows that have a community.</summary>
    public required long Found { get; init; }

    /// <summary>The rows whose community is proved to be a largest, or that are proved to have none.</summary>
    public required long Proved { get; init; }

    /// <summary>The distinct communities.</summary>
    public required long Communities { get; init; }

    /// <summary>From when the graph and the ids were ready.</summary>
    public required double Seconds { get; init; }

    public required IReadOnlyDictionary<string, string> Options { get; init; }

    public required IReadOnlyDictionary<string, string> Checksums { get; init; }

    public string ToJson() => JsonSerializer.Serialize(this, AroundJson.Default.EachRecord) + "\n";
}

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Serialization,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n")]
[JsonSerializable(typeof(AnswerRecord))]
[JsonSerializable(typeof(EachRecord))]
internal sealed partial class AroundJson : JsonSerializerContext;
