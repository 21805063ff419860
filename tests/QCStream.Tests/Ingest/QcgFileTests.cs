using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Runtime;

namespace QCStream.Tests.Ingest;

public class QcgFileTests
{
    private static readonly string Fixtures =
        Path.Combine(Repository.Root, "tests", "QCStream.Tests", "Ingest", "Fixtures");

    private static byte[] Sample => File.ReadAllBytes(Path.Combine(Fixtures, "v1-text.qcg"));

    [Theory]
    [InlineData("v1-consecutive.qcg", "1 2\n2 3\n3 3\n2 1\n", "1~2 2~3")]
    [InlineData("v1-narrow.qcg", "-1 2\n2 30\n30 30\n2 -1\n", "-1~2 2~30")]
    [InlineData("v1-wide.qcg", "1 2\n2 30000000000\n1 1\n2 1\n", "1~2 2~30000000000")]
    [InlineData("v1-text.qcg", "a é\né 東京\na a\né a\n", "a~é é~東京")]
    [InlineData("v2-text.qcg", "a é\né 東京\na a\né a\n", "a~é é~東京")]
    public void Files_of_each_version_open_and_keep_their_fingerprint(string name, string text, string edges)
    {
        var loaded = Open(File.ReadAllBytes(Path.Combine(Fixtures, name)));
        Assert.Equal((edges, 1, 1), (loaded.Edges, loaded.SelfLoops, loaded.Duplicates));
        Assert.Equal(Loaded.Text(text).Fingerprint, loaded.Fingerprint);
    }

    [Fact]
    public void The_fingerprint_follows_ids_and_edges_alone()
    {
        string[] different = ["1 2\n2 3\n", "1 2\n1 3\n", "2 3\n3 4\n", "1 2\n2 4\n", "1 2\n2 3\n4 4\n", "1 2\n2 x\n"];
        Assert.Distinct(different.Select(text => Loaded.Text(text).Fingerprint));
        Assert.Equal(Loaded.Text(different[0]).Fingerprint, Loaded.Text("3,2\n2,3\n1,1\n2,1.0\n").Fingerprint);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_cut_and_every_changed_byte_is_refused(bool upgraded)
    {
        byte[] whole = upgraded ? Upgraded(Sample) : Sample;
        for (int at = 4; at < whole.Length; at++)
        {
            Assert.Contains("cut short", Loaded.Error(() => Open(whole[..at])));
            Assert.Matches("damaged|newer",
                Loaded.Error(() => Open([.. whole[..at], (byte)(whole[at] ^ 0x10), .. whole[(at + 1)..]])));
        }
    }

    [Fact]
    public void An_upgraded_file_is_the_one_that_ingest_writes()
    {
        using var folder = new TempFolder();
        Graph.Ingest([folder.Write("g.txt", "a é\né 東京\na a\né a\n")], folder["new.qcg"]).Dispose();
        using (var old = Graph.Open(Path.Combine(Fixtures, "v1-text.qcg")))
        {
            old.Save(folder["saved.qcg"]);
        }

        Assert.Equal(File.ReadAllBytes(folder["new.qcg"]), Upgraded(Sample));
        Assert.Equal(File.ReadAllBytes(folder["new.qcg"]), File.ReadAllBytes(folder["saved.qcg"]));
    }

    [Theory]
    [InlineData("qcg")]
    [InlineData("parquet")]
    public void Text_under_the_name_of_a_binary_format_is_not_called_damaged(string format)
    {
        using var folder = new TempFolder();
        Assert.EndsWith($"does not begin as the format {format} does. Check --format.", Loaded.Error(
            () => Loaded.Files([folder.Write("g.csv", "1,2\n")], Loaded.Options($"format={format}"))));
    }

    [Fact]
    public void A_newer_version_is_named() =>
        Assert.Contains("version 3", Loaded.Error(() => Open([.. Sample[..8], 3, .. Sample[9..]])));

    [Theory]
    [InlineData(QcgHeader.Size + 8, 9)]
    [InlineData(-4, 3)]
    public void Numbers_that_lead_outside_the_graph_are_refused_even_under_a_true_checksum(int at, byte value)
    {
        using var folder = new TempFolder();
        using var pool = new WorkerPool(1);
        byte[] bytes = Sample;
        bytes[at < 0 ? bytes.Length + at : at] = value;
        File.WriteAllBytes(folder["g"], bytes);
        QcgFile.Seal(File.Open(folder["g"], FileMode.Open), MemoryMarshal.Read<QcgHeader>(bytes), pool).Dispose();
        Assert.Contains("damaged", Loaded.Error(() => Open(File.ReadAllBytes(folder["g"]))));
    }

    [Fact]
    public void Places_in_the_file_pass_32_bits()
    {
        var header = new QcgHeader
        {
            Version = 1,
            Vertices = QcgHeader.MaxVertices,
            Entries = 1L << 33,
            IdLayout = IdLayout.WideGaps
        };
        header.IdBytes = StoredIds.TableLength(header.IdLayout, header.Vertices);
        Assert.True(header.IsPlausible);
        Assert.Equal((128 + (1L << 34), 128 + (1L << 35), 128 + (1L << 36)),
            (header.IdsAt, header.EntriesAt, header.FileLength));
    }

    [Fact]
    public void A_stored_graph_may_be_compressed_but_neither_changed_nor_joined()
    {
        string path = Path.Combine(Fixtures, "v1-text.qcg");
        Assert.Equal("a~é é~東京", Open(Writers.Containers["zst"](Sample)).Edges);
        Assert.Contains("--min-weight", Loaded.Error(() => Loaded.Files([path], Loaded.Options("min-weight=1"))));
        Assert.Contains("only one .qcg", Loaded.Error(() => Loaded.Files([path, path])));
    }

    [Fact]
    public void The_draft_of_a_killed_run_goes_with_the_next_but_not_while_it_runs()
    {
        using var folder = new TempFolder();
        using var workspace = new Workspace(1);
        void Store() => GraphLoader.Load([folder.Write("g.txt", "1 2\n")], new(), workspace, RunObserver.Silent,
            default, folder["g.qcg"], true).Dispose();
        int Drafts() => Directory.GetFiles(folder.Root, ".qcstream-draft-*").Length;
        using (var process = CliProcess.Start("ingest", "-", "--out", folder["g.qcg"]))
        {
            process.WaitUntil(() => Drafts() == 1);
            Store();
            Assert.Equal(1, Drafts());
        }

        Store();
        Assert.Equal(0, Drafts());
    }

    private static byte[] Upgraded(byte[] bytes)
    {
        using var folder = new TempFolder();
        using var pool = new WorkerPool(1);
        File.WriteAllBytes(folder["g"], bytes);
        QcgFile.Adopt(File.Open(folder["g"], FileMode.Open), "g", pool).Dispose();
        return File.ReadAllBytes(folder["g"]);
    }

    private static Loaded Open(byte[] bytes)
    {
        using var folder = new TempFolder();
        using var workspace = new Workspace(1);
        File.WriteAllBytes(folder["g.qcg"], bytes);
        return Loaded.Of(GraphLoader.Load([folder["g.qcg"]], new(), workspace, RunObserver.Silent, default));
    }
}
