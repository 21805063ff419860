using System.Text.Json;
using System.Text.Json.Serialization;
using QCStream.Storage;

namespace QCStream.Cli.Scheduling;

/// <summary>
/// What a job remembers between processes. Losing it costs one needless run, or one that is not made up.
/// </summary>
internal sealed record JobState
{
    public const string FileName = ".qcstream-job.json";
    private const int CurrentFormat = 1;

    public int FormatVersion { get; init; } = CurrentFormat;

    /// <summary>Every time due up to here has been dealt with.</summary>
    public DateTimeOffset? HandledUntil { get; init; }

    public DateTimeOffset? LastSuccess { get; init; }

    /// <summary>
    /// By the run's name, a hash of its input and options: for the newest run, and for one under way.
    /// </summary>
    public Dictionary<string, string>? Signatures { get; init; }

    public static JobState Read(string output)
    {
        string path = Path.Combine(output, FileName);
        return VersionedJson.TryRead(path, CurrentFormat, JobStateJson.Default.JobState) ?? new JobState();
    }

    public static void Update(string output, Func<JobState, JobState> change)
    {
        JobState state = change(Read(output));
        Directory.CreateDirectory(output);
        DurableFile.Write(
            Path.Combine(output, FileName),
            file => JsonSerializer.Serialize(file, state, JobStateJson.Default.JobState));
    }
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, WriteIndented = true)]
[JsonSerializable(typeof(JobState))]
internal sealed partial class JobStateJson : JsonSerializerContext;
