using System.Text;

namespace QCStream.Tests.Ingest;

/// <summary>Which files of a folder or an archive are read, and what is said about the others.</summary>
public class MemberTests
{
    private const string Edges = "source,target\n1,2\n2,3\n", People = "id,name\n1,Ada\n2,Bo\n3,Cy\n";

    /// <summary>Each file is its path, a colon and its text.</summary>
    [Theory]
    [InlineData("people.csv", "edges.csv:" + Edges, "people.csv:" + People)]
    [InlineData("leute.csv", "kanten.csv:1,2\n2,3\n", "leute.csv:Nummer,Vorname\n1,Ada\n2,Bo\n")]
    [InlineData("drugs.csv", "drug_target.csv:" + Edges, "drugs.csv:" + People)]
    [InlineData("drugs.csv", "drug_target.csv:drug,protein\n1,2\n2,3\n", "drugs.csv:" + People)]
    [InlineData("users/part-0", "users/part-0:" + People, "knows/part-0:1,2\n", "knows/part-1:2,3\n")]
    [InlineData("vertices/part-0", "edges/part-0:" + Edges, "vertices/part-0:7,8\n")]
    [InlineData("_old.csv", "_old.csv:7,8\n", "g.csv:" + Edges)]
    [InlineData("README.md", "g.csv:" + Edges, "README.md:words")]
    [InlineData("reading 2 files", "a/part-0:1 2\n", "b/part-0:2 3\n")]
    [InlineData(null, "_SUCCESS:x", "day=1/part-0-ab.csv:1 2\n", "day=2/part-0-cd.csv:2 3\n", "day=2/.part-0.crc:x")]
    public void No_file_is_skipped_or_added_silently(string notice, params string[] files)
    {
        foreach (Loaded loaded in InEveryContainer(files).Select(load => load()))
        {
            Assert.Equal("1~2 2~3", loaded.Edges);
            Assert.True(notice is null ? loaded.Notices is [] : loaded.Notices.Exists(said => said.Contains(notice)));
        }
    }

    [Theory]
    [InlineData("x/raw/edge.csv.gz:0,1\n1,2\n", "x/raw/edge-feat.csv.gz:7,8\n", "x/raw/num-node-list.csv.gz:4\n",
        "x/raw/num-edge-list.csv.gz:2\n", "x/split/train.csv.gz:9\n", "x/RELEASE_v1.txt:One of two")]
    [InlineData("g-BFS:0 0\n3 9\n", "g.e:0 1 0.5\n1 2 0.1\n", "g.properties:graph.g.directed = true",
        "g.v:0\n1\n2\n3\n")]
    public void A_package_keeps_its_isolated_vertices(params string[] files)
    {
        foreach (Loaded loaded in InEveryContainer(files).Select(load => load()))
        {
            Assert.Equal(
                ("0~1 1~2", 4, 0L, 0L), (loaded.Edges, loaded.Ids.Length, loaded.SelfLoops, loaded.Duplicates));
        }
    }

    [Theory]
    [InlineData("false", "0~1 1~2")]
    [InlineData("true", "0~1")]
    public void A_package_says_whether_its_edges_are_mutual(string directed, string edges) => Assert.All(
        InEveryContainer(["g.e:0 1\n1 0\n1 2\n", $"g.properties:graph.g.directed = {directed}"],
            new() { Mutual = true }),
        load => Assert.Equal(edges, load().Edges));

    [Theory]
    [InlineData("many graphs", "m/raw/edge.csv.gz:0,1\n0,1\n", "m/raw/num-node-list.csv.gz:2\n2\n")]
    [InlineData("several kinds", "raw/relations/a___x___b/edge.csv.gz:0,1\n",
        "raw/relations/b___y___b/edge.csv.gz:0,1\n")]
    [InlineData("declares", "m/raw/edge.csv.gz:0,1\n", "m/raw/num-node-list.csv.gz:2000000000\n")]
    [InlineData("Iceberg", "t/data/00000-0.csv:1,2\n", "t/metadata/v1.metadata.json:{}")]
    [InlineData("Hudi", "t/a.csv:1,2\n", "t/.hoodie/hoodie.properties:x")]
    [InlineData("Delta", "t/part-0:1,2\n", "t/_delta_log/00000000000000000000.json:{}")]
    [InlineData("only nodes.csv", "nodes.csv:" + People)]
    public void What_would_be_a_wrong_graph_is_refused(string error, params string[] files) =>
        Assert.All(InEveryContainer(files), load => Assert.Contains(error, Loaded.Error(load)));

    [Fact]
    public void A_Delta_table_is_its_latest_version()
    {
        using var folder = new TempFolder();
        Directory.CreateDirectory(folder["_delta_log"]);
        Directory.CreateDirectory(folder["day=a b"]);
        void Commit(int version, params string[] actions) =>
            File.WriteAllLines(folder[$"_delta_log/{version:D20}.json"], actions);
        string Action(string kind, string path, string more = "") =>
            $$$"""{"{{{kind}}}":{"path":"{{{path}}}"{{{more}}}}}""";
        foreach (var (vertex, file) in ((string[])["old", "day=a b/new", "kept", "uncommitted"]).Index())
        {
            DuckDb.Query($"copy (select {vertex} src, 9 dst) to '{folder[file]}' (format parquet)");
        }

        Commit(0, Action("add", "old"), Action("add", "kept", ",\"deletionVector\":null"));
        Commit(1, Action("remove", "old"), Action("add", "day=a%20b/new"));
        Assert.Equal("1~9 2~9", Loaded.Files([folder.Root]).Edges);
        Assert.Equal("1~9", Loaded.Files([folder["day=a b"]]).Edges);
        Assert.Contains("deleted rows", Assert.Single(Loaded.Files([folder["old"], folder["kept"]]).Notices));
        foreach (var (action, error) in ((string, string)[])[
            (Action("add", "kept", ",\"deletionVector\":{}") + "\n" + Action("remove", "kept"), "deletion vectors"),
            (Action("add", "../elsewhere"), "outside its folder"),
            (Action("add", "gone"), "missing"),
            ("""{"protocol":{"readerFeatures":["catalogManaged"]}}""", "catalogManaged"),
            ("""{"remove":{"pa""", "damaged")])
        {
            Commit(2, action);
            Assert.Contains(error, Loaded.Error(() => Loaded.Files([folder.Root])));
        }

        File.Delete(folder[$"_delta_log/{0:D20}.json"]);
        Assert.Contains("lacks version 0", Loaded.Error(() => Loaded.Files([folder.Root])));
    }

