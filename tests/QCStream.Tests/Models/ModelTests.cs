using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Tests.Models;

public class ModelTests
{
    [Fact]
    public void Shares_are_exact()
    {
        Assert.Equal(7, Model.Edge(0.7m).MinEdges(5));
        Assert.Equal(7, Model.Degree(0.7m).MinDegree(11));
        Assert.Equal(8, Model.Degree(0.700000000000000001m).MinDegree(11));
        Assert.Equal(1_799_999_999_100_000_000, Model.Edge(0.9m).MinEdges(2_000_000_000));
    }

    [Fact]
    public void Every_community_has_the_least_degeneracy_of_each_smaller_size()
    {
        using var workspace = new Workspace(threads: 1);
        int communities = 0;
        for (int seed = 0; seed < 600; seed++)
        {
            var graph = TestGraph.Random(2 + (seed % 19), 0.3 + (seed % 8 * 0.1), seed);
            Model model = TestModels.Pick(seed);
            if (graph.IsCommunity(model, [.. Enumerable.Range(0, graph.Count)]))
            {
                using Cores cores = CorePeel.Run(graph.Csr, workspace);
                Assert.All(Enumerable.Range(1, graph.Count), size => Assert.True(model.MinDegeneracy(size) <= cores.Degeneracy));
                communities++;
            }
        }

        Assert.True(communities > 100);
    }
}
