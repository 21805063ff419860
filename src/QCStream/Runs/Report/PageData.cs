using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using QCStream.Models;
using QCStream.Runs.Results;
using QCStream.Runtime;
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

    /// <summary>The room that is kept for each community of a map, so that a click on it shows its members.</summary>
    private const int BytesForMapped = 400;

    private const int MaxListedMembers = 20_000, MaxLabel = 100, MaxChanges = 1000, MaxInputs = 3, MaxPoints = 500;

    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) };

    /// <summary>The details of about as many communities as the page has room for, made side by side.</summary>
    public static byte[][] Prepare(CommunityTable communities, GraphSketch? sketch, WorkerPool pool)
    {
        // A member and its degree take about twice as much in JSON as its packed id.
        long bytes = 0;
        var details = new byte[Enumerable.Range(0, Math.Min(communities.Count, MaxRows))
            .Count(i => (bytes += communities.PackedIds(i).Length) <= MaxBytes / 2)][];
        var buffers = new ArrayBufferWriter<byte>[pool.Threads];
        pool.ForRanges(details.Length, CommunityList.GrainFor(details.Length), (worker, from, to) =>
        {
            for (int i = from; i < to; i++)
            {
                var matrix = sketch?.Matrices.ElementAtOrDefault(i);
                details[i] = [.. Detail(communities[i], matrix, MaxListedMembers, buffers[worker] ??= new())];
            }
        });
        return details;
    }

    /// <param name="details">Those that were prepared, if any.</param>
    public static void Write(
        Stream output, RunRecord record, CommunityTable communities, FamilyTables families, GraphSketch? sketch,
        byte[][] details, string changes)
    {
        using var json = new Utf8JsonWriter(output, Options);
        json.WriteStartObject();
        json.WriteNumber("label_limit", MaxLabel);
        json.WriteNumber("inputs", record.Inputs.Count);
        json.WritePropertyName("run");
        JsonSerializer.Serialize(json, Abridged(record), RunRecordJson.Default.RunRecord);
        List<FamilyMap> maps = FamilyMap.Of(communities, families);
        int[] mapped = [.. maps.SelectMany(map => map.Communities)];
        WriteArray(json, "rows", Enumerable.Range(0, communities.Count).Take(MaxRows).Union(mapped.Order()),
            i => WriteRow(json, communities, i, record.UpperBound));
        WriteArray(json, "families", maps, map => WriteFamily(json, map));
        json.WriteNumber("joined_families",
            Enumerable.Range(0, (int)families.Families.Count).Count(row => families.Families[row].Communities > 1));
        WriteArray(json, "sizes", SizesOf(communities), pair => WriteNumbers(json, pair));
        if (File.Exists(changes))
        {
            WriteChanges(json, changes);
        }

        if (sketch is not null)
        {
            WriteArray(json, "cores", sketch.Cores, pair => WriteNumbers(json, pair));
            WriteOverview(json, sketch.Overview, communities);
        }

        WriteDetails(json, communities, sketch?.Matrices ?? [], details, mapped);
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

    /// <summary>Each size that occurs, ascending, with its number of communities.</summary>
    private static IEnumerable<int[]> SizesOf(CommunityTable communities) => Enumerable.Range(0, communities.Count)
        .CountBy(communities.Size).OrderBy(pair => pair.Key).Select(pair => new[] { pair.Key, pair.Value });

    private static void WriteRow(Utf8JsonWriter json, CommunityTable communities, int index, int runBound)
    {
        ref readonly Figures row = ref communities.FiguresOf(index);
        json.WriteStartArray();
        json.WriteNumberValue(index + 1);
        json.WriteStringValue(HexId.Text(row.Id));
        json.WriteNumberValue(row.Size);
        json.WriteNumberValue(row.Edges);
        json.WriteNumberValue(row.MinDegree);
        json.WriteNumberValue(row.BoundaryEdges);
        json.WriteNumberValue(Math.Round(row.Conductance, 3));
        json.WriteStringValue(communities.Solver(index));
        json.WriteStringValue(communities.HasLineage ? HexId.Text(row.Lineage) : null);
        json.WriteNumberValue(communities.HasBounds ? row.UpperBound : runBound);
        json.WriteStringValue(row.Family is { } family && family != row.Id ? HexId.Text(family) : null);
        json.WriteEndArray();
    }

    private static void WriteFamily(Utf8JsonWriter json, FamilyMap map)
    {
        json.WriteStartObject();
        json.WriteString("id", HexId.Text(map.Family.Id));
        json.WriteNumber("communities", map.Family.Communities);
        json.WriteNumber("size", map.Family.Size);
        json.WriteNumber("edges", map.Family.Edges);
        json.WriteNumber("density", map.Family.Density);
        WriteArray(json, "ranks", map.Communities, index => json.WriteNumberValue(index + 1));
        WriteArray(json, "links", map.Links, link =>
        {
            json.WriteStartArray();
            Array.ForEach(link, json.WriteNumberValue);
            json.WriteEndArray();
        });
        json.WriteEndObject();
    }

    private static void WriteChanges(Utf8JsonWriter json, string path)
    {
        using var table = new ParquetTableReader(path);
        var kinds = new PlainValues();
        Dictionary<string, int> counts = [];
        int room = MaxChanges;
        json.WriteStartArray("changes");
        for (int group = 0; group < table.RowGroups; group++)
        {
            List<(int Row, string Kind)> shown = [];
            table.ReadText("change", group, kinds);
            string kind = "";
            for (int row = 0, at = 0; at < kinds.Length; row++)
            {
                var text = PlainValues.TextAt(kinds.Bytes, ref at);
                kind = Ascii.Equals(text, kind) ? kind : Encoding.UTF8.GetString(text);
                counts[kind] = counts.GetValueOrDefault(kind) + 1;
                if (kind != "same" && shown.Count < room)
                {
                    shown.Add((row, kind));
                }
            }

            if (shown.Count > 0)
            {
                WriteChanges(json, table, group, shown);
                room -= shown.Count;
            }
        }

        json.WriteEndArray();
        json.WriteStartObject("change_counts");
        foreach (var (kind, count) in counts)
        {
            json.WriteNumber(kind, count);
        }

        json.WriteEndObject();
    }

    private static void WriteChanges(
        Utf8JsonWriter json, ParquetTableReader table, int group, List<(int Row, string Kind)> shown)
    {
        string?[] lineages = table.Text("lineage_id", group);
        string?[] before = table.Text("previous_community_id", group), after = table.Text("community_id", group);
        double?[] jaccard = table.Optional<double>("jaccard", group);
        foreach (var (row, kind) in shown)
        {
            json.WriteStartObject();
            json.WriteString("change", kind);
            json.WriteString("lineage", lineages[row]);
            json.WriteString("before", before[row]);
            json.WriteString("after", after[row]);
            if (jaccard[row] is { } similarity)
            {
                json.WriteNumber("jaccard", Math.Round(similarity, 3));
            }

            json.WriteEndObject();
        }
    }

    private static void WriteOverview(Utf8JsonWriter json, Overview overview, CommunityTable communities)
    {
        json.WriteStartObject("overview");
        var rows = overview.Origins.Select(origin => origin[0]).Distinct().ToDictionary(i => i, i => communities[i]);
        WriteArray(json, "labels", overview.Origins,
            origin => json.WriteStringValue(Label(rows[origin[0]].Members[origin[1]])));
        WriteArray(json, "groups", overview.Groups, group => WriteNumbers(json, group));
        json.WriteBase64String("bits", overview.Edges.Bits);
        json.WriteEndObject();
    }

    /// <summary>Those of the first ranks, and then by their ranks those of the maps' other communities.</summary>
    private static void WriteDetails(
        Utf8JsonWriter json, CommunityTable communities, Adjacency[] matrices, byte[][] prepared, int[] mapped)
    {
        var buffer = new ArrayBufferWriter<byte>();
        ReadOnlySpan<byte> Fitting(int i, long limit)
        {
            long room = limit - json.BytesCommitted - json.BytesPending;
            var matrix = matrices.ElementAtOrDefault(i);
            var detail = i < prepared.Length ? prepared[i] : Detail(communities[i], matrix, MaxListedMembers, buffer);
            return detail.Length <= room || (detail = Detail(communities[i], matrix, 0, buffer)).Length <= room
                ? detail
                : [];
        }

        int first = 0;
        json.WriteStartArray("details");
        for (; first < Math.Min(communities.Count, MaxRows)
            && Fitting(first, MaxBytes - (mapped.Length * BytesForMapped)) is { IsEmpty: false } detail; first++)
        {
            json.WriteRawValue(detail, skipInputValidation: true);
        }

        json.WriteEndArray();
        json.WriteStartObject("mapped_details");
        foreach (int index in mapped.Where(index => index >= first))
        {
            if (Fitting(index, MaxBytes) is { IsEmpty: false } detail)
            {
                json.WritePropertyName($"{index + 1}");
                json.WriteRawValue(detail, skipInputValidation: true);
            }
        }

        json.WriteEndObject();
    }

    /// <summary>All members if they are within <paramref name="limit"/>, otherwise those of the matrix.</summary>
    private static ReadOnlySpan<byte> Detail(
        CommunityRow community, Adjacency? matrix, int limit, ArrayBufferWriter<byte> buffer)
    {
        int[] order = Adjacency.MemberOrder(
            community.InnerDegrees, community.Members.Length <= limit ? limit : GraphSketch.MaxMatrixMembers);
        buffer.ResetWrittenCount();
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

        return buffer.WrittenSpan;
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
