using System.IO.Hashing;
using System.Text;
using System.Text.Json.Serialization;
using QCStream.Runs.Options;

namespace QCStream.Runs.Cluster;

/// <summary>The content of plan.json.</summary>
/// <param name="Id">Equal for two plans exactly when the results of one serve the other.</param>
/// <param name="InputStamp">The inputs' names, sizes and times; empty for a pipe.</param>
/// <param name="Fingerprint">The graph's.</param>
/// <param name="Options">As <c>name=value</c>, without those of the machine.</param>
internal sealed record Plan(
    int FormatVersion,
    string Id,
    IReadOnlyList<string> Inputs,
    string InputStamp,
    string Fingerprint,
    IReadOnlyList<string> Options,
    IReadOnlyList<PlannedShard> Shards)
{
    /// <summary>Shards are regions. In version 1 they were small matrices, and such plans are still solved.</summary>
    public const int ItemsFormat = 1, CurrentFormat = 2;

    [JsonIgnore]
    public bool HasRegions => FormatVersion > ItemsFormat;

    [JsonIgnore]
    public IEnumerable<(string Name, string Value)> Pairs =>
        Options.Select(option => option.Split('=', 2)).Select(pair => (pair[0], pair[1]));

    /// <summary>The fullest shard's estimated work over the mean.</summary>
    [JsonIgnore]
    public double Imbalance => Shards.Max(shard => shard.EstimatedWork) is > 0 and var most
        ? most / Shards.Average(shard => (double)shard.EstimatedWork)
        : 1;

    public static Plan Of(RunSettings settings, string stamp, string fingerprint, IReadOnlyList<PlannedShard> shards)
    {
        var plan = new Plan(
            CurrentFormat, "", settings.Inputs, stamp, fingerprint, RunOptions.Deciding(settings), shards);
        return plan with { Id = plan.ComputeId() };
    }

    /// <summary>It doubles as the checksum of what plan.json says about the work.</summary>
    public string ComputeId() => Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(
        string.Join('\n', [Fingerprint, .. Options, .. Shards.Select(shard => shard.Checksum)]))));

    /// <summary>The planned run, on a machine with these settings.</summary>
    public RunSettings SettingsOn(RunSettings machine) => Pairs.Aggregate(
        machine with { Inputs = Inputs },
        (settings, pair) => RunOptions.Find(pair.Name)?.Apply(settings, pair.Value)
            ?? throw new InputException(
                $"the plan has the option --{pair.Name} of a newer QCStream; upgrade to use it."));
}

internal sealed record PlannedShard(int Items, long EstimatedWork, long Bytes, string Checksum);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n",
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(Plan))]
internal sealed partial class PlanJson : JsonSerializerContext;
