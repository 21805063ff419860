using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Solvers;
using QCStream.Search.Solvers.Catalog;

namespace QCStream.Tests.Solvers;

public class SolverTests
{
    private static readonly Model[] Models =
    [
        .. new[]
        {
            Model.Edge(0.3m), Model.Edge(0.5m), Model.Edge(0.7m), Model.Edge(0.9m), Model.Edge(1),
            Model.Edge(0.8m, 0.6m), Model.Edge(0.6m, 0.3m), Model.Edge(1, 1),
            Model.Degree(0.4m), Model.Degree(0.5m), Model.Degree(0.7m),
            Model.Plex(1), Model.Plex(2), Model.Plex(3), Model.Plex(5),
        }.SelectMany(model => new[] { model, model with { Connected = false } }),
    ];

    private static readonly Lazy<(TestGraph Graph, Model Model, int Optimum)[]> SmallCases = new(() =>
    [
        .. Enumerable.Range(0, 8 * Models.Length).Select(seed =>
        {
            var graph = TestGraph.Random(5 + (seed % 7), 0.15 + (0.1 * (seed / Models.Length)), seed);
            return (graph, Models[seed % Models.Length], graph.Optimum(Models[seed % Models.Length]));
        }),
    ]);

    public static TheoryData<string> Names => [.. SolverCatalog.Names.Except(["iterqc"])];

