using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Queries.Lists;

namespace QCStream.Tests.Queries;

public sealed class OpenSizesTests
{
    private static readonly Model[] Models =
    [
        Model.Edge(0.9m), Model.Edge(0.9m, 0.7m), Model.Edge(0.8m), Model.Edge(0.7m), Model.Degree(0.9m),
        Model.Degree(0.75m), Model.Plex(2), Model.Plex(3), Model.Plex(4), Model.Plex(4, connected: false),
    ];

    [Fact]
    public void A_community_of_a_size_that_is_not_searched_holds_one_of_the_least_size()
    {
        var random = new Random(1);
        int closed = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            Model model = Models[trial % Models.Length];
            var overlap = Fraction.Of(new[] { 0, 0.2m, 0.5m, 0.7m }[random.Next(4)]);
            int least = random.Next(3, 7), size = random.Next(least + 1, 12), shared = (int)overlap.Floor(size);
            if (new OpenSizes(model, overlap, least, size).LargestWith(size, size) == size)
            {
                continue;
            }

            closed++;
            TestGraph graph = Sparsest(model, size, shared, random);
            Assert.Contains(Enumerable.Range(0, 1 << size), set => int.PopCount(set) == least
                && int.PopCount(set & ((1 << shared) - 1)) <= overlap.Floor(least)
                && graph.IsCommunity(model, Bitset.ToArray([(ulong)set])));
        }

        Assert.InRange(closed, 500, 1400);
    }

    /// <summary>
    /// A community that can lose no edge. It has lost those of one kind first: that is the worst case.
    /// </summary>
    private static TestGraph Sparsest(Model model, int size, int shared, Random random)
    {
        int kind = random.Next(3);
        int[] all = [.. Enumerable.Range(0, size)];
        List<(int U, int V)> edges = [.. TestGraph.Clique(0, size)];
        foreach (var edge in edges
            .OrderBy(edge => ((edge.U < shared ? 1 : 0) + (edge.V < shared ? 1 : 0) != kind, random.Next())).ToList())
        {
            if (new TestGraph(size, edges.Where(other => other != edge)).IsCommunity(model, all))
            {
                edges.Remove(edge);
            }
        }

        return new TestGraph(size, edges);
    }
}
