using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using ICSharpCode.SharpZipLib.BZip2;

namespace QCStream.Tests.Ingest;

/// <summary>Writes a graph in each format, with the ids 1 to n, and packs bytes in each container.</summary>
internal static class Writers
{
    public static readonly Dictionary<string, Func<TestGraph, byte[]>> Formats = new()
    {
        ["snap.txt"] = g => Lines(g, "# FromNodeId\tToNodeId\n", (u, v) => $"{u}\t{v}\n"),
        ["crlf.csv"] = g => Lines(g, "\uFEFFsource,target,weight\r\n", (u, v) => $"{v},{u},0.5\r\n"),
        ["cr.txt"] = g => Lines(g, "", (u, v) => $"{u} {v}\r"),
        ["notes.csv"] = g => Lines(g, "note;to;from\n", (u, v) => $"\"a;\n\"\"{u}\"\"\";\"{u}\";{v}\n"),
        ["numpy.txt"] = g => Lines(g, "", (u, v) => $"{u:e6} {v:f1}\n"),
        ["utf16.txt"] = g => [.. Encoding.Unicode.Preamble,
            .. Encoding.Convert(Encoding.UTF8, Encoding.Unicode, Formats["snap.txt"](g))],
        ["sized.txt"] = g => Lines(g, $"{g.Count} {g.Edges.Count()}\n", (u, v) => $"{u} {v}\n"),
        ["out.konect"] = g =>
            Lines(g, $"% sym unweighted\n% {g.Edges.Count()} {g.Count} {g.Count}\n", (u, v) => $"{u} {v} \n"),
        ["a.mtx"] = g => Lines(
            g, $"%%MatrixMarket matrix coordinate complex hermitian\n{g.Count} {g.Count} {g.Edges.Count()}\n", (u, v) =>
                $"{v,4} {u,4} 1e-3 2\n"),
        ["a.clq"] = g => Lines(g, $"c a graph\np edge {g.Count} {g.Edges.Count()}\nn 1 5\n", (u, v) => $"e {u} {v}\n"),
        ["a.gr"] = g => Lines(g, $"p sp {g.Count} {2 * g.Edges.Count()}\n", (u, v) => $"a {u} {v} 7\nc\na {v} {u} 7\n"),
        ["a.clq.b"] = DimacsBinary,
        ["a.graph"] = g =>
            Rows(g, $"% a graph\n{g.Count} {g.Edges.Count()}\n", (_, row) => $"{string.Join(' ', row)}\n% next\n"),
        ["metis.txt"] = g => Rows(g, $"{g.Count} {g.Edges.Count()} 011 2\n", (_, row) =>
            $"4 5 {string.Concat(row.Select(v => $"{v} 9 "))}\r\n"),
        ["pairs.net"] = g =>
            Lines(g, $"*Vertices {g.Count}\n1 \"A b\"\n*Arcs\n*Edges\n", (u, v) => $" {u} {v} 1.0 c Blue\n"),
        ["lists.net"] = g =>
            Rows(g, $"*Network x\n*vertices {g.Count}\n*Edgeslist\n", (u, row) => $"{u} {string.Join(' ', row)}\n"),
        ["matrix.net"] = g => Rows(
            g, $"*Vertices {g.Count}\n*Matrix\n", (_, row) =>
                string.Join(' ', Enumerable.Range(1, g.Count).Select(v => row.Contains(v) ? 1 : 0)) + "\n"),
        ["multigraph.txt"] = g =>
            Rows(g, $"{g.Count} {2 * g.Edges.Count()} 100\n", (_, row) => $"{string.Join(' ', row)}\n"),
        ["counts.txt"] = g => Lines(g, $"{g.Count}\n{2 * g.Edges.Count()}\n", (u, v) => $"{u},{v}\n{v},{u}\n"),
        ["colons.dat"] = g => Lines(g, "", (u, v) => $"{u}::{v}::5\n"),
        ["spark.csv"] = g => Lines(g, "note,from_acct,to_acct\n", (u, v) => $"\"a\\\", {u}\",{u},{v}\n"),
        ["a.adjlist"] = g =>
            Rows(g, "# lists\n", (u, row) => $"{u} {string.Join(' ', row.Where(v => v > u))}\n"),
        ["a.sif"] = g => Rows(g, "", (u, row) => $"{u}\tbinds to\t{string.Join('\t', row)}\n"),
        ["pandas.csv"] = g => Rows(g, $",{string.Join(',', Enumerable.Range(1, g.Count))}\n", (u, row) =>
            $"{u},{string.Join(',', Enumerable.Range(1, g.Count).Select(v => row.Contains(v) ? "0.5" : "0.0"))}\n"),
        ["bits.txt"] = g => Rows(g, "", (_, row) =>
            string.Join(' ', Enumerable.Range(1, g.Count).Select(v => row.Contains(v) ? 1 : 0)) + "\n"),
        ["a.graphml"] = g => Document(
            g, "<?xml version=\"1.0\"?><graphml><key id=\"w\" attr.name=\"weight\"/><key id=\"label\"/><graph>",
            v => $"<node id=\"{v}\"><data key=\"label\">v{v}</data></node>",
            (u, v) => $"<edge source=\"{u}\" target=\"{v}\"><data key=\"w\">2</data></edge>", "</graph></graphml>"),
        ["a.gexf"] = g => Document(
            g, "<gexf xmlns=\"http://gexf.net/1.3\">\n<graph>\n", v => $"<node id=\"{v}\" label=\"v{v}\"/>\n",
            (u, v) => $"<edge source=\"{u}\" target=\"{v}\" weight=\"2\"/>\n", "</graph>\n</gexf>\n"),
        ["a.gml"] = g => Document(
            g, "Creator \"a [test]\"\ngraph\n[\n", v => $"node [ id {v} label \"v{v}\" graphics [ x 1.5 ] ]\n",
            (u, v) => $"edge [ source {u} target {v} value 2 ]\n", "]\n"),
    };

