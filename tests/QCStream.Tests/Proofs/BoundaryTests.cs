using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Proofs.Decomposition;
using QCStream.Search.Proofs.Edges;

namespace QCStream.Tests.Proofs;

public class BoundaryTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(40)]
    [InlineData(200)]
    public void Outsiders_come_by_their_links_however_many_ranges_count_them(int size)
    {
        using var workspace = new Workspace(3);
        foreach (TestGraph graph in new[] { PlantedGraphs.Hubs(size), TestGraph.Random(600, 0.5, size) })
        {
            int[] set = [.. Enumerable.Range(0, size).Select(index => index < 3 ? index : 3 * index)];
            using Cores cores = CorePeel.Run(graph.Csr, workspace);
            using var proof = new ProofState(graph.Csr, cores, Model.Edge(0.9m), workspace);
            var around = new Boundary(proof, set);

            Assert.True(around.IsComplete);
            Assert.Equal(
                set.SelectMany(v => graph.Rows[v]).Where(v => !set.Contains(v)).CountBy(v => v)
                    .OrderByDescending(pair => pair.Value).ThenBy(pair => pair.Key)
                    .Select(pair => (pair.Key, pair.Value)),
                around.Outsiders());
        }
    }
}
