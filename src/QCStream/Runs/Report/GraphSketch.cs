using System.Text.Json;
using System.Text.Json.Serialization;
using QCStream.Models;
using QCStream.Runs.Results;

namespace QCStream.Runs.Report;

/// <summary>The content of report-data.json: the little that the page needs of the graph, at most about 2 MB.</summary>
/// <param name="FormatVersion">The version of this format.</param>
/// <param name="Result">Names the graph and the members that the sketch was drawn from.</param>
/// <param name="Cores">Each core number that occurs, with the number of vertices that have it.</param>
/// <param name="Matrices">The first communities, each in <see cref="Adjacency.MemberOrder"/>.</param>
/// <param name="Overview">The adjacency plot across the first communities.</param>
internal sealed record GraphSketch(
    int FormatVersion, string Result, int[][] Cores, Adjacency[] Matrices, Overview Overview)
{
    public const int CurrentFormat = 1;
    public const int MaxMatrixMembers = 1000;
    private const int MatrixBytes = 1 << 20;

    public static GraphSketch Of(ResultDraft draft)
    {
        var (graph, cores, list, pool) =
            (draft.Graph.Csr, draft.Cores, draft.Outcome.Communities, draft.Workspace.Pool);
        long bytes = 0;
        var matrices = new Adjacency[Enumerable.Range(0, Math.Min(list.Count, PageData.MaxRows))
            .Count(i => (bytes += Adjacency.BytesFor(Math.Min(list.Size(i), MaxMatrixMembers))) <= MatrixBytes)];
        pool.ForRanges(matrices.Length, CommunityList.GrainFor(matrices.Length), (_, from, to) =>
        {
            for (int i = from; i < to; i++)
            {
                int[] order = Adjacency.MemberOrder(draft.Communities.InnerDegrees(i), MaxMatrixMembers);
                matrices[i] = Adjacency.Of(graph, Array.ConvertAll(order, place => list.Members(i)[place]), pool);
            }
        });

        int[][] counts = [.. Enumerable.Range(0, cores.Degeneracy + 1)
            .Select(k => new[] { k, cores.SizeOf(k) - cores.SizeOf(k + 1) }).Where(pair => pair[1] > 0)];
        return new GraphSketch(CurrentFormat, NameOf(draft.Graph.Fingerprint, draft.Checksums), counts, matrices,
            Overview.Of(graph, draft.Communities, list, pool));
    }

    /// <summary>The sketch of this result, or null if the file is absent, damaged or of another result.</summary>
    public static GraphSketch? Read(string path, RunRecord record, CommunityTable communities)
    {
        try
        {
            using var json = JsonDocument.Parse(File.ReadAllBytes(path));
            if (json.RootElement.GetProperty("format_version").GetInt32() is > CurrentFormat and var format)
            {
                throw new InputException(
                    $"{path}: format version {format} is from a newer QCStream; upgrade to read it.");
            }

            var sketch = json.Deserialize(GraphSketchJson.Default.GraphSketch)!;
            return sketch.Result == NameOf(record.Graph.Fingerprint, record.Checksums) && sketch.Fits(communities)
                ? sketch
                : null;
        }
        catch (Exception error) when (error is FileNotFoundException or JsonException or KeyNotFoundException
            or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    public void Write(Stream output)
    {
        using var json = new Utf8JsonWriter(output);
        JsonSerializer.Serialize(json, this, GraphSketchWriting.Default.GraphSketch);
    }

    private static string NameOf(string fingerprint, IReadOnlyDictionary<string, string> checksums) =>
        $"{fingerprint}/{checksums.GetValueOrDefault(ResultFolder.Members)}";

    private bool Fits(CommunityTable communities) =>
        Matrices.Length <= communities.Count
        && Matrices.Index().All(pair =>
            pair.Item?.Count == Math.Min(communities.Size(pair.Index), MaxMatrixMembers)
            && pair.Item.Bits.Length == Adjacency.BytesFor(pair.Item.Count))
        && Overview.Origins.All(origin => origin is [>= 0 and var community, >= 0 and var place]
            && community < communities.Count && place < communities.Size(community));
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(GraphSketch))]
internal sealed partial class GraphSketchJson : JsonSerializerContext;

/// <summary>Writing alone needs no metadata, which would take a millisecond of every run to build.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    GenerationMode = JsonSourceGenerationMode.Serialization)]
[JsonSerializable(typeof(GraphSketch))]
internal sealed partial class GraphSketchWriting : JsonSerializerContext;
