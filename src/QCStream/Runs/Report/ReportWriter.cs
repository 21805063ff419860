using System.Text;
using QCStream.Runs.Options;
using QCStream.Runs.Results;
using QCStream.Storage;

namespace QCStream.Runs.Report;

/// <summary>Writes report.html: the files of Page/ and the result's figures, joined into one page.</summary>
internal static class ReportWriter
{
    private static readonly string[] Scripts =
    [
        "common.js", "answer.js", "table.js", "matrix.js", "community.js", "map.js", "overview.js", "charts.js",
        "main.js",
    ];

    /// <summary>Keeps what the page needs of the graph, so that it can be written later if not now.</summary>
    public static void WriteSketch(string folder, GraphSketch sketch, bool sync)
    {
        using var file = DurableFile.Create(Path.Combine(folder, ResultFolder.ReportData));
        sketch.Write(file);
        file.Flush(flushToDisk: sync);
    }

    /// <summary>Writes the page of a finished result. Returns whether it has the plots that need the graph.</summary>
    public static bool Rewrite(string folder)
    {
        var record = ResultFolder.ReadRecord(folder);
        using var workspace = new ResourceLimits().CreateWorkspace();
        using var communities = ResultFolder.Load(folder, [ListFiles.Found], null, workspace, default);
        var sketch = GraphSketch.Read(Path.Combine(folder, ResultFolder.ReportData), record, communities);
        using var families = FamilyTables.Load(folder, record, workspace);
        WritePage(folder, record, communities, families, sketch, PageData.Prepare(communities, sketch, workspace.Pool));
        return sketch is not null;
    }

    /// <param name="details">From <see cref="PageData.Prepare"/>.</param>
    public static void WritePage(
        string folder, RunRecord record, CommunityTable communities, FamilyTables families, GraphSketch? sketch,
        byte[][] details)
    {
        string[] page = Resource("report.html")
            .Replace("/* style */", Resource("report.css"), StringComparison.Ordinal)
            .Replace("/* script */", string.Join('\n', Scripts.Select(Resource)), StringComparison.Ordinal)
            .Split("/* data */");
        DurableFile.Write(Path.Combine(folder, ResultFolder.Report), file =>
        {
            file.Write(Encoding.UTF8.GetBytes(page[0]));
            PageData.Write(
                file, record, communities, families, sketch, details, Path.Combine(folder, ResultFolder.Changes));
            file.Write(Encoding.UTF8.GetBytes(page[1]));
        });
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportWriter).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
