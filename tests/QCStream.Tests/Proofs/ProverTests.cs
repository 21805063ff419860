using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Proofs;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Decomposition;

namespace QCStream.Tests.Proofs;

public class ProverTests
{
    public static TheoryData<int> Kinds => [0, 1, 2, 3];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void It_agrees_with_brute_force_from_any_incumbent(int kind)
    {
        for (int seed = 0; seed < 200; seed++)
        {
            var small = new SmallGraph(seed + (1000 * kind));
            Model model = small.RandomModel(kind);
            int optimum = small.Optimum(model);
            foreach (int start in new[] { 1, Math.Max(1, optimum - 1), optimum })
            {
                using var run = new Run(small.Graph, model, start);
                run.Finish(100, () => Assert.True(run.Prover.UpperBound >= optimum, $"seed {seed}, {model}"));
                Assert.Equal((seed, model, optimum, optimum), (seed, model, run.Best, run.Prover.UpperBound));
            }
        }
    }

    /// <summary>
    /// Far more depths than a hash table has slots, and sets of a diameter above two in a depth graph too large for a
    /// matrix.
    /// </summary>
    [Fact]
    public void A_large_union_of_small_graphs_has_the_best_of_their_optima()
    {
        SmallGraph[] parts = [.. Enumerable.Range(0, 400).Select(seed => new SmallGraph(seed, 9))
            .Where(part => part.Graph.Csr.EdgeCount < 14)];
        var graph = new TestGraph(9 * 12_000, Enumerable.Range(0, 12_000)
            .SelectMany(i =>
                parts[i % parts.Length].Graph.Edges.Select(edge => (i + (12_000 * edge.U), i + (12_000 * edge.V)))));
        foreach (Model model in new[] { Model.Degree(0.5m), Model.Degree(0.3m), Model.Plex(5), Model.Edge(0.6m),
            Model.Edge(0.5m, 0.3m) })
        {
            using var run = new Run(graph, model, 1, threads: 2);
            run.Finish(100_000);
            int optimum = parts.Max(part => part.Optimum(model));
            Assert.Equal((model, optimum, optimum), (model, run.Best, run.Prover.UpperBound));
        }
    }

    [Fact]
    public void An_optimum_that_must_be_connected_is_found_past_a_size_that_fails()
    {
        // Two 6-cliques joined through one vertex hold connected sets of 11 and 13, but none of 12.
        var graph = new TestGraph(13, [.. TestGraph.Clique(0, 6), .. TestGraph.Clique(6, 6), (0, 12), (6, 12)]);
        using var run = new Run(graph, Model.Edge(0.41m), 11);
        run.Finish(1000);
        Assert.Equal((13, 13), (run.Best, run.Prover.UpperBound));
    }

    [Fact]
    public void A_plex_below_twice_k_may_be_two_far_pieces_of_a_large_graph()
    {
        var ring = Enumerable.Range(0, 3000).Select(v => (v, (v + 1) % 3000));
        var graph = new TestGraph(3000, [.. ring, (0, 3), (1500, 1503)]);
        using Run apart = new(graph, Model.Plex(6, connected: false), 1), joined = new(graph, Model.Plex(6), 1);
        apart.Finish(100_000);
        joined.Finish(100_000);
        Assert.Equal((8, 8, 7, 7), (apart.Best, apart.Prover.UpperBound, joined.Best, joined.Prover.UpperBound));
    }

