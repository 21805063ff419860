using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Reduction;

namespace QCStream.Tests.Graphs;

public class SubgraphTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(63)]
    [InlineData(64)]
    [InlineData(65)]
    [InlineData(300)]
    public void Inducing_restricting_and_reducing_keep_exactly_the_inner_edges(int size)
    {
        var random = new Random(size);
        using var workspace = new Workspace(threads: 3);
        foreach (TestGraph graph in new[] { PlantedGraphs.Hubs(size), TestGraph.Random(400, 0.4, size) })
        {
            int[] vertices = [.. Enumerable.Range(0, graph.Count).OrderBy(v => v < 3 ? 0 : random.Next()).Take(size)];
            random.Shuffle(vertices);
            var induced = Subgraph.Induce(graph.Csr, vertices);
            AssertSame(graph, vertices, induced.ToCsr());
            AssertSame(graph, vertices, Subgraph.Induce(graph.Csr, vertices, workspace.Pool).ToCsr());

            int[] kept = [.. Enumerable.Range(0, size).Where(_ => random.Next(4) > 0)];
            AssertSame(graph, [.. kept.Select(v => vertices[v])], induced.Restrict(Bitset.Of(kept, induced.Words)).ToCsr());

            using var kernel = new Kernel(graph.Csr, [vertices, vertices[..(size / 2)]], workspace);
            AssertSame(graph, [.. vertices.Order()], kernel.Graph);
        }
    }

    private static void AssertSame(TestGraph graph, int[] vertices, Csr actual) =>
        Assert.All(Enumerable.Range(0, vertices.Length), v => Assert.Equal(
            Enumerable.Range(0, vertices.Length).Where(u => graph.Rows[vertices[v]].Contains(vertices[u])),
            actual.Neighbours(v).ToArray()));
}
