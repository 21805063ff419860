using System.Text.Json;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Results;

/// <summary>The files of a result, and how to read them back.</summary>
internal static class ResultFolder
{
    public const string Record = "run.json";
    public const string Communities = "communities.parquet";
    public const string Members = "members.parquet";
    public const string Vertices = "vertices.parquet";
    public const string Changes = "changes.parquet";
    public const string Report = "report.html";
    public const string ReportData = "report-data.json";

    /// <summary>Every name that a result may hold, in the order of publishing. Any other file is the user's.</summary>
    public static IReadOnlyList<string> Files { get; } =
        [Communities, Members, Vertices, Changes, ReportData, Report, Record];

    /// <summary>Whether the folder has a run.json of ours, of any version.</summary>
    public static bool HasRecord(string folder)
    {
        string path = Path.Combine(folder, Record);
        return File.Exists(path) && File.ReadAllText(path) is var text
            && text.Contains("\"format_version\"", StringComparison.Ordinal)
            && text.Contains("\"upper_bound\"", StringComparison.Ordinal);
    }

    public static RunRecord ReadRecord(string folder)
    {
        string path = Path.Combine(folder, Record);
        if (!File.Exists(path))
        {
            throw new InputException($"{folder}: there is no {Record}; name the folder that a run wrote.");
        }

        try
        {
            using var stream = File.OpenRead(path);
            using var json = JsonDocument.Parse(stream);
            if (json.RootElement.GetProperty("format_version").GetInt32() is > RunRecord.CurrentFormat and var format)
            {
                throw new InputException(
                    $"{path}: format version {format} is from a newer QCStream; upgrade to read it.");
            }

            return json.Deserialize(RunRecordJson.Default.RunRecord)!;
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException($"{path}: damaged, or not written by QCStream ({error.Message})", error);
        }
    }

    /// <summary>The communities in the order of their table, which is by rank.</summary>
    public static IReadOnlyList<CommunityRow> ReadCommunities(string folder)
    {
        using var table = new ParquetTableReader(Path.Combine(folder, Communities));
        using var members = new ParquetTableReader(Path.Combine(folder, Members));
        string?[] owners = members.Text("community_id"), vertices = members.Text("vertex");
        string?[] ids = table.Text("community_id"), solvers = table.Text("solver");
        string?[]? lineages = table.Has("lineage_id") ? table.Text("lineage_id") : null;
        int[] inner = members.Int32("inner_degree");
        int[] ranks = table.Int32("rank"), sizes = table.Int32("size"), least = table.Int32("min_degree");
        long[] edges = table.Int64("edges"), boundaries = table.Int64("boundary_edges");
        double[] densities = table.Real("density"), conductances = table.Real("conductance");

        var rowsOf = Enumerable.Range(0, owners.Length).ToLookup(row => owners[row]);
        var listed = ids.ToHashSet();
        if (rowsOf.FirstOrDefault(rows => !listed.Contains(rows.Key)) is { } stray)
        {
            throw new InputException(
                $"{folder}: {Members} lists community {stray.Key}, which {Communities} lacks; run the search again.");
        }

        return [.. ids.Select((id, i) => new CommunityRow
        {
            Rank = ranks[i],
            Id = id ?? "",
            Size = sizes[i],
            Edges = edges[i],
            Density = densities[i],
            MinDegree = least[i],
            BoundaryEdges = boundaries[i],
            Conductance = conductances[i],
            Solver = solvers[i] ?? "",
            LineageId = lineages?[i],
            Members = [.. rowsOf[id].Select(row => vertices[row] ?? "")],
            InnerDegrees = [.. rowsOf[id].Select(row => inner[row])],
        })];
    }
}