    [Theory]
    [MemberData(nameof(Names))]
    public void Reaches_the_brute_force_optimum_on_small_graphs(string name)
    {
        ISolver solver = Create(name);
        foreach (var (graph, model, optimum) in SmallCases.Value.Where(small => Fits(name, small.Model)))
        {
            var task = new SearchTask(graph.ToSubgraph(), model, 1) { MaxSteps = 1_000_000, Target = optimum };
            int[] members = solver.Search(task).Members;
            string edges = string.Concat(graph.Edges);
            Assert.True(members.Length == optimum, $"{members.Length} of {optimum} under {model} on {edges}");
            Assert.True(optimum == 0 || graph.IsCommunity(model, members));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Answers_qualify_keep_to_the_budget_and_depend_on_the_task_alone(string name)
    {
        var (reused, random) = (Create(name), new Random(1));
        string[] autoMethods = ["swap-tabu", "annealing", "pair-weights", "nuqclq", "dls", "dccplex", "fdts"];
        foreach (Model model in Models.Concat(Models).Where(model => Fits(name, model)))
        {
            var graph = TestGraph.Random(random.Next(20, 200), Math.Pow(random.NextDouble(), 2), random.Next());
            var task = new SearchTask(graph.ToSubgraph(), model, (ulong)random.Next())
            {
                Start = [.. Enumerable.Range(0, random.Next(3) * 20).Select(_ => random.Next(graph.Count))],
                MaxSteps = random.Next(1, name == "auto" ? 50_000 : 12_000),
                Variant = random.Next(4),
            };
            SolverResult result = reused.Search(task), fresh = Create(name).Search(task);

            Assert.True(result.Members.Length == 0 || graph.IsCommunity(model, result.Members));
            Assert.InRange(result.Steps, 0, task.MaxSteps);
            Assert.Equal(fresh.Members, result.Members);
            Assert.Equal((fresh.Steps, fresh.Solver), (result.Steps, result.Solver));
            Assert.Contains(result.Solver, name == "auto" ? autoMethods : [name]);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Finds_a_planted_clique_and_stops_at_the_target(string name)
    {
        var graph = new TestGraph(300, TestGraph.Random(300, 0.1, 2).Edges.Concat(TestGraph.Clique(140, 25)));
        var task = new SearchTask(graph.ToSubgraph(), Strictest(name), 3) { MaxSteps = 1_000_000, Target = 25 };
        SolverResult result = Create(name).Search(task);
        Assert.Equal(Enumerable.Range(140, 25), result.Members);
        Assert.True(result.Steps < task.MaxSteps);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Patience_and_cancellation_end_the_search_with_the_repaired_start(string name)
    {
        var graph = new TestGraph(200, TestGraph.Random(200, 0.3, 4).Edges.Concat(TestGraph.Clique(0, 20)));
        var task = new SearchTask(graph.ToSubgraph(), Strictest(name), 1) { Start = [.. Enumerable.Range(0, 24)] };
        SolverResult stalled = Create(name).Search(task with { Patience = 700 });
        SolverResult stopped = Create(name).Search(task with { Stop = new CancellationToken(true) });
        Assert.Equal((700, 0), (stalled.Steps, stopped.Steps));
        Assert.Equal(Enumerable.Range(0, 20), stalled.Members);
        Assert.Equal(stalled.Members, stopped.Members);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Graphs_without_edges_and_complete_graphs_end_cleanly(string name)
    {
        ISolver solver = Create(name);
        foreach (int count in new[] { 0, 1, 2, 64, 65 })
        {
            Subgraph bare = TestGraph.Random(count, 0, 1).ToSubgraph();
            var task = new SearchTask(bare, Strictest(name), 1) { Patience = 2000 };
            Assert.Empty(solver.Search(task).Members);
            task = task with { Graph = TestGraph.Random(count, 1, 1).ToSubgraph() };
            Assert.Equal(count < 2 ? 0 : count, solver.Search(task).Members.Length);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_step_allocates_nothing(string name)
    {
        ISolver solver = Create(name);
        var task = new SearchTask(TestGraph.Random(150, 0.6, 6).ToSubgraph(), Strictest(name), 1) { MaxSteps = 30_000 };
        solver.Search(task);
        Assert.InRange(Allocated(solver, task), 0, 1000);
    }

    /// <summary>Pruning shows as an early end: no vertex has the degree that a clique of 9 needs.</summary>
    [Theory]
    [InlineData("rls", false)]
    [InlineData("dls", false)]
    [InlineData("auto", false)]
    [InlineData("fdts", true)]
    [InlineData("dccplex-gdi", true)]
    public void As_published_only_the_plex_searches_prune_by_cores(string name, bool prunes)
    {
        var graph = new TestGraph(24, TestGraph.Clique(0, 8).Concat(TestGraph.Clique(8, 7)));
        Model model = prunes ? Model.Plex(1) : Model.Degree(1);
        var task = new SearchTask(graph.ToSubgraph(), model, 1) { MaxSteps = 50_000 };
        SolverResult helped = Create(name).Search(task), alone = Create(name).Search(task with { AsPublished = true });
        Assert.Equal((8, 8), (helped.Members.Length, alone.Members.Length));
        Assert.Equal((true, prunes), (helped.Steps < task.MaxSteps, alone.Steps < task.MaxSteps));
    }

    [Fact]
    public void A_short_task_allocates_only_its_answer()
    {
        ISolver solver = Create("auto");
        foreach (Model model in Models)
        {
            Subgraph graph = TestGraph.Random(60, 0.3, 7).ToSubgraph();
            var task = new SearchTask(graph, model, 1) { Start = [3, 4, 5], Patience = 60 };
            int size = solver.Search(task).Members.Length;
            Assert.InRange(Allocated(solver, task), 0, 32 + (sizeof(int) * size));
        }
    }

    [Fact]
    public void Auto_crosses_the_sizes_that_have_no_community()
    {
        // Two 6-cliques joined through one vertex hold connected sets of 11 and 13 at γ = 0.41, but none of 12.
        (int, int)[] edges = [.. TestGraph.Clique(0, 6), .. TestGraph.Clique(7, 6), (5, 6), (6, 7)];
        var task = new SearchTask(new TestGraph(30, edges).ToSubgraph(), Model.Edge(0.41m), 1)
        {
            Start = [0, 1, 2, 3, 4, 5],
            Patience = 5000,
        };
        Assert.Equal(13, Create("auto").Search(task).Members.Length);
    }

    [Fact]
    public void Auto_grows_a_community_of_thousands_in_the_largest_subgraph()
    {
        const int Count = Subgraph.MaxVertices, Words = Count / 64, Size = 2048;
        var bits = new ulong[Count * Words];
        for (int v = Count - Size; v < Count; v++)
        {
            Span<ulong> row = bits.AsSpan(v * Words, Words);
            row[^(Size / 64)..].Fill(ulong.MaxValue);
            Bitset.Remove(row, v);
        }

        var task = new SearchTask(new Subgraph(new int[Count], bits), Model.Degree(0.9m), 1)
        {
            Start = [0, Count - 2, Count - 1],
            Patience = 100,
        };
        Assert.Equal(Enumerable.Range(Count - Size, Size), Create("auto").Search(task).Members);
    }

    /// <summary>
    /// The count can jump by a whole buffer while other tests collect. A real allocation shows each time.
    /// </summary>
    private static long Allocated(ISolver solver, SearchTask task) => Enumerable.Range(0, 3).Min(_ =>
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Search(task);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    });

    private static bool Fits(string name, Model model) => SolverCatalog.Fitting(model).Contains(name);

    private static Model Strictest(string name) => Fits(name, Model.Edge(1)) ? Model.Edge(1) : Model.Plex(1);

    /// <summary>With restarts and regrouping brought forward, so that short tests reach them.</summary>
    private static ISolver Create(string name) => SolverCatalog.Create(name, new Dictionary<string, double>
    {
        ["nuqclq.depth"] = 200,
        ["fdts.depth"] = 100,
        ["dccplex.depth"] = 100,
        ["gdi.alpha"] = 10,
        ["gdi.period"] = 2,
        ["gdi.swaps"] = 5,
        ["brkga.population"] = 20,
        ["brkga.restart"] = 3,
    });
}