    [Fact]
    public void A_hub_with_more_neighbours_than_a_matrix_holds_is_searched_on_lists()
    {
        // Triangles on one hub: two of them are a 3-plex of 5, and no 3-plex has 6.
        var graph = new TestGraph(8401, Enumerable.Range(0, 4200)
            .SelectMany(i => new[] { (8400, i), (8400, i + 4200), (i, i + 4200) }));
        using var run = new Run(graph, Model.Plex(3), 4);
        SmallGraph.WithProof(graph, Model.Plex(3), proof =>
        {
            var search = new AnchorSearch(proof, proof.ByDepth, Shape.Of(proof.Model, 5, 5)) { FirstAnchor = 8390 };
            Assert.True(graph.IsCommunity(proof.Model, SmallGraph.Finish(search).Best));
        });
        run.Finish(100_000);
        Assert.Equal((5, 5), (run.Best, run.Prover.UpperBound));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Members_bounds_and_steps_are_the_same_on_any_number_of_threads(int kind)
    {
        var graph = TestGraph.Random(90, 0.5, kind);
        List<string> Trace(int threads)
        {
            using var run = new Run(graph, Hard(kind), 1, threads);
            return [.. Enumerable.Range(0, 7).Select(call =>
                $"{string.Join(' ',
                    run.Advance(1000L << call)?.Members ?? [])} {run.Prover.UpperBound} {run.Prover.Steps}")];
        }

        Assert.Equal(Trace(1), Trace(5));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Signals_and_checkpoints_lose_no_solution(int kind)
    {
        var graph = TestGraph.Random(42, 0.5, kind);
        using var whole = new Run(graph, Hard(kind), 1);
        whole.Finish(1_000_000);
        var (best, state) = (whole.Best - 1, (byte[])null);
        for (int trial = 0; trial < 8; trial++)
        {
            using var run = new Run(graph, Hard(kind), best, threads: 2);
            run.Prover.Restore(state ?? run.Prover.Save());
            run.Advance(300);
            for (int signal = 0; signal < 3; signal++)
            {
                using var stop = new CancellationTokenSource(TimeSpan.FromMilliseconds(signal));
                run.Advance(5000, stop.Token);
            }

            Assert.True(run.Prover.UpperBound >= whole.Best);
            (best, state) = (run.Best, run.Prover.Save());
            if (trial % 4 == 3)
            {
                run.Finish(1_000_000);
                Assert.Equal((whole.Best, whole.Best), (run.Best, run.Prover.UpperBound));
            }
        }
    }

    [Fact]
    public void A_checkpoint_spares_the_settled_anchors()
    {
        var graph = TestGraph.Random(400, 0.2, 1);
        using Run whole = new(graph, Model.Plex(2), 1);
        whole.Finish(1_000_000);
        using Run plain = new(graph, Model.Plex(2), whole.Best), first = new(graph, Model.Plex(2), whole.Best),
            second = new(graph, Model.Plex(2), whole.Best);
        plain.Finish(1000);
        while (first.Prover.Steps < plain.Prover.Steps * 3 / 4)
        {
            first.Advance(1000);
        }

        second.Prover.Restore(first.Prover.Save());
        second.Finish(1000);
        Assert.Equal(whole.Best, second.Prover.UpperBound);
        Assert.InRange(second.Prover.Steps, 1, plain.Prover.Steps * 2 / 3);
    }

    [Fact]
    public void An_incumbent_that_leaps_in_the_middle_of_a_proof_hides_nothing_above_it()
    {
        for (int seed = 0; seed < 6; seed++)
        {
            // The cliques lie beneath a denser core, so the proof has not met them when the incumbent leaps.
            var graph = new TestGraph(300,
            [
                .. TestGraph.Random(200, 0.2, seed).Edges, .. TestGraph.Clique(200, 16), .. TestGraph.Clique(250, 17),
            ]);
            using var run = new Run(graph, seed % 2 == 0 ? Model.Plex(2) : Model.Degree(0.8m), 1);
            while (run.Best == 1)
            {
                run.Advance(1);
            }

            Assert.InRange(run.Best, 2, 12);
            run.Best = 16;
            run.Finish(1000);
            Assert.Equal((17, 17), (run.Best, run.Prover.UpperBound));
        }
    }

    [Fact]
    public void The_first_version_of_the_checkpoint_opens_and_others_are_refused()
    {
        var graph = new TestGraph(6, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 0)]);
        long[] values = [6, 6, 2, 0, 1, 0, 1, 2, 1, 3, 4, 0, 0];
        byte[] state = [1, .. values.SelectMany(BitConverter.GetBytes)];
        using Run run = new(graph, Model.Plex(2), 1), other = new(graph, Model.Plex(3), 1);
        Assert.Equal(4, run.Prover.UpperBound);
        run.Prover.Restore(state);
        Assert.Equal(3, run.Prover.UpperBound);
        Assert.Contains("newer", Assert.Throws<InputException>(() => run.Prover.Restore([2, .. state[1..]])).Message);
        Assert.Throws<InputException>(() => run.Prover.Restore(state[..^3]));
        Assert.Throws<InputException>(() => run.Prover.Restore([]));
        Assert.Throws<InputException>(() => other.Prover.Restore(state));
    }

