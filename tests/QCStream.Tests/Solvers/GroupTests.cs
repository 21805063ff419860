using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Solvers;
using QCStream.Search.Solvers.Initializers;
using QCStream.Search.Solvers.State;

namespace QCStream.Tests.Solvers;

public class GroupTests
{
    [Fact]
    public void Search_groups_are_the_vertices_that_met_in_local_bests()
    {
        // A complete graph has no structure of its own: only the record can tell the groups apart.
        var (run, localBest, groupOf) = (new SearchRun(), new VertexSet(), new int[32]);
        run.Begin(new SearchTask(TestGraph.Random(32, 1, 1).ToSubgraph(), Model.Edge(1), 1), "test");
        var groups = new SearchGroups(run, 50);
        groups.Reset();
        for (int round = 0; round < 1500; round++)
        {
            localBest.Assign(Bitset.Of([.. Enumerable.Range(0, 30).Where(v => v % 3 == round % 3)], 1));
            groups.Record(localBest);
        }

        Assert.Equal(3, groups.Regroup(10, groupOf));
        Assert.All(Enumerable.Range(0, 32), v => Assert.Equal(v < 30 ? groupOf[v % 3] : -1, groupOf[v]));
        Assert.Equal([0, 1, 2], groupOf[..3].Order());
    }

    [Theory]
    [InlineData(0.2, 0)]
    [InlineData(0.5, 1)]
    public void Sparse_graphs_are_grouped_at_once_and_dense_ones_after_enough_moves(double density, int plainRounds)
    {
        var (graph, model, run) = (TestGraph.Random(200, density, 1), Model.Plex(2), new SearchRun());
        var parameters = new SolverParameters(new Dictionary<string, double> { ["gdi.p"] = 1, ["gdi.alpha"] = 1 });
        var plain = new BusyInitializer(run);
        var initializer = new GroupInitializer(run, parameters, plain);
        run.Begin(new SearchTask(graph.ToSubgraph(), model, 1), "test");
        initializer.Begin();
        for (int round = 0; round < 30; round++)
        {
            run.BeginRound();
            initializer.Construct();
            if (round >= plainRounds)
            {
                int[] members = Bitset.ToArray(run.State.Inside);
                Assert.True(graph.IsCommunity(model, members));
                Assert.DoesNotContain(Enumerable.Range(0, 200), v => graph.IsCommunity(model, [.. members, v]));
            }

            initializer.Learn();
            run.State.Clear();
        }

        Assert.Equal(plainRounds, plain.Calls);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(100, true)]
    public void Updates_of_the_structural_groups_move_vertices_once_a_period(int swaps, bool moves)
    {
        var (graph, run) = (PlantedGraphs.Skewed(1000, 4000, 1, 1, 12), new SearchRun());
        var parameters = new SolverParameters(new Dictionary<string, double> { ["gdi.swaps"] = swaps });
        var initializer = new GroupInitializer(run, parameters, new FrequencyInitializer(run));
        run.Begin(new SearchTask(graph.ToSubgraph(), Model.Plex(2), 1), "test");
        initializer.Begin();
        initializer.Construct();
        int[] first = initializer.GroupOf.ToArray();
        for (int round = 1; round <= 20; round++)
        {
            initializer.Learn();
            Assert.Equal(moves && round == 20, !initializer.GroupOf.SequenceEqual(first));
        }
    }

    /// <summary>Makes just more moves than there are vertices.</summary>
    private sealed class BusyInitializer(SearchRun run) : IInitializer
    {
        public int Calls { get; private set; }

        public void Construct()
        {
            Calls++;
            run.State.Load(run.State.Outside);
            run.Peel();
        }
    }
}
