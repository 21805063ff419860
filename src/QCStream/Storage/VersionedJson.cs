using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace QCStream.Storage;

/// <summary>Reads the small stored files that begin with a <c>format_version</c>.</summary>
internal static class VersionedJson
{
    /// <summary>Null if it is absent or damaged. A newer version is refused before its fields are read.</summary>
    public static T? TryRead<T>(string path, int version, JsonTypeInfo<T> type)
        where T : class
    {
        try
        {
            using var json = JsonDocument.Parse(File.Exists(path) ? File.ReadAllBytes(path) : []);
            RequireKnown(path, json.RootElement.GetProperty("format_version").GetInt32(), version);
            return json.Deserialize(type);
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    public static void RequireKnown(string path, int found, int version)
    {
        if (found > version)
        {
            throw new InputException($"{path}: format version {found} is from a newer QCStream; upgrade to read it.");
        }
    }
}
