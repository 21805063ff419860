using QCStream.Models;
using QCStream.Search.Queries;

namespace QCStream.Tests.Papers;

public class IterQcTests
{
    private static readonly TestGraph Network = PlantedGraphs.Skewed(600, 7000, 1, 0.8, 22, 18);

    private static readonly SearchOptions Options =
        new() { Model = CommunityModel.Degree, Gamma = 0.7m, Solver = "iterqc", Top = 1, MinSize = 2 };

    [Fact]
    public void Small_graphs_end_at_the_brute_force_optimum_and_no_round_falls_below_it()
    {
        int rounds = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            var graph = TestGraph.Random(7 + (seed % 5), 0.3 + (0.1 * (seed % 6)), seed);
            SearchOptions options = Options with { Gamma = 0.5m + (0.05m * (seed % 11)) };
            Asked asked = Asked.Of(graph, options);
            int optimum = graph.Optimum(Model.Of(options));

            Assert.Equal((optimum, StopReason.Proof), (asked.Best, asked.Outcome.StoppedBy));
            Assert.Equal(Math.Max(1, optimum), asked.Outcome.UpperBound);
            Assert.All(asked.Outcome.Iterations, round => Assert.True(round.Size >= optimum));
            rounds += asked.Outcome.Iterations.Count;
        }

        Assert.True(rounds > 100);
    }

    [Fact]
    public void Each_k_follows_from_the_last_bound_and_the_end_agrees_with_auto_on_any_threads()
    {
        Asked asked = Asked.Of(Network, Options), auto = Asked.Of(Network, Options with { Solver = "auto" });
        IReadOnlyList<Iteration> rounds = asked.Outcome.Iterations;

        Assert.True(rounds.Count > 1);
        Assert.All(rounds.Zip(rounds.Skip(1)), pair =>
        {
            Assert.Equal((3 * (pair.First.Size - 1) / 10) + 1, pair.Second.K);
            Assert.True(pair.Second.K < pair.First.K && pair.Second.Size <= pair.First.Size);
        });
        Assert.Equal((auto.Best, auto.Best), (auto.Outcome.UpperBound, rounds[^1].Size));
        Assert.Equal((auto.Best, "iterqc"), (asked.Best, asked.List[0].Solver));
        Assert.Equal(asked.Tables, Asked.Of(Network, Options, threads: 3).Tables);
        Assert.Null(auto.Outcome.Iterations);
    }

    [Fact]
    public void A_limit_a_target_or_a_signal_leaves_a_community_and_a_true_bound()
    {
        int optimum = Asked.Of(Network, Options).Best;
        Asked[] cut =
        [
            Asked.Of(Network, Options with { MaxSteps = 1 }),
            Asked.Of(Network, Options with { Target = 3 }),
            Asked.Of(Network, Options with { Top = 5 }, request => request with { Signal = new(true) }),
        ];

        Assert.Equal(
            [StopReason.Steps, StopReason.Target, StopReason.Signal], cut.Select(run => run.Outcome.StoppedBy));
        Assert.All(cut, run => Assert.InRange(optimum, run.Best, run.Outcome.UpperBound - 1));
        Assert.All(cut, run => Assert.True(Network.IsCommunity(Model.Of(Options), run.List[0].Members)));
        Assert.Equal(0, cut[2].Outcome.Searched);
    }

    [Fact]
    public void A_list_has_the_proved_optimum_first_and_the_pipeline_fills_it_also_from_a_plan()
    {
        SearchOptions options = Options with { Top = 6, MaxSteps = 30_000 };
        Asked best = Asked.Of(Network, Options), list = Asked.Of(Network, options);
        Asked merged = Asked.InSteps(Network, options);

        Assert.StartsWith(best.Tables, list.Tables);
        Assert.Equal(best.Outcome.Iterations, list.Outcome.Iterations);
        Assert.All([list, merged], run =>
        {
            RankingAssert.IsValid(Network, options, run.List);
            Assert.Equal((6, best.Best, best.Best), (run.List.Length, run.Best, run.Outcome.UpperBound));
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Every_checkpoint_resumes_to_the_same_rounds(int top)
    {
        SearchOptions options = Options with { Top = top, MaxSteps = 20_000 };
        Asked whole = Asked.Of(Network, options);
        List<byte[]> saved = Asked.Checkpoints(Network, options);
        saved.AddRange(Asked.Checkpoints(Network, Options with { MaxSteps = 200 }));

        Assert.True(saved.Count > whole.Outcome.Iterations.Count);
        Assert.All(saved, state =>
        {
            Asked resumed = Asked.Of(Network, options, request => request with { Resume = state });
            Assert.Equal(whole.Outcome.Iterations, resumed.Outcome.Iterations);
            Assert.Equal(top, resumed.List.Length);
            Assert.Equal((whole.Best, whole.Best), (resumed.Best, resumed.Outcome.UpperBound));
        });
        saved[0][4]++;
        Assert.Contains("newer", Assert.Throws<InputException>(
            () => Asked.Of(Network, options, request => request with { Resume = saved[0] })).Message);
    }

    [Fact]
    public void A_checkpoint_of_the_pipeline_as_the_first_release_wrote_it_keeps_its_list()
    {
        SearchOptions options = Options with { Top = 4, MaxSteps = 20_000, Solver = "auto" };
        byte[] saved = Asked.Checkpoints(Network, options)[^1];
        Asked resumed = Asked.Of(Network, options with { Solver = "iterqc" },
            request => request with { Resume = saved, Signal = new(true) });

        Assert.Equal(
            Asked.Of(Network, options).List.Select(found => found.Members),
            resumed.List.Select(found => found.Members));
    }
}
