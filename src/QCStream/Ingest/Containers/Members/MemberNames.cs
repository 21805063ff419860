using System.Text.RegularExpressions;
using QCStream.Ingest.Columnar;
using QCStream.Ingest.Messages;

namespace QCStream.Ingest.Containers.Members;

/// <summary>What the publishers' naming habits say about the files in folders and archives.</summary>
internal static partial class MemberNames
{
    /// <summary>That of Linux. Matching a path can take the square of its length.</summary>
    public const int LongestPath = 4096;

    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;
    private const int MostListed = 8;

    /// <summary>Endings that name a format: first those that keep isolated vertices and are read fastest.</summary>
    private static readonly string[] Endings =
    [
        ".mtx", ".graph", ".metis", ".clq", ".clq.b", ".col", ".col.b", ".gr", ".net", ".paj", ".graphml", ".gexf",
        ".gml", ".adjlist", ".sif", ".parquet", ".edges", ".edgelist", ".el", ".csv", ".tsv", ".txt", ".qcg",
    ];

    /// <summary>Success markers, checksums and file managers' files, which are skipped without a notice.</summary>
    public static bool IsMarker(string path) => Marker().IsMatch(path);

    /// <summary>Whether its name, or a folder's above it, starts with a dot or an underscore.</summary>
    public static bool IsHidden(string path) => Hidden().IsMatch(path);

    /// <summary>Hidden files, readmes, pictures and metadata.</summary>
    public static bool IsAside(string path) =>
        IsHidden(path) || (!IsSurelyGraph(path) && Aside().IsMatch(Uncompressed(path)));

    /// <summary>Whether it is named as a table of vertices is, which its content may yet refute.</summary>
    public static bool SuggestsVertices(string path) => !IsSurelyGraph(path) && Vertices().IsMatch(Uncompressed(path));

    /// <summary>KONECT's <c>out.NAME</c> and SuiteSparse's <c>NAME/NAME.mtx</c>.</summary>
    public static bool IsSurelyGraph(string path) => SurelyGraph().IsMatch(path);

    public static bool SuggestsGraph(string path) => Graph().IsMatch(Uncompressed(path));

    /// <summary>Whether it is in a format that publishers add for a drawing program, beside a plainer one.</summary>
    public static bool SuggestsDrawing(string path) => Drawing().IsMatch(Uncompressed(path));

    /// <summary>The one to read of files that have one name and each another format; otherwise null.</summary>
    public static string? FirstOfFormats(IReadOnlyList<string> paths)
    {
        var files = paths.Select(path =>
        {
            string name = Path.GetFileName(Uncompressed(path)).ToLowerInvariant();
            int format = Array.FindIndex(Endings, ending => name.EndsWith(ending, StringComparison.Ordinal));
            return (Path: path, Format: format, Stem: format < 0 ? null : name[..^Endings[format].Length]);
        }).ToList();
        return files.TrueForAll(file => file.Stem is not null && file.Stem == files[0].Stem)
            && files.DistinctBy(file => file.Format).Count() == files.Count
            ? files.MinBy(file => file.Format).Path
            : null;
    }

    /// <summary>One of the files that Spark, Hadoop, Dask or DuckDB write a table to.</summary>
    public static bool IsPart(string path) => Part().IsMatch(path);

    /// <summary>What the files of one table share: the folder of parts, or else the name without its numbers.</summary>
    public static string TableOf(string path)
    {
        path = HivePartitions.Remove(path);
        return IsPart(path)
            ? path[..(path.LastIndexOf('/') + 1)]
            : string.Concat(path.Where(c => !char.IsAsciiDigit(c)));
    }

    /// <summary>
    /// Whether SuiteSparse's <c>NAME_b.mtx</c> or the like belongs to a <c>NAME.mtx</c> among the others.
    /// </summary>
    public static bool IsCompanion(string path, IReadOnlySet<string> all)
    {
        for (int at = path.LastIndexOf('_'); at > 0; at = path.LastIndexOf('_', at - 1))
        {
            if (all.Contains(path[..at] + ".mtx") || all.Contains(path[..at] + ".mtx.gz"))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The name without the ending of its compression.</summary>
    public static string Uncompressed(string path) => CompressionEnding().Replace(path, "");

    /// <summary>For a message: short, and harmless to a terminal.</summary>
    public static string Shown(string path) => Faults.Printable(path.Length > 120 ? "…" + path[^120..] : path);

    public static string Listed(IReadOnlyCollection<string> paths) =>
        string.Join(", ", paths.Take(MostListed).Select(Shown))
        + (paths.Count > MostListed ? $" and {paths.Count - MostListed} more" : "");

    [GeneratedRegex(
        @"(^|/)(_(success|(common_)?metadata|(started|committed)_\w+)|\.(ds_store|_[^/]*|git(keep|ignore|attributes)))$"
        + @"|(^|/)(__macosx|\.git)/|\.(crc|md5|sha\d*|sig|asc)$"
        + @"|(^|/)((md5|sha\d*|check)sums?(\.txt)?|thumbs\.db|desktop\.ini)$",
        Options)]
    private static partial Regex Marker();

    [GeneratedRegex(@"(^|/)(\.[^./]|_(?![^/]*=[^/]*/))", Options)]
    private static partial Regex Hidden();

    [GeneratedRegex(
        @"(^|/)((read_?me|licen[cs]e|copying|citation|changelog|manifest)([._ -][^/]*)?|(meta|ent|rel)\.[^/]*)$"
        + @"|[._-]readme(\.txt)?$"
        + @"|\.(html?|md|rst|pdf|docx?|rtf|bib|json|ya?ml|png|jpe?g|gif|svg|eps|ps|py|m|r|sh|ipynb|log|properties)$"
        + @"|\.(nodes|node_\w+|link_\w+|graph_\w+|labels|types|feat|featnames|egofeat|circles|clu|vec|nam|xyz|co)$",
        Options)]
    private static partial Regex Aside();

    [GeneratedRegex(
        @"(^|[/._-])(nodes?|nodelist|vertices|labels?|features|target|metadata)\.(csv|tsv|txt|parquet)$"
        + @"|(^|/)(nodes?|vertices|vertex)(\.\w+)?/",
        Options)]
    private static partial Regex Vertices();

    [GeneratedRegex(
        @"(^|/)out\.(?<name>[^/]+)$(?<!\.(txt|csv|tsv|log|json|html))|(^|/)(?<name>[^/]+)/\k<name>\.mtx$", Options)]
    private static partial Regex SurelyGraph();

    [GeneratedRegex(@"edge[^/]*$|\.(mtx|el|graph|metis|clq|col|gr|b|net|paj|qcg|cites)$", Options)]
    private static partial Regex Graph();

    [GeneratedRegex(@"\.(graphml|gexf|gml|sif|adjlist)$", Options)]
    private static partial Regex Drawing();

    [GeneratedRegex(@"(^|/)(part|data)[-_.]([rm]-)?\d+[^/]*$", Options)]
    private static partial Regex Part();

    [GeneratedRegex(@"\.(gz|gzip|bgz|bz2|xz|zst|zstd)$", Options)]
    private static partial Regex CompressionEnding();
}
