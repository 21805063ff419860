using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using QCStream.Runs.Results;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Report;

/// <summary>
/// The JSON inside the page. Every part is bounded, and members and matrices, which come last, are written by rank
/// until the page is full. The encoder escapes &lt;, &gt; and &amp;, so no label can end the script element.
/// </summary>
internal static class PageData
{
    public const int MaxRows = 10_000;
    private const int MaxBytes = 4_700_000;
    private const int MaxListedMembers = 20_000, MaxLabel = 100, MaxChanges = 1000, MaxInputs = 3, MaxPoints = 500;

    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) };

    public static void Write(
        Stream output, RunRecord record, IReadOnlyList<CommunityRow> communities, GraphSketch? sketch, string changes)
    {
        using var json = new Utf8JsonWriter(output, Options);
        json.WriteStartObject();
        json.WriteNumber("label_limit", MaxLabel);
        json.WriteNumber("inputs", record.Inputs.Count);
        json.WritePropertyName("run");
        JsonSerializer.Serialize(json, Abridged(record), RunRecordJson.Default.RunRecord);
        WriteArray(json, "rows", communities.Take(MaxRows), row => WriteRow(json, row));
        if (File.Exists(changes))
        {
            WriteChanges(json, changes);
        }

        if (sketch is not null)
        {
            WriteArray(json, "cores", sketch.Cores, pair => WriteNumbers(json, pair));
            WriteOverview(json, sketch.Overview, communities);
        }

        WriteDetails(json, communities, sketch?.Matrices ?? []);
        json.WriteEndObject();
    }

    private static RunRecord Abridged(RunRecord record)
    {
        int points = record.Timeline.Count, stride = (points / MaxPoints) + 1;
        return record with
        {
            Inputs = [.. record.Inputs.Take(MaxInputs)],
            Best = record.Best is { } best ? best with { Members = [] } : null,
            Timeline = [.. record.Timeline.Where((_, i) => i % stride == 0 || i == points - 1)],
        };
    }

    private static void WriteRow(Utf8JsonWriter json, CommunityRow row)
    {
        json.WriteStartArray();
        json.WriteStringValue(row.Id);
        json.WriteNumberValue(row.Size);
        json.WriteNumberValue(row.Edges);
        json.WriteNumberValue(row.MinDegree);
        json.WriteNumberValue(row.BoundaryEdges);
        json.WriteNumberValue(Math.Round(row.Conductance, 3));
        json.WriteStringValue(row.Solver);
        json.WriteStringValue(row.LineageId);
        json.WriteEndArray();
    }

    private static void WriteChanges(Utf8JsonWriter json, string path)
    {
        using var table = new ParquetTableReader(path);
        string?[] kinds = table.Text("change"), lineages = table.Text("lineage_id");
        string?[] before = table.Text("previous_community_id"), after = table.Text("community_id");
        double?[] jaccard = table.OptionalReal("jaccard");
        json.WriteStartObject("change_counts");
        foreach (var (kind, count) in kinds.CountBy(kind => kind ?? ""))
        {
            json.WriteNumber(kind, count);
        }

        json.WriteEndObject();
        var changed = Enumerable.Range(0, kinds.Length).Where(i => kinds[i] != "same").Take(MaxChanges);
        WriteArray(json, "changes", changed, i =>
        {
            json.WriteStartObject();
            json.WriteString("change", kinds[i]);
            json.WriteString("lineage", lineages[i]);
            json.WriteString("before", before[i]);
            json.WriteString("after", after[i]);
            if (jaccard[i] is { } similarity)
            {
                json.WriteNumber("jaccard", Math.Round(similarity, 3));
            }

            json.WriteEndObject();
        });
    }

    private static void WriteOverview(Utf8JsonWriter json, Overview overview, IReadOnlyList<CommunityRow> communities)
    {
        json.WriteStartObject("overview");
        WriteArray(json, "labels", overview.Origins,
            origin => json.WriteStringValue(Label(communities[origin[0]].Members[origin[1]])));
        WriteArray(json, "groups", overview.Groups, group => WriteNumbers(json, group));
        json.WriteBase64String("bits", overview.Edges.Bits);
        json.WriteEndObject();
    }

    private static void WriteDetails(Utf8JsonWriter json, IReadOnlyList<CommunityRow> communities, Adjacency[] matrices)
    {
        json.WriteStartArray("details");
        for (int i = 0; i < Math.Min(communities.Count, MaxRows); i++)
        {
            long room = MaxBytes - json.BytesCommitted - json.BytesPending;
            var matrix = matrices.ElementAtOrDefault(i);
            byte[] detail = Detail(communities[i], matrix, MaxListedMembers);
            if (detail.Length > room && (detail = Detail(communities[i], matrix, 0)).Length > room)
            {
                break;
            }

            json.WriteRawValue(detail, skipInputValidation: true);
        }

        json.WriteEndArray();
    }

    /// <summary>All members if they are within <paramref name="limit"/>, otherwise those of the matrix.</summary>
    private static byte[] Detail(CommunityRow community, Adjacency? matrix, int limit)
    {
        int[] order = Adjacency.MemberOrder(
            community, community.Members.Length <= limit ? limit : GraphSketch.MaxMatrixMembers);
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, Options))
        {
            json.WriteStartObject();
            WriteArray(json, "members", order, place => json.WriteStringValue(Label(community.Members[place])));
            json.WritePropertyName("degrees");
            WriteNumbers(json, Array.ConvertAll(order, place => community.InnerDegrees[place]));
            if (matrix is not null)
            {
                json.WriteNumber("count", matrix.Count);
                json.WriteBase64String("bits", matrix.Bits);
            }

            json.WriteEndObject();
        }

        return buffer.ToArray();
    }

    private static string Label(string id) =>
        id.Length <= MaxLabel ? id : id[..(char.IsLowSurrogate(id[MaxLabel]) ? MaxLabel + 1 : MaxLabel)] + "…";

    private static void WriteNumbers(Utf8JsonWriter json, int[] numbers)
    {
        json.WriteStartArray();
        Array.ForEach(numbers, json.WriteNumberValue);
        json.WriteEndArray();
    }

    private static void WriteArray<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }
}
