using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Streams;

namespace QCStream.Ingest.Containers.Members;

/// <summary>
/// Table formats whose folders keep the files of deleted rows, so that only a log tells which files count. A Delta
/// table's log is replayed. Every other, and a Delta table that needs more than a list of files, is refused.
/// </summary>
internal static partial class TableLogs
{
    private const string DeltaLog = "_delta_log";

    /// <summary>Features that change nothing in how a file's rows are read, or whose use is checked here.</summary>
    private static readonly string[] Harmless =
        ["deletionVectors", "columnMapping", "timestampNtz", "v2Checkpoint", "vacuumProtocolCheck", "typeWidening"];

    /// <summary>Refuses paths that show a table with a log.</summary>
    public static void RefuseAny(string name, IEnumerable<string> paths)
    {
        if (paths.Select(path => Log().Match(path)).FirstOrDefault(match => match.Success) is { } log)
        {
            throw log.Groups["delta"].Success
                ? Faults.In(name, "it holds a Delta table, which keeps the files of deleted rows. Name the table's own "
                    + "folder, unpacked.")
                : Refusal(name, log.Groups["hudi"].Success ? "a Hudi table" : "an Iceberg table");
        }
    }

    /// <summary>The folder of the table that a folder is, or whose data or partition it is; or null.</summary>
    public static string? TableAround(string folder)
    {
        for (var next = new DirectoryInfo(folder); next is not null; next = next.Parent)
        {
            string metadata = Path.Combine(next.FullName, "metadata");
            if (Directory.Exists(Path.Combine(next.FullName, DeltaLog))
                || Directory.Exists(Path.Combine(next.FullName, ".hoodie"))
                || (Directory.Exists(metadata) && Directory.EnumerateFiles(metadata, "*.metadata.json*").Any()))
            {
                return next.FullName;
            }

            if (next.Name != "data" && !next.Name.Contains('='))
            {
                break;
            }
        }

        return null;
    }

    /// <summary>The files of a table's latest version that lie in a folder of it, sorted by name.</summary>
    public static List<string> LiveFiles(string table, string folder, Action<string> notice)
    {
        string name = InputFiles.NameOf(folder), log = Path.Combine(table, DeltaLog);
        if (!Directory.Exists(log))
        {
            throw Refusal(name, Directory.Exists(Path.Combine(table, ".hoodie")) ? "a Hudi table" : "an Iceberg table");
        }

        long latest = Directory.EnumerateFiles(log).Select(path => Path.GetFileName(path))
            .Where(entry => Version().IsMatch(entry))
            .Select(entry => long.Parse(entry[..20], CultureInfo.InvariantCulture)).DefaultIfEmpty().Max();
        Dictionary<string, bool> files = [];
        for (long version = 0; version <= latest; version++)
        {
            string commit = Path.Combine(log, $"{version:D20}.json");
            if (!File.Exists(commit))
            {
                throw Refusal(name, $"a Delta table whose log lacks version {version}");
            }

            Replay(commit, files, name);
        }

        List<string> live = [.. files.Keys.Select(file => Path.GetRelativePath(folder, Path.Combine(table, file)))
            .Where(file => !file.StartsWith("..", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal).Select(file => Path.Combine(folder, file))];
        notice($"reading version {latest} of a Delta table: the {live.Count} files that its log lists, and no others.");
        return files.ContainsValue(true) ? throw Refusal(name, "a Delta table with deletion vectors")
            : live.Find(file => !File.Exists(file)) is { } missing ? throw Faults.In(
                name, $"its Delta log lists {MemberNames.Shown(missing)}, which is missing. {Faults.FetchAgain}")
            : live;
    }

    private static InputException Refusal(string name, string what) => Faults.In(
        name, $"this is {what}, and its files still hold deleted rows. Export the edges to plain Parquet or CSV.");

    /// <param name="files">Whether each has rows that are marked as deleted.</param>
    private static void Replay(string commit, Dictionary<string, bool> files, string name)
    {
        // A file that gets a deletion vector is removed and added in one commit, in any order.
        List<(string Path, bool HasDeletions)> added = [];
        try
        {
            foreach (string line in File.ReadLines(commit).Where(line => !string.IsNullOrWhiteSpace(line)))
            {
                using var document = JsonDocument.Parse(line);
                JsonElement action = document.RootElement;
                if (Find(action, "add", "path") is { } path)
                {
                    added.Add((PathOf(path, name), Find(action, "add", "deletionVector") is not null));
                }
                else if (Find(action, "remove", "path") is { } removed)
                {
                    files.Remove(PathOf(removed, name));
                }
                else if (Find(action, "metaData", "configuration", "delta.columnMapping.mode")?.GetString()
                    is "name" or "id")
                {
                    throw Refusal(name, "a Delta table with column mapping");
                }
                else if (Find(action, "protocol", "readerFeatures")?.EnumerateArray()
                    .Select(feature => feature.GetString()).Except(Harmless).FirstOrDefault() is { } feature)
                {
                    throw Refusal(name, $"a Delta table with the feature {Faults.Quote(feature)}");
                }
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw Faults.Damaged(InputFiles.NameOf(commit), "it is no commit of a Delta log", error);
        }

        added.ForEach(file => files[file.Path] = file.HasDeletions);
    }

    private static JsonElement? Find(JsonElement element, params ReadOnlySpan<string> path) =>
        element.ValueKind == JsonValueKind.Null ? null
        : path.IsEmpty ? element
        : element.TryGetProperty(path[0], out JsonElement inner) ? Find(inner, path[1..])
        : null;

    /// <summary>A log must not lead out of its folder, as that of a shallow clone does.</summary>
    private static string PathOf(JsonElement uri, string name) =>
        Uri.UnescapeDataString(uri.GetString()!) is var path && !Outside().IsMatch(path)
            ? path
            : throw Refusal(name, "a Delta table with files outside its folder");

    [GeneratedRegex(@"(^|/)((?<delta>_delta_log/)|(?<hudi>\.hoodie/)|metadata/[^/]*\.metadata\.json(\.gz)?$)")]
    private static partial Regex Log();

    [GeneratedRegex(@"^00[0-9]{18}\.(json|checkpoint\..*)$")]
    private static partial Regex Version();

    [GeneratedRegex(@"^([A-Za-z][\w+.-]*:|[/\\]|$)|(^|[/\\])\.\.([/\\]|$)|\x00")]
    private static partial Regex Outside();
}