    public static readonly Dictionary<string, Func<byte[], byte[]>> Containers = new()
    {
        ["gz"] = bytes => Through(bytes, into => new GZipStream(into, CompressionLevel.Optimal)),
        ["bz2"] = bytes => Through(bytes, into => new BZip2OutputStream(into, 1)),
        ["zst"] = Zstd,
        ["zip"] = bytes => Zip(("readme.html", "<html>"u8.ToArray()), ("g.edges", bytes)),
        ["tar"] = bytes => Tar(("g/README.g", "words"u8.ToArray()), ("g/out.g", bytes)),
        ["tar.gz"] = bytes => Containers["gz"](Tar(($"{new string('x', 120)}/g.txt", bytes))),
    };

    /// <summary>A random graph without isolated vertices, which edge lists cannot hold.</summary>
    public static TestGraph Graph(int count, int seed) => new(
        count, TestGraph.Random(count, 0.3, seed).Edges.Concat(Enumerable.Range(1, count - 1).Select(v => (v - 1, v))));

    public static string EdgesOf(TestGraph graph) =>
        string.Join(' ', graph.Edges.Select(edge => $"{edge.U + 1}~{edge.V + 1}"));

    public static byte[] Zip(params (string Path, byte[] Bytes)[] files)
    {
        var memory = new MemoryStream();
        using (var zip = new ZipArchive(memory, ZipArchiveMode.Create))
        {
            foreach (var (path, bytes) in files)
            {
                var entry = zip.CreateEntry(path);
                entry.LastWriteTime = new DateTime(2000, 1, 1);
                using var content = entry.Open();
                content.Write(bytes);
            }
        }

        return memory.ToArray();
    }

    public static byte[] Tar(params (string Path, byte[] Bytes)[] files)
    {
        var memory = new MemoryStream();
        using (var tar = new TarWriter(memory))
        {
            foreach (var (path, bytes) in files)
            {
                TarEntry entry = path.Contains('x')
                    ? new PaxTarEntry(TarEntryType.RegularFile, path)
                    : new GnuTarEntry(TarEntryType.RegularFile, path);
                entry.DataStream = new MemoryStream(bytes);
                tar.WriteEntry(entry);
            }
        }

        return memory.ToArray();
    }

    private static byte[] Zstd(byte[] bytes)
    {
        using var compressor = new ZstdSharp.Compressor();
        compressor.SetParameter(ZstdSharp.Unsafe.ZSTD_cParameter.ZSTD_c_checksumFlag, 1);
        return compressor.Wrap(bytes).ToArray();
    }

    private static byte[] Through(byte[] bytes, Func<Stream, Stream> compress)
    {
        var memory = new MemoryStream();
        using (var stream = compress(memory))
        {
            stream.Write(bytes);
        }

        return memory.ToArray();
    }

    private static byte[] Lines(TestGraph graph, string head, Func<int, int, string> line) =>
        Encoding.UTF8.GetBytes(head + string.Concat(graph.Edges.Select(edge => line(edge.U + 1, edge.V + 1))));

    private static byte[] Document(
        TestGraph graph, string head, Func<int, string> vertex, Func<int, int, string> edge, string tail) =>
    [
        .. Lines(graph, head + string.Concat(Enumerable.Range(1, graph.Count).Select(vertex)), edge),
        .. Encoding.UTF8.GetBytes(tail),
    ];

    private static byte[] Rows(TestGraph graph, string head, Func<int, int[], string> line) =>
        Encoding.UTF8.GetBytes(
            head + string.Concat(graph.Rows.Select((row, u) => line(u + 1, [.. row.Select(v => v + 1)]))));

    private static byte[] DimacsBinary(TestGraph graph)
    {
        string preamble = $"c binary\np edge {graph.Count} {graph.Edges.Count()}\n";
        byte[][] rows = [.. Enumerable.Range(0, graph.Count).Select(row => new byte[(row / 8) + 1])];
        foreach (var (u, v) in graph.Edges)
        {
            rows[v][u / 8] |= (byte)(0x80 >> (u % 8));
        }

        return [.. Encoding.ASCII.GetBytes($"{preamble.Length}\n{preamble}"), .. rows.SelectMany(row => row)];
    }
}
