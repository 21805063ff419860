using System.Runtime.InteropServices;
using QCStream.Ingest;
using QCStream.Ingest.Building;
using QCStream.Ingest.Paging;
using QCStream.Runtime;

namespace QCStream.Tests.Ingest;

public class GraphBuilderTests
{
    private static readonly Dictionary<string, Func<int, string>> Spellings = new()
    {
        ["consecutive"] = v => $"{v % 3000}",
        ["gaps"] = v => $"{(3 * v) + 5}",
        ["far"] = v => $"{v * 40_000L}",
        ["wide"] = v => $"{(v % 50 == 0 ? v : v * unchecked((long)0x9E3779B97F4A7C15))}",
        ["labels"] = v => v % 3 == 0 ? $"{v}" : $"ü{v:x}",
        ["twelve"] = v => $"v{v / 4:x10}"[(v % 4 / 3)..] + "x~zé"[v % 4],
        ["addresses"] = v => $"https://example.org/{new string('p', v % 40)}{v / 40}",
    };

    public static TheoryData<string> Kinds => [.. Spellings.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_file_is_the_same_for_any_order_threads_and_memory_cap(string kind)
    {
        using var folder = new TempFolder();
        var random = new Random(8);
        string Id() => Spellings[kind]((int)Math.Pow(50_000, Math.Sqrt(random.NextDouble())) - 1);
        (string U, string V)[] edges = [.. Enumerable.Range(0, 140_000).Select(_ => (Id(), Id()))];
        byte[] Store(int threads, long? memory)
        {
            random.Shuffle(edges);
            File.WriteAllLines(folder["g.txt"], edges.Select(edge => $"{edge.U} {edge.V}"));
            using var workspace = new Workspace(threads, memory, folder["work"]);
            GraphLoader.Load([folder["g.txt"]], new(), workspace, RunObserver.Silent, default, folder["g.qcg"])
                .Dispose();
            Assert.Equal(new Workspace(threads, memory).Available, workspace.Available);
            return File.ReadAllBytes(folder["g.qcg"]);
        }

        byte[] inMemory = Store(threads: 1, memory: null);
        Assert.False(Directory.Exists(folder["work"]));
        foreach (var (threads, memory) in (ReadOnlySpan<(int, long?)>)[(5, 1), (32, 1), (64, null)])
        {
            Assert.True(inMemory.AsSpan().SequenceEqual(Store(threads, memory)), $"{threads} threads");
        }

        Assert.Empty(Directory.GetFiles(folder["work"]));

        var loaded = Loaded.Files([folder["g.qcg"]]);
        var ids = edges.SelectMany(edge => (string[])[edge.U, edge.V]).Distinct();
        var distinct = edges.Where(edge => edge.U != edge.V).Select(Ordered).ToHashSet();
        Assert.True(
            loaded.Ids.SequenceEqual(loaded.AreText ? ids.Order(StringComparer.Ordinal) : ids.OrderBy(long.Parse)));
        Assert.True(distinct.SetEquals(loaded.Pairs.Select(Ordered)));
        Assert.Equal(edges.Length - distinct.Count, loaded.SelfLoops + loaded.Duplicates);
    }

    [Fact]
    public void Rows_of_every_length_are_sorted_and_lose_their_repeats()
    {
        using var workspace = new Workspace(1);
        var random = new Random(9);
        int[] lengths = [.. Enumerable.Range(1, 140), 255, 256, 257, 511, 700, 1023, 1024, 1025, 3000];
        (long, long)[] edges = [.. lengths.SelectMany(length =>
            Enumerable.Range(0, length).Select(_ => ((long)length, 5000L + random.Next(2 * length))))];
        Assert.Equal(
            string.Join(' ', edges.Distinct().Order().Select(edge => $"{edge.Item1}~{edge.Item2}")),
            Loaded.Of(GraphLoader.FromEdges(edges, workspace)).Edges);
    }

    [Theory]
    [InlineData("gaps")]
    [InlineData("labels")]
    public void Only_edges_listed_from_both_ends_are_mutual(string kind)
    {
        var random = new Random(10);
        string Id() => Spellings[kind]((int)Math.Pow(2000, random.NextDouble()) - 1);
        (string U, string V)[] arcs = [.. Enumerable.Range(0, 30_000).Select(_ => (Id(), Id()))];
        string text = string.Concat(arcs.Select(arc => $"{arc.U} {arc.V}\n"));
        Loaded all = Loaded.Text(text), mutual = Loaded.Text(text, options: new() { Mutual = true });
        var listed = arcs.ToHashSet();
        Assert.Equal(all.Pairs.Where(pair => listed.Contains(pair) && listed.Contains((pair.V, pair.U))), mutual.Pairs);
        Assert.Equal(all.Ids, mutual.Ids);
        Assert.Equal((all.SelfLoops, all.Duplicates), (mutual.SelfLoops, mutual.Duplicates));
        Assert.Contains($"drops {all.Pairs.Length - mutual.Pairs.Length} of", mutual.Notices[^1]);
    }

    [Fact]
    public void Undirected_edges_are_mutual_beside_directed_ones()
    {
        using var workspace = new Workspace(1);
        using var output = new GraphOutput(workspace, null, durable: false);
        using var builder = new GraphBuilder(workspace, default, new ReadOptions { Mutual = true });
        builder.SinkOf(0, undirected: true).Add(1, 2);
        builder.SinkOf(0, undirected: true).Add(2, 2);
        builder.SinkOf(0).Add(2, 3);
        builder.SinkOf(0).AddVertex(7);
        var loaded = Loaded.Of(output.Publish(builder.Build(new(IdType.Auto, _ => { }), output)));
        Assert.Equal(("1~2", 4, 1L, 0L), (loaded.Edges, loaded.Ids.Length, loaded.SelfLoops, loaded.Duplicates));
    }

    [Fact]
    public void A_twelfth_byte_is_never_taken_for_a_length()
    {
        using var workspace = new Workspace(1);
        string[] ids = [.. Enumerable.Range(1, 127).Select(last => "abcdefghijk" + (char)last).Prepend("abcdefghijk")];
        Assert.Equal(ids, Loaded.Of(GraphLoader.FromEdges(ids.Zip(ids.Skip(1)), workspace)).Ids);
    }

    [Fact]
    public void The_pool_reuses_a_block_only_when_all_its_pages_are_free()
    {
        using var workspace = new Workspace(1);
        using var pool = new PagePool(workspace, PageStore.MostPageWords * sizeof(ulong));
        var random = new Random(11);
        PagePool.Supply[] supplies = [new(), new()];
        Queue<(RawSpan<ulong> Words, ulong Mark)> held = [];
        HashSet<nint> touched = [];
        for (ulong mark = 1; mark <= 5000; mark++)
        {
            RawSpan<ulong> page = pool.Take(supplies[random.Next(2)], mayFail: false);
            page[0] = page[PageStore.MostPageWords - 1] = mark;
            held.Enqueue((page, mark));
            touched.Add(page.Address);
            pool.IsDraining = mark == 5000;
            while (held.Count > (pool.IsDraining ? 0 : 300))
            {
                var (words, expected) = held.Dequeue();
                Assert.Equal((expected, expected), (words[0], words[PageStore.MostPageWords - 1]));
                pool.Free([new Page(words.Address, Page.InMemory, 0)]);
            }
        }

        Assert.InRange(touched.Count, 300, 1000);
    }

    [Fact]
    public void Edges_in_memory_keep_the_type_of_their_ids()
    {
        using var workspace = new Workspace(1);
        Assert.Equal(Loaded.Text("-4 10\n9 10\n").Fingerprint,
            Loaded.Of(GraphLoader.FromEdges([(10, 9), (-4, 10)], workspace)).Fingerprint);
        Assert.Equal(
            ["10", "9", "a\nb"], Loaded.Of(GraphLoader.FromEdges([("9", "10"), ("9", "a\nb")], workspace)).Ids);
        foreach (string id in (string[])[null, "", "a\0", "\uD800"])
        {
            Assert.Throws<InputException>(() => GraphLoader.FromEdges([("a", id)], workspace));
        }
    }

    [Fact]
    public void Bucket_entries_fit_a_word_at_the_limits()
    {
        foreach (long memory in (long[])[1, 1L << 40])
        {
            using var workspace = new Workspace(64, memory);
            using var store = new PageStore(workspace);
            var buckets = new Buckets(store, 64, int.MaxValue - 1, edges: 1L << 40, isMutual: true);
            Assert.InRange(
                buckets.TargetBits + buckets.Shift, 31, 8 * Math.Min(buckets.EntryBytes, Marshal.SizeOf<ulong>()));
            Assert.Equal(buckets.Count - 1, (int.MaxValue - 2) >> buckets.Shift);
        }

        var entries = new OrderedSum();
        entries.Add(1, 3L << 30);
        entries.Add(0, 3L << 30);
        Assert.Equal(6L << 30, entries.Before(2));
    }

    private static (string, string) Ordered((string U, string V) edge) =>
        string.CompareOrdinal(edge.U, edge.V) < 0 ? edge : (edge.V, edge.U);
}
