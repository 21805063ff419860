using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Tests.Peeling;

public class CorePeelTests
{
    [Theory]
    [InlineData(1, 0, 1)]
    [InlineData(70, 60, 2)]
    [InlineData(200, 9000, 3)]
    [InlineData(20_000, 120_000, 4)]
    [InlineData(3000, 150_000, 5)]
    public void Cores_match_the_definition_and_the_order_ignores_threads(int count, int edges, int seed)
    {
        var random = new Random(seed);
        var graph = new TestGraph(count,
            Enumerable.Range(0, edges).Select(_ => (random.Next(count), random.Next(random.Next(count) + 1))));
        using Workspace one = new(threads: 1), many = new(threads: 5), server = new(threads: 64);
        using Cores serial = CorePeel.Run(graph.Csr, one), parallel = CorePeel.Run(graph.Csr, many);

        int[] expected = PlainCores(graph);
        Assert.Equal(expected, parallel.Core.Span.ToArray());
        Assert.Equal(serial.Order.Span.ToArray(), parallel.Order.Span.ToArray());
        Assert.Equal(PlainOrder(graph), parallel.Order.Span.ToArray());

        // So many workers lower the degrees of most waves atomically.
        using Cores atomic = CorePeel.Run(graph.Csr, server);
        Assert.Equal(expected, atomic.Core.Span.ToArray());
        Assert.Equal(serial.Order.Span.ToArray(), atomic.Order.Span.ToArray());
        Assert.Equal(expected.Max(), parallel.Degeneracy);
        Assert.All(Enumerable.Range(0, expected.Max() + 2),
            k => Assert.Equal(expected.Count(core => core >= k), parallel.SizeOf(k)));
        Assert.All(Enumerable.Range(0, count),
            v => Assert.True(graph.Rows[v].Count(u => parallel.Position[u] > parallel.Position[v]) <= expected[v]));
    }

    [Fact]
    public void Waves_larger_than_a_batch_are_removed_in_pieces()
    {
        // The first wave posts 300,000 decrements to one hub, which falls only with the last of them.
        const int Cliques = 60_000, Hub = 5 * Cliques;
        int[][] rows =
        [
            .. Enumerable.Range(0, Hub)
                .Select(v => Enumerable.Range(v / 5 * 5, 5).Where(u => u != v).Append(Hub).ToArray()),
            [.. Enumerable.Range(0, Hub)],
        ];
        foreach (int threads in new[] { 1, 3 })
        {
            using var workspace = new Workspace(threads);
            using Cores cores = CorePeel.Run(Csr.FromRows(rows), workspace);
            Assert.Equal(-1, cores.Core.Span.IndexOfAnyExcept(5));
            Assert.Equal(Hub, cores.Order[Hub]);
        }
    }

    [Fact]
    public void The_sieve_keeps_the_members_of_a_list_of_any_length_in_order()
    {
        var random = new Random(1);
        using var workspace = new Workspace(threads: 1);
        using var set = Sieve.NewSet(1000, workspace);
        HashSet<int> members = [0, .. Enumerable.Range(0, 500).Select(_ => random.Next(1000))];
        members.ToList().ForEach(v => Bitset.Add(set.Span, v));
        for (int length = 0; length < 200; length++)
        {
            int[] list = [.. Enumerable.Range(0, length).Select(_ => random.Next(1000))],
                kept = new int[length + Sieve.Slack];
            Assert.Equal(list.Where(members.Contains), kept[..Sieve.Keep(list, set.Raw(), kept)]);
            Assert.Equal(list.Where(members.Contains), kept[..Sieve.KeepPlainly(list, set.Raw(), kept)]);
        }
    }

    /// <summary>Stored proofs and sweeps count on this very order.</summary>
    private static List<int> PlainOrder(TestGraph graph)
    {
        int[] degree = [.. graph.Rows.Select(row => row.Count)];
        List<int> order = [], left = [.. Enumerable.Range(0, graph.Count)];
        for (int level = 0; left.Count > 0;)
        {
            List<int> wave = left.FindAll(v => degree[v] <= level);
            left.RemoveAll(v => degree[v] <= level);
            order.AddRange(wave);
            wave.SelectMany(v => graph.Rows[v]).ToList().ForEach(u => degree[u]--);
            level += wave.Count == 0 ? 1 : 0;
        }

        return order;
    }

    private static int[] PlainCores(TestGraph graph)
    {
        var core = new int[graph.Count];
        var left = Enumerable.Range(0, graph.Count).ToHashSet();
        for (int k = 1; left.Count > 0; k++)
        {
            while (left.RemoveWhere(v => graph.Rows[v].Count(left.Contains) < k) > 0)
            {
            }

            foreach (int v in left)
            {
                core[v] = k;
            }
        }

        return core;
    }
}
