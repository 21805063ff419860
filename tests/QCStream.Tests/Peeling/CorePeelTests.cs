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
    public void Cores_match_the_definition_and_the_order_ignores_threads(int count, int edges, int seed)
    {
        var random = new Random(seed);
        var graph = new TestGraph(count,
            Enumerable.Range(0, edges).Select(_ => (random.Next(count), random.Next(random.Next(count) + 1))));
        using Workspace one = new(threads: 1), many = new(threads: 5);
        using Cores serial = CorePeel.Run(graph.Csr, one), parallel = CorePeel.Run(graph.Csr, many);

        int[] expected = PlainCores(graph);
        Assert.Equal(expected, parallel.Core.Span.ToArray());
        Assert.Equal(serial.Order.Span.ToArray(), parallel.Order.Span.ToArray());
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
            .. Enumerable.Range(0, Hub).Select(v => Enumerable.Range(v / 5 * 5, 5).Where(u => u != v).Append(Hub).ToArray()),
            [.. Enumerable.Range(0, Hub)],
        ];
        foreach (int threads in new[] { 1, 3 })
        {
            using var workspace = new Workspace(threads);
            using Cores cores = CorePeel.Run(QCStream.Graphs.Csr.FromRows(rows), workspace);
            Assert.Equal(-1, cores.Core.Span.IndexOfAnyExcept(5));
            Assert.Equal(Hub, cores.Order[Hub]);
        }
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
