using System.Diagnostics;
using System.IO.Compression;
using QCStream.Benchmarks.Ingest;
using static QCStream.Benchmarks.Tables.Markdown;

namespace QCStream.Benchmarks.Tables;

/// <summary>Times whole processes of <c>qcstream ingest</c>, sync included, on one graph in several forms.</summary>
internal static class IngestTable
{
    private const int Parts = 8;

    public static void Print(Bench bench)
    {
        string graph = bench.Small, name = GraphFiles.NameOf(graph), stored = bench.Scratch("form.qcg");
        string Styled(string style) =>
            bench.Files.Create($"{name}.{style}.txt", file => EdgeStyles.Rewrite(graph, EdgeStyles.All[style], file));

        // All are written before any is timed, the slowest beside the others.
        Task<string> bzip2 = Task.Run(() => bench.Files.Create($"{name}.txt.bz2", file => Bzip2(graph, file)));
        string gzip = bench.Files.Create($"{name}.txt.gz", file => Gzip(File.ReadLines(graph), file));
        (string Form, string Path, string[] Options)[] forms =
        [
            ("Plain text", graph, []),
            ("gzip", gzip, []),
            ($"{Parts} gzip parts", WriteParts(graph, bench.Files), []),
            ("Sparse ids, of 19 digits", Styled("sparse-ids"), []),
            ("Text ids", Styled("text-ids"), []),
            ("Each edge from both ends", Styled("both-ends"), []),
            ("Each edge from both ends, `--mutual`", Styled("both-ends"), ["--mutual"]),
            ("bzip2", bzip2.Result, []),
        ];

        Table($"Ingest of {name}", "Form", "Size", "Time", "Against plain", "Peak private memory");
        double plain = double.NaN;
        void Line(string form, string path, Execution run)
        {
            plain = path == graph ? run.Seconds : plain;
            long bytes = (File.Exists(path) ? [path] : Directory.GetFiles(path)).Sum(file => new FileInfo(file).Length);
            Row(form, $"{bytes / 1e6:N0} MB", run.Time, Figure(run.Seconds / plain, "0.0×"), run.Memory);
        }

        Array.ForEach(forms, each => Line(each.Form, each.Path, bench.Ingest(each.Path, stored, each.Options)));

        // Testing decompresses as -dc does, and writes nothing.
        Line("`gzip -t` alone", gzip, bench.Time("gzip", "-t", gzip));
    }

    private static string WriteParts(string graph, GraphFiles files)
    {
        string folder = $"{GraphFiles.NameOf(graph)}.parts";
        Directory.CreateDirectory(files.PathOf(folder));
        foreach (var (part, lines) in File.ReadLines(graph).Chunk((File.ReadLines(graph).Count() / Parts) + 1).Index())
        {
            files.Create(Path.Combine(folder, $"part-{part}.txt.gz"), file => Gzip(lines, file));
        }

        return files.PathOf(folder);
    }

    private static void Gzip(IEnumerable<string> lines, Stream file)
    {
        using var text = new StreamWriter(
            new GZipStream(file, CompressionLevel.Optimal, leaveOpen: true), bufferSize: 1 << 16)
        { NewLine = "\n" };
        foreach (string line in lines)
        {
            text.WriteLine(line);
        }
    }

    private static void Bzip2(string path, Stream file)
    {
        using var process =
            Process.Start(new ProcessStartInfo("bzip2", ["-c", path]) { RedirectStandardOutput = true })!;
        process.StandardOutput.BaseStream.CopyTo(file);
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new IOException($"bzip2 ended with {process.ExitCode}.");
        }
    }
}
