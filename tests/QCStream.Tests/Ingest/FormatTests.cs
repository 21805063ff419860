using System.Text.RegularExpressions;

namespace QCStream.Tests.Ingest;

public class FormatTests
{
    public static TheoryData<string> Formats => [.. Writers.Formats.Keys];

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_format_gives_the_same_graph_wherever_its_chunks_end(string format)
    {
        var graph = Writers.Graph(12, seed: 1);
        string fingerprint = Loaded.Bytes(Writers.Formats["snap.txt"](graph)).Fingerprint;
        byte[] plain = Writers.Formats[format](graph), packed = Writers.Containers["gz"](plain);

        // Chunks of one byte put a boundary at every place; the others move several lines across one.
        foreach (int chunk in (int[])[1, 2, 3, 5, 8, 13, 31, 64, 1 << 18])
        {
            foreach (var loaded in (Loaded[])[Loaded.Bytes(plain, format, chunk: chunk),
                Loaded.Bytes(packed, format + ".gz", chunk: chunk)])
            {
                Assert.Equal(Writers.EdgesOf(graph), loaded.Edges);
                Assert.Equal(fingerprint, loaded.Fingerprint);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_format_is_recognised_when_longer_than_its_head_and_without_its_name(string format)
    {
        var graph = Writers.Graph(330, seed: 2);
        Assert.Equal(
            Writers.EdgesOf(graph), Loaded.Bytes(Writers.Formats[format](graph), "download", chunk: 5000).Edges);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_mutated_file_is_read_or_refused_with_the_input_error(string format)
    {
        byte[] original = Writers.Formats[format](Writers.Graph(9, seed: 3));
        int refused = Mutations.Of(original, count: 150).Count(bytes => Mutations.TryLoad(bytes, format) is null);
        Assert.InRange(refused, 1, 150);
    }

    [Theory]
    [InlineData("a.graphml", "ids=label min-weight=1")]
    [InlineData("a.gexf", "ids=label mutual")]
    [InlineData("a.gml", "ids=label min-weight=1")]
    [InlineData("pandas.csv", "bipartite format=matrix")]
    [InlineData("crlf.csv", "bipartite min-weight=0.5")]
    public void So_is_a_mutated_file_under_options(string format, string flags)
    {
        byte[] original = Writers.Formats[format](Writers.Graph(6, seed: 3));
        int refused = Mutations.Of(original, count: 100)
            .Count(bytes => Mutations.TryLoad(bytes, format, Loaded.Options(flags)) is null);
        Assert.InRange(refused, 1, 99);
    }

    [Theory]
    [InlineData("a.mtx", "%%MatrixMarket matrix coordinate real general\n4 4 2\n1 2 0\n3 3 1\n", 4, "1~2")]
    [InlineData("a.mtx", "%MatrixMarket matrix coordinate pattern symmetric\n% 5 5 1\n2 1\n", 5, "1~2")]
    [InlineData("a.mtx", "%%MatrixMarket matrix coordinate integer general\n% 5 5 2\n2 1 1\n4 3 1\n", 5, "1~2 3~4")]
    [InlineData("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 1\n2 1\n", 5, "c1~r1 c1~r2")]
    [InlineData("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 3 0\n", 3, "")]
    [InlineData("a.mtx", "2 3 1\n1 3\n", 5, "c3~r1")]
    [InlineData("out.a", "% bip unweighted\n1 1\n2 1\n", 3, "c1~r1 c1~r2")]
    [InlineData("a.txt", "5 2\n1 2\n2 3\n", 5, "1~2 2~3")]
    [InlineData("a.txt", "5 5 2\n0 2\n2 3\n", 5, "0~2 2~3")]
    [InlineData("a.txt", "5 3\n1 2\n2 3\n", 4, "1~2 2~3 3~5")]
    [InlineData("a.txt", "2 2\n1 2\n2 3\n", 3, "1~2 2~3")]
    [InlineData("a.graph", "4 2\n2 3\n\n\n\n", 4, "1~2 1~3")]
    [InlineData("a.graph", "4 1\n2\n1\n", 4, "1~2")]
    [InlineData("a.graph", "3 3\n2 3\n1 3\n1 2\n", 3, "1~2 1~3 2~3")]
    [InlineData("a.graph", "4 4\n2 4\n1 3\n2 4\n1 3\n", 4, "1~2 1~4 2~3 3~4")]
    [InlineData("a.graph", "1 2\n2 3\n3 4\n", 4, "1~2 2~3 3~4")]
    [InlineData("a.graph", "3 2 100\n7 2\n7 1 3\n7 2\n", 3, "1~2 2~3")]
    [InlineData("a.graph", "3 6 100\n2 2\n1 1 3\n2\n", 3, "1~2 2~3")]
    [InlineData("a.txt", "5\n2\n0 1\n1 2\n", 5, "0~1 1~2")]
    [InlineData("a.txt", "2\na b\nb c\n", 3, "a~b b~c")]
    [InlineData("a.adjlist", "a b\nb\n\"c d\"\n", 3, "a~b")]
    [InlineData("a.sif", "a pp b c\nd\n", 4, "a~b a~c")]
    [InlineData("a.csv", "x;a;b;c\nc;0,5;;\na;;;\nb;;NA;\n", 3, "a~c")]
    [InlineData("a.txt", "\"X7\" \"X8\" \"X9\"\n\"7\" 0 1 0\n\"8\" 1 0 0\n\"9\" 0 0 0\n", 3, "X7~X8")]
    [InlineData("a.txt", "4\n0 1 0 0\n0 0 2 0\n0 0 0 0\n0 0 0 0\n", 4, "1~2 2~3")]
    [InlineData("a.csv", "A title,,,,\n,a,b,c,\na,0,1,0,\nb,1,0,0,\nc,0,0,0,\n", 3, "a~b")]
    [InlineData("a.csv", "5,2\n1,2\n2,3\n", 5, "1~2 2~3")]
    [InlineData("a.sif", "n1 pp n2 n3\nn2 pp n3\n", 3, "n1~n2 n1~n3 n2~n3")]
    [InlineData("a.gr", "p tw 3 1\n1 2\n", 3, "1~2")]
    [InlineData("a.net", "*Vertices 4 2\n*Matrix\n1 0\n0 2\n", 4, "1~3 2~4")]
    [InlineData(
        "a.paj", "*Network n\n*Vertices 3\n*Arcs :1 \"r\"\n2: 1 2\n*Partition p\n*Vertices 3\n1\n1\n2\n", 3, "1~2")]
    public void Declared_vertices_are_kept(string name, string text, int vertices, string edges)
    {
        var loaded = Loaded.Text(text, name);
        Assert.Equal((vertices, edges), (loaded.Ids.Length, loaded.Edges));
    }

    [Theory]
    [InlineData("a.mtx", "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.4\n2 3 0.5\n")]
    [InlineData("a.gr", "p sp 3 2\na 1 2 0\na 2 3 1\n")]
    [InlineData("a.graph", "3 2 1\n2 0\n1 0 3 1\n2 1\n")]
    [InlineData("a.net", "*Vertices 3\n*Edges\n1 2 0.1\n2 3\n")]
    [InlineData("a.txt", "0 0.4 0\n0.4 0 0.5\n0 0.5 0\n")]
    public void A_least_weight_skips_edges_but_not_declared_vertices(string name, string text)
    {
        var loaded = Loaded.Text(text, name, Loaded.Options("min-weight=0.5"));
        Assert.Equal((3, "2~3"), (loaded.Ids.Length, loaded.Edges));
    }

    [Theory]
    [InlineData("", "1 2\n2 1\n2 3\n2 3\n", "1~2")]
    [InlineData("", "% asym unweighted\n1 2\n2 1\n2 3\n", "1~2")]
    [InlineData("", "% sym unweighted\n1 2\n2 3\n", "1~2 2~3")]
    [InlineData("", "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 1\n2 3\n", "1~2")]
    [InlineData("", "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n", "1~2 2~3")]
    [InlineData("", "%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 2\n", "c2~r1")]
    [InlineData("", "p edge 3 2\ne 1 2\ne 2 3\n", "1~2 2~3")]
    [InlineData("", "p sp 3 3\na 1 2 1\na 2 1 1\na 2 3 1\n", "1~2")]
    [InlineData("", "*Vertices 4\n*Arcs\n1 2\n2 1\n2 3\n*Edges\n3 4\n", "1~2 3~4")]
    [InlineData("", "0 1 0 0\n1 0 1 0\n0 0 0 0\n0 0 0 0\n", "1~2")]
    [InlineData("format=metis", "3 2\n2 3\n\n\n", "1~2 1~3")]
    [InlineData("format=adjlist", "1 2 3\n2 1\n", "1~2")]
    [InlineData("bipartite", "1 2\n", "c2~r1")]
    public void Mutual_edges_are_listed_from_both_ends_or_undirected(string flags, string text, string edges) =>
        Assert.Equal(edges, Loaded.Text(text, options: Loaded.Options($"mutual {flags}")).Edges);

    [Theory]
    [InlineData(2)]
    [InlineData(1000)]
    public void METIS_with_equal_lines_is_read_without_its_name(int far)
    {
        const int Count = 2000;
        var ring = new TestGraph(Count, Enumerable.Range(0, Count)
            .SelectMany(v => new[] { (v, (v + 1) % Count), (v, (v + far) % Count) }));
        Assert.Equal(Writers.EdgesOf(ring), Loaded.Bytes(Writers.Formats["a.graph"](ring), "download").Edges);
    }

    [Fact]
    public void METIS_whose_head_shows_no_symmetry_is_refused_by_its_number_of_lines()
    {
        var wide = new TestGraph(2000, Enumerable.Range(0, 1000)
            .SelectMany(v => Enumerable.Range(0, 3).Select(step => (v, 1000 + ((v + (7 * step)) % 1000)))));
        byte[] text = Writers.Formats["a.graph"](wide);
        Assert.Contains("--format metis", Loaded.Error(() => Loaded.Bytes(text, "download")));
        Assert.Equal(Writers.EdgesOf(wide), Loaded.Bytes(text, "download", Loaded.Options("format=metis")).Edges);
    }

    [Fact]
    public void A_doubled_DIMACS_count_is_told_from_a_file_cut_in_half()
    {
        string[] lines = [.. TestGraph.Clique(1, 25).Select(edge => $"e {edge.U} {edge.V}\n")];
        Assert.Equal(300, Loaded.Text("p edge 25 600\n" + string.Concat(lines)).Pairs.Length);
        Assert.Contains(
            "only 150 follow", Loaded.Error(() => Loaded.Text("p edge 25 300\n" + string.Concat(lines[..150]))));
    }

    [SkippableFact]
    public void The_public_files_give_their_known_counts_or_errors()
    {
        foreach (string[] row in File.ReadLines(Repository.Shared("expected/reading.tsv")).Skip(1)
            .Select(line => line.Split('\t')))
        {
            string path = Repository.Shared(row[0]);
            if (row[3] != "")
            {
                Assert.Matches(new Regex(row[3], RegexOptions.IgnoreCase),
                    Loaded.Error(() => Loaded.Files([path])).Replace(path, ""));
                continue;
            }

            var loaded = Loaded.Files([path]);
            Assert.Equal((row[0], row[1], row[2]),
                (row[0], row[1] == "" ? "" : $"{loaded.Ids.Length}", $"{loaded.Pairs.Length}"));
        }
    }
}