    [Fact]
    public void Parquet_tables_are_told_apart_by_their_columns()
    {
        using var folder = new TempFolder();
        DuckDb.Query($"copy (select 1 a, 2 b) to '{folder["links.parquet"]}';"
            + $"copy (select 1 id, 'Ada' forename) to '{folder["people.parquet"]}'");
        Assert.Equal("1~2", Loaded.Files([folder.Root]).Edges);
        Assert.Equal("1~2", Loaded.Bytes(Writers.Tar(
            [.. Directory.GetFiles(folder.Root).Select(path =>
                (Path.GetFileName(path), File.ReadAllBytes(path)))])).Edges);
        DuckDb.Query($"copy (select 1 src, 2 dst, 3 w) to '{folder["by"]}' (format parquet, partition_by src)");
        Assert.Contains("partitioned by an end", Loaded.Error(() => Loaded.Files([folder["by"]])));
    }

    [Fact]
    public void Zeros_end_a_tar_archive_only_before_nothing_or_another()
    {
        byte[] first = Writers.Tar(("part-0", "1 2\n"u8.ToArray()));
        byte[] second = Writers.Tar(("part-1", "2 3\n"u8.ToArray()));
        Assert.Equal("1~2 2~3", Loaded.Bytes([.. first, .. second]).Edges);
        Assert.Contains(
            "damaged", Loaded.Error(() => Loaded.Bytes([.. first[..1024], .. new byte[512], .. second[512..]])));
        Assert.Contains("damaged", Loaded.Error(() => Loaded.Bytes([.. first[..1536], .. second])));
        Assert.Contains("damaged", Loaded.Error(() => Loaded.Bytes([.. first, .. second[512..]])));
    }

    [Fact]
    public void The_index_that_pixz_appends_is_no_entry()
    {
        byte[] Indexed(string path, byte[] text) =>
        [
            .. Writers.Tar((path, text)), .. BitConverter.GetBytes(0xDBAE14D62E324CA6),
            .. Encoding.ASCII.GetBytes(path), .. new byte[9], 0, .. BitConverter.GetBytes(2048L),
        ];
        byte[] first = Indexed("part-0", "1 2\n"u8.ToArray()), second = Indexed("part-1", "2 3\n"u8.ToArray());
        Assert.Equal(("1~2", 0), (Loaded.Bytes(first).Edges, Loaded.Bytes(first).Notices.Count));
        Assert.Equal("1~2 2~3", Loaded.Bytes([.. first, .. second]).Edges);
        Assert.Contains("damaged", Loaded.Error(() => Loaded.Bytes(first[..^1])));
        Assert.Contains("damaged", Loaded.Error(() => Loaded.Bytes([.. first, .. second[512..]])));
    }

    [Fact]
    public void The_other_formats_of_a_graph_in_an_archive_are_named()
    {
        var loaded = Loaded.Bytes(Writers.Zip(
            ("g.gml", "graph [ edge [ source 0 target 1 ] ]"u8.ToArray()),
            ("g.graphml", "<graphml><graph><edge source='a' target='b'/></graph></graphml>"u8.ToArray())));
        Assert.Equal("a~b", loaded.Edges);
        Assert.Contains("reading g.graphml; skipped g.gml", Assert.Single(loaded.Notices));
    }

    [Fact]
    public void What_the_last_record_of_a_tar_archive_keeps_of_the_one_before_is_no_entry()
    {
        const int Record = 10240;
        byte[] Lines(int count) => Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat("1 2\n", count)));
        byte[] whole = Writers.Tar(("part-0", Lines(900)), ("part-1", Lines(1500)));
        var loaded = Loaded.Bytes([.. whole, .. whole[(whole.Length - Record)..Record]]);
        Assert.Equal(("1~2", 2399L, 0), (loaded.Edges, loaded.Duplicates, loaded.Notices.Count));
    }

    private static IEnumerable<Func<Loaded>> InEveryContainer(string[] files, ReadOptions options = null)
    {
        (string Path, byte[] Bytes)[] members = [.. files.Select(file => file.Split(':', 2)).Select(file => (file[0],
            file[0].EndsWith(".gz", StringComparison.Ordinal)
                ? Writers.Containers["gz"](Encoding.UTF8.GetBytes(file[1]))
                : Encoding.UTF8.GetBytes(file[1])))];
        yield return () => Loaded.Bytes(Writers.Zip(members), options: options);
        yield return () => Loaded.Bytes(Writers.Tar(members), options: options);
        yield return () =>
        {
            using var folder = new TempFolder();
            foreach (var (path, bytes) in members)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(folder[path]));
                File.WriteAllBytes(folder[path], bytes);
            }

            return Loaded.Files([folder.Root], options);
        };
    }
}
