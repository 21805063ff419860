using QCStream.Graphs;

namespace QCStream.Tests.Graphs;

public sealed class LinkCounterTests
{
    private static readonly TestGraph Graph = PlantedGraphs.Hubs(1);

    [Theory]
    [InlineData(5)]
    [InlineData(2000)]
    public void Counts_are_exact_where_lists_are_sorted_or_none_is_set_aside(int size)
    {
        int[] set = WithHubs(size);
        for (int least = 1; least <= 6; least++)
        {
            AssertExact(new CsrRows(Graph.Csr), set, least, spare: least - 1);
            AssertExact(new SortedRows(Graph), set, least, spare: least - 1);
            AssertExact(new UnsortedRows(Graph), set, least, spare: 0);
        }
    }

    [Fact]
    public void An_unread_hub_counts_as_a_link_and_hides_no_vertex()
    {
        // Two hubs, and nothing that makes reading them pay.
        int[] set = [.. WithHubs(20).Where(v => v != 2)];
        var counter = new LinkCounter<UnsortedRows>(new UnsortedRows(Graph)) { Enough = set.Length + 1 };
        Assert.True(counter.Count(set, least: 3, spare: 2));
        Assert.Equal(
            Plain(set[2..], 1).Select(link => link with { Links = link.Links + 2 }),
            counter.Found.ToArray().OrderBy(link => link.Vertex));
        Assert.Empty(Plain(set, 3).Select(link => link.Vertex).Except(counter.MostLinkedFirst().ToArray()));
    }

    [Theory]
    [InlineData(12)]
    [InlineData(40)]
    public void In_a_heavy_core_no_count_is_too_low_and_no_vertex_is_hidden(int size)
    {
        var graph = KroneckerGraphs.Of(scale: 13, seed: 1);
        int[] set = [.. Enumerable.Range(0, graph.Count).OrderByDescending(graph.Csr.Degree).Skip(5).Take(size)];
        var plain = set.SelectMany(v => graph.Rows[v]).CountBy(v => v).ToDictionary();
        var counter = new LinkCounter<UnsortedRows>(new UnsortedRows(graph));
        int excess = 0;
        for (int least = 1; least <= size; least++)
        {
            foreach (int spare in (int[])[least / 2, least - 1, Math.Min(size - 1, least + 2)])
            {
                Assert.True(counter.Count(set, least, spare));
                var found = counter.Found.ToArray().ToDictionary(link => link.Vertex, link => link.Links);
                Assert.DoesNotContain(plain, pair => found.TryGetValue(pair.Key, out int links)
                    ? links < pair.Value || links > size
                    : pair.Value >= least && pair.Value > spare);
                excess += least == size - 2 ? found.Keys.Count(v => plain[v] < least) : 0;
            }
        }

        // Hubs are read until few vertices are left to check.
        Assert.InRange(excess, 0, plain.Count / 4);
    }

    [Fact]
    public void Long_sorted_lists_are_counted_exactly_and_the_best_linked_get_the_room()
    {
        const int Vertices = 100_000, Lists = 12, Room = 700;
        var random = new Random(3);
        var graph = new TestGraph(Vertices, Enumerable.Range(0, Lists).SelectMany(v =>
            Enumerable.Range(Lists, Vertices - Lists).Where(u => random.Next(3 + (u % 50)) == 0).Select(u => (v, u))));
        int[] set = [.. Enumerable.Range(0, Lists)];
        LinkCount[] plain = [.. set.SelectMany(v => graph.Rows[v]).CountBy(v => v).Where(pair => pair.Value >= 2)
            .Select(pair => new LinkCount(pair.Key, pair.Value)).OrderBy(link => link.Vertex)];
        var counter = new LinkCounter<CsrRows>(new CsrRows(graph.Csr));

        Assert.True(counter.Count(set, least: 2, spare: 1));
        Assert.Equal(plain, counter.Found.ToArray().OrderBy(link => link.Vertex));

        Assert.False(counter.Count(set, least: 2, spare: 1, Room));
        Assert.Equal(plain.OrderByDescending(link => link.Links).Take(Room).Select(link => link.Vertex),
            counter.MostLinkedFirst().ToArray());
    }

    [Fact]
    public void A_count_that_is_stopped_halfway_leaves_nothing_behind()
    {
        using var stop = new CancellationTokenSource();
        int[] set = WithHubs(20);
        var counter = new LinkCounter<StoppingRows>(new StoppingRows(stop));
        Assert.Throws<OperationCanceledException>(() => counter.Count(set, least: 1, spare: 0, stop: stop.Token));
        counter.Count(set, least: 1, spare: 0);
        Assert.Equal(Plain(set, 1), counter.Found.ToArray().OrderBy(link => link.Vertex));
    }

    private static int[] WithHubs(int size)
    {
        var random = new Random(size);
        return [0, 1, 2, .. Enumerable.Range(0, size).Select(_ => random.Next(3, Graph.Count)).Distinct()];
    }

    private static LinkCount[] Plain(int[] set, int least) =>
    [
        .. set.SelectMany(v => Graph.Rows[v]).CountBy(v => v).Where(pair => pair.Value >= least)
            .Select(pair => new LinkCount(pair.Key, pair.Value)).OrderBy(link => link.Vertex),
    ];

    private static void AssertExact<TRows>(TRows rows, int[] set, int least, int spare)
        where TRows : struct, IRows
    {
        var counter = new LinkCounter<TRows>(rows);
        LinkCount[] plain = Plain(set, least);
        Assert.False(counter.Count(set, least, spare, room: 2));
        Assert.Empty(counter.Found.ToArray().Except(plain));

        Assert.True(counter.Count(set, least, spare));
        LinkCount[] found = counter.Found.ToArray();
        Assert.Equal(plain, found.OrderBy(link => link.Vertex));
        Assert.Equal(found.OrderByDescending(link => link.Links).Select(link => link.Vertex),
            counter.MostLinkedFirst().ToArray());
    }

    private readonly struct StoppingRows(CancellationTokenSource stop) : IRows
    {
        public static bool IsOriented => false;

        public static bool IsSorted => true;

        public int VertexCount => Graph.Count;

        public int Degree(int v) => Graph.Csr.Degree(v);

        public ReadOnlySpan<int> Later(int v)
        {
            stop.Cancel();
            return Graph.Csr.Neighbours(v);
        }

        public ReadOnlySpan<int> Earlier(int v) => [];

        public void PrefetchLater(ReadOnlySpan<int> vertices)
        {
        }
    }
}
