using System.Text;
using QCStream.Ingest.Streams;

namespace QCStream.Tests.Ingest;

public class ContainerTests
{
    private static readonly TestGraph Graph = Writers.Graph(14, seed: 4);
    private static readonly byte[] Text = Writers.Formats["snap.txt"](Graph);
    private static readonly string Edges = Writers.EdgesOf(Graph);

    public static TheoryData<string> Containers => [.. Writers.Containers.Keys];

    [Theory]
    [MemberData(nameof(Containers))]
    public void Padding_is_no_damage(string container) =>
        Assert.Equal(Edges, Loaded.Bytes([.. Writers.Containers[container](Text), .. new byte[1000]]).Edges);

    [Theory]
    [MemberData(nameof(Containers))]
    public void A_cut_file_is_never_a_smaller_graph(string container)
    {
        byte[] whole = Writers.Containers[container](Text);

        // A tar archive is whole with the first of its two closing blocks.
        int needed = container == "tar" ? whole.Length - 512 : whole.Length;
        for (int length = 0; length < needed; length += container == "tar" ? 16 : 1)
        {
            Assert.True(
                Mutations.TryLoad(whole[..length], "g.bin") is null, $"{length} of {whole.Length} bytes were read.");
        }
    }

    [Theory]
    [InlineData("gz")]
    [InlineData("bz2")]
    [InlineData("zst")]
    [InlineData("zip")]
    [InlineData("tar.gz")]
    public void A_damaged_file_is_never_another_graph(string container)
    {
        foreach (byte[] bytes in Mutations.OfContainer(Writers.Containers[container](Text), count: 200))
        {
            Assert.Equal(Edges, Mutations.TryLoad(bytes, "g.bin")?.Edges ?? Edges);
        }
    }

    [Theory]
    [InlineData("gz")]
    [InlineData("bz2")]
    [InlineData("zst")]
    public void Members_are_joined_and_a_broken_one_is_noticed(string container)
    {
        var pack = Writers.Containers[container];
        byte[] first = pack(Text[..50]), second = pack(Text[50..]);
        Assert.Equal(Edges, Loaded.Bytes([.. first, .. pack([]), 0, 0, .. second]).Edges);
        Assert.Contains("damaged", Loaded.Error(() => Loaded.Bytes([.. first, .. second[1..]])));
        Assert.Contains("damaged", Loaded.Error(() => Loaded.Bytes([.. first, .. second[..1]])));
    }

    [Fact]
    public void Damage_is_reported_rather_than_the_bad_line_that_it_causes()
    {
        byte[] packed =
            Writers.Containers["gz"]([.. "1 2\n3\n"u8, .. Enumerable.Repeat(Text, 9000).SelectMany(bytes => bytes)]);
        packed[^6] ^= 1;
        Assert.Contains("checksum", Loaded.Error(() => Loaded.Bytes(packed)));
    }

    [Theory]
    [InlineData("m/m_b.mtx m/m_nodename.txt *m/m.mtx m/m_coord.mtx")]
    [InlineData("m_b.mtx *m.mtx")]
    [InlineData("k/meta.k k/ent.k.name *k/out.k k/README.k")]
    [InlineData("s/s_target.csv s/s_features.json *s/s_edges.csv s/README.txt")]
    [InlineData("__MACOSX/._g.txt *./g.txt .DS_Store")]
    [InlineData("g.node_labels other.txt *g.edges")]
    [InlineData("t/_SUCCESS *t/part-00000 *t/part-00001")]
    [InlineData("*../../escaped.txt")]
    [InlineData("club.graphml *club.net")]
    [InlineData("drawing.gexf *edges.csv other.gml")]
    [InlineData("gml/g.gml *xml/g.graphml g.sif")]
    [InlineData("g.edges *G.mtx g.paj")]
    public void The_one_graph_of_an_archive_is_read(string paths)
    {
        (string, byte[])[] files =
            [.. paths.Split(' ').Select(path => (path.TrimStart('*'), path[0] == '*' ? Text : "98 99\n"u8.ToArray()))];
        Assert.Equal(Edges, Loaded.Bytes(Writers.Zip(files)).Edges);
        Assert.Equal(Edges, Loaded.Bytes(Writers.Tar(files)).Edges);
    }

    [Theory]
    [InlineData("a.edges b.edges", "a.edges, b.edges")]
    [InlineData("a.gml b.graphml", "a.gml, b.graphml")]
    [InlineData("2019/g.net 2020/g.net", "2019/g.net, 2020/g.net")]
    [InlineData("edges.train edges.test", "edges.train, edges.test")]
    [InlineData("g.csv g.txt", "g.csv, g.txt")]
    [InlineData("out.a out.b", "out.a, out.b")]
    [InlineData("README.txt", "holds no graph")]
    public void An_archive_with_several_graphs_or_none_is_refused(string paths, string expected)
    {
        (string, byte[])[] files = [.. paths.Split(' ').Select(path => (path, Text))];
        Assert.Contains(expected, Loaded.Error(() => Loaded.Bytes(Writers.Zip(files))));
        Assert.Contains(expected, Loaded.Error(() => Loaded.Bytes(Writers.Tar(files))));
    }

    [Fact]
    public void The_path_of_an_entry_has_a_limit()
    {
        Assert.Equal(Edges, Loaded.Bytes(Writers.Tar((new string('g', 4096), Text))).Edges);
        Assert.Contains("limit of 4096", Loaded.Error(() => Loaded.Bytes(Writers.Tar((new string('g', 4097), Text)))));
        Assert.Contains("limit of 4096", Loaded.Error(() => Loaded.Bytes(Writers.Zip((new string('g', 4097), Text)))));
    }

    [Fact]
    public void A_cancelled_reader_gets_no_more_bytes()
    {
        using var stop = new CancellationTokenSource();
        var source = new ByteSource(new MemoryStream(new byte[1 << 20]), "g", "g") { Cancel = stop.Token };
        source.Skip(source.Peek(1).Length);
        stop.Cancel();
        Assert.Throws<OperationCanceledException>(() => source.ReadByte());
    }

    [Fact]
    public void Nesting_has_a_limit()
    {
        byte[] Nest(int depth) =>
            depth == 0 ? Text : Writers.Containers[depth % 2 == 0 ? "zip" : "gz"](Nest(depth - 1));
        Assert.Equal(Edges, Loaded.Bytes(Nest(5)).Edges);
        Assert.Contains("nested", Loaded.Error(() => Loaded.Bytes(Nest(6))));
    }

    [Fact]
    public void A_long_compressed_file_passes_through_all_three_stages()
    {
        var random = new Random(5);
        byte[] text = Encoding.ASCII.GetBytes(string.Concat(
            Enumerable.Range(0, 60_000)
                .Select(_ => $"{random.Next(300)} {random.Next(300)} {random.NextInt64()} {random.NextInt64()}\n")));
        byte[] packed = Writers.Containers["gz"](text);
        Assert.True(packed.Length > 1 << 20);
        Assert.Equal(Loaded.Bytes(text).Fingerprint, Loaded.Bytes(packed).Fingerprint);
    }
}