    [Fact]
    public void A_hopeless_proof_still_lowers_the_bound()
    {
        using var run = new Run(TestGraph.Random(105, 0.5, 1), Model.Edge(0.7m), 1, threads: 2);
        int first = run.Prover.UpperBound;
        run.Advance(600_000);
        Assert.InRange(run.Prover.UpperBound, run.Best + 1, first - 5);
    }

    [Fact]
    public void Lists_that_would_outlast_the_patience_are_not_begun()
    {
        var graph = TestGraph.Random(600, 0.5, 1);
        using Run impatient = new(graph, Model.Plex(2), 12), patient = new(graph, Model.Plex(2), 12);
        impatient.Prover.Advance(12, 500, default, patience: 500);
        patient.Prover.Advance(12, 500, default, patience: 5000);
        Assert.InRange(impatient.Prover.Steps, 0, 50);
        Assert.InRange(impatient.Prover.UncertainSteps, 499, 500);
        Assert.InRange(patient.Prover.Steps, 500, 5000);
    }

    [Fact]
    public void Steps_that_are_saved_for_a_full_round_are_spent_later()
    {
        const int Slice = 10_000;
        using var run = new Run(TestGraph.Random(400, 0.4, 1), Model.Plex(3), 14, threads: 2);
        List<long> spent = [];
        while (spent.Sum() < 30 * Slice && spent.Count < 100)
        {
            run.Prover.Advance(run.Best, Slice, default, patience: long.MaxValue);
            spent.Add(run.Prover.Steps - spent.Sum());
        }

        Assert.Contains(spent, steps => steps > 10 * Slice);
        Assert.InRange(spent.Sum(), spent.Count * Slice, 2 * spent.Count * Slice);
    }

    private static Model Hard(int kind) =>
        new[] { Model.Edge(0.9m), Model.Edge(0.85m, 0.7m), Model.Degree(0.75m), Model.Plex(3) }[kind];

    private sealed class Run : IDisposable
    {
        private readonly TestGraph graph;
        private readonly Model model;
        private readonly Workspace workspace;
        private readonly Cores cores;

        public Run(TestGraph graph, Model model, int best, int threads = 1)
        {
            (this.graph, this.model, Best, workspace) = (graph, model, best, new Workspace(threads));
            cores = CorePeel.Run(graph.Csr, workspace);
            Prover = new Prover(graph.Csr, cores, model, workspace);
        }

        public Prover Prover { get; }

        public int Best { get; set; }

        public Candidate Advance(long steps, CancellationToken stop = default)
        {
            Candidate found = Prover.Advance(Best, steps, stop);
            Assert.True(found is null || (found.Size > Best && graph.IsCommunity(model, found.Members)));
            Best = found?.Size ?? Best;
            return found;
        }

        public void Finish(long slice, Action check = null)
        {
            while (!Prover.Exhausted)
            {
                Assert.True(Prover.Steps < 10_000_000, $"{model} is at {Best} to {Prover.UpperBound}");
                Advance(slice);
                check?.Invoke();
            }
        }

        public void Dispose()
        {
            Prover.Dispose();
            cores.Dispose();
            workspace.Dispose();
        }
    }
}
