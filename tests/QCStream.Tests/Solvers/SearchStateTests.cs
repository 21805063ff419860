using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Solvers.State;

namespace QCStream.Tests.Solvers;

/// <summary>After random moves, every incremental score equals its recomputation.</summary>
public class SearchStateTests
{
    private static readonly Model[] Models =
    [
        Model.Edge(0.6m, connected: false), Model.Edge(0.7m, 0.5m, false), Model.Edge(1, 1, false),
        Model.Degree(0.5m, false), Model.Degree(0.8m, false), Model.Plex(3, false),
    ];

    [Theory]
    [InlineData(9, 0.5)]
    [InlineData(64, 0.04)]
    [InlineData(130, 0.8)]
    public void Degrees_edges_critical_sets_and_components_follow_the_moves(int count, double density)
    {
        var (graph, random, state) = (TestGraph.Random(count, density, count), new Random(1), new SearchState());
        Model model = Model.Edge(0.7m, 0.4m), anyConnected = Model.Edge(0);
        state.Reset(graph.ToSubgraph(), model);
        var (members, moves) = (new HashSet<int>(), new int[count]);
        for (int step = 0; step < 400; step++)
        {
            moves[Toggle(state, members, random.Next(count))]++;
            int[] inner = [.. graph.Rows.Select(row => row.Count(members.Contains))];
            Assert.Equal(inner, Enumerable.Range(0, count).Select(v => (int)state.Inner[v]));
            Assert.Equal((members.Count, members.Sum(v => inner[v]) / 2), (state.Size, state.Edges));
            Assert.Equal(Enumerable.Range(0, count).Except(members), Bitset.ToArray(state.Outside));
            Assert.Equal(moves, state.Frequency[..count]);

            int degree = random.Next(inner.Max() + 2);
            var critical = members.Where(v => inner[v] < degree).ToHashSet();
            CountedSet kept = state.MembersBelow(degree);
            Assert.Equal(critical.Count, kept.Size);
            Assert.Equal(
                graph.Rows.Select(row => row.Count(critical.Contains)),
                Enumerable.Range(0, count).Select(v => (int)kept.Neighbours[v]));
            if (members.Count > 0)
            {
                Assert.Equal(graph.IsCommunity(model with { Connected = false }, members), state.Qualifies);
                bool split = state.FindStrays();
                Assert.Equal(!graph.IsCommunity(anyConnected, members), split);
                int[] strays = split ? Bitset.ToArray(state.Strays) : [];
                Assert.True(graph.IsCommunity(anyConnected, [.. members.Except(strays)]));
            }
        }
    }

    [Fact]
    public void The_moves_of_a_qualifying_set_are_exactly_those_that_keep_it_qualifying()
    {
        var (state, found, leavers) = (new SearchState(), new VertexSet(), new VertexSet());
        var moves = new QuasiCliqueMoves(state);
        int swapsSeen = 0;
        for (int seed = 0; seed < 36; seed++)
        {
            var (graph, random) = (TestGraph.Random(16, 0.6, seed), new Random(seed));
            Model model = Models[seed % Models.Length];
            state.Reset(graph.ToSubgraph(), model);
            moves.Reset();
            HashSet<int> members = [];
            for (int step = 0; step < 25; step++)
            {
                int[] outside = [.. Enumerable.Range(0, graph.Count).Except(members)];
                int[] addable = [.. outside.Where(v => graph.IsCommunity(model, [.. members, v]))];
                Assert.Equal(addable, state.FindAddable(found) ? Bitset.ToArray(found) : []);
                int[] removable = [];
                if (members.Count > 1)
                {
                    removable = [.. members.Order().Where(u => graph.IsCommunity(model, [.. members.Except([u])]))];
                    Assert.Equal(removable, moves.FindRemovable(found) ? Bitset.ToArray(found) : []);
                    moves.FindPlateauJoiners(found);
                    foreach (int v in outside)
                    {
                        bool any = found.Contains(v) && moves.FindPlateauLeavers(v, leavers);
                        swapsSeen += any ? 1 : 0;
                        Assert.Equal(
                            members.Order().Where(u => graph.IsCommunity(model, [.. members.Except([u]), v])),
                            any ? Bitset.ToArray(leavers) : []);
                    }
                }

                if ((addable.Length > 0 ? addable : removable) is [_, ..] choices)
                {
                    Toggle(state, members, choices[random.Next(choices.Length)]);
                }
            }
        }

        Assert.True(swapsSeen > 100);
    }

    [Fact]
    public void Cumulative_saturation_is_the_sum_that_defines_it()
    {
        // Enough steps, on a set large enough, for the 16-bit sums to be carried several times.
        var (graph, random, state) = (TestGraph.Random(150, 0.9, 1), new Random(2), new SearchState());
        Subgraph subgraph = graph.ToSubgraph();
        state.Reset(subgraph, Model.Edge(0.9m));
        var saturation = new CumulativeSaturation(state);
        saturation.Reset();
        var (members, expected) = (new HashSet<int>(), new long[graph.Count]);
        int maxDegree = graph.Rows.Max(row => row.Count);
        for (int step = 0; step < 3000; step++)
        {
            int moved = Toggle(state, members, random.Next(step < 200 ? 150 : 100));
            saturation.Moved(moved);
            saturation.Tick();
            expected[moved] = 0;
            for (int v = 0; v < graph.Count; v++)
            {
                int inner = Bitset.CountCommon(subgraph.Row(v), state.Inside);
                expected[v] += members.Contains(v) ? graph.Rows[v].Count - inner - maxDegree : inner;
            }

            var kept = Enumerable.Range(0, graph.Count)
                .Select(v => members.Contains(v) ? saturation.OfMember(v) : saturation.OfOutsider(v));
            Assert.True(expected.SequenceEqual(kept));
        }

        Assert.True(expected.Max() > 2 * ushort.MaxValue);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(int.MaxValue)]
    public void Configuration_checking_blocks_whom_the_papers_rules_block(int bound)
    {
        var (graph, random, check) = (TestGraph.Random(70, 0.1, 3), new Random(3), new ConfigurationCheck(bound));
        check.Reset(graph.ToSubgraph());
        int[] change = [.. Enumerable.Repeat(1, 70)], threshold = [.. change];
        HashSet<int> members = [];
        for (int step = 0; step < 2000; step++)
        {
            int v = random.Next(70);
            if (members.Add(v))
            {
                check.Added(v);
                threshold[v] = threshold[v] + 1 > bound ? 1 : threshold[v] + 1;
                graph.Rows[v].ToList().ForEach(u => change[u]++);
            }
            else
            {
                members.Remove(v);
                check.Removed(v);
                change[v] = 0;
            }

            Assert.Equal(
                Enumerable.Range(0, 70).Where(u => !members.Contains(u) && change[u] < threshold[u]),
                Bitset.ToArray(check.Blocked));
        }
    }

    [Fact]
    public void A_tabu_lasts_its_tenure_also_when_the_clock_is_wound_back()
    {
        var (tabu, random, all, free) = (new TabuList(), new Random(4), new VertexSet(), new VertexSet());
        tabu.Reset(TestGraph.Random(40, 0, 1).ToSubgraph());
        all.Fill(40);
        var freeAt = new int[40];
        for (int now = 0; now < 40_000; now++, tabu.Tick())
        {
            tabu.Filter(all, free);
            Assert.True(Enumerable.Range(0, 40).All(v => free.Contains(v) == (freeAt[v] <= now)));
            int moved = random.Next(40), tenure = random.Next(60);
            tabu.Forbid(moved, tenure);
            freeAt[moved] = now + tenure + 1;
        }
    }

    [Fact]
    public void Pruning_leaves_the_core_that_the_size_needs()
    {
        var (graph, state) = (TestGraph.Random(120, 0.06, 5), new SearchState());
        state.Reset(graph.ToSubgraph(), Model.Plex(2));
        var core = Enumerable.Range(0, graph.Count).ToHashSet();
        while (core.RemoveWhere(v => graph.Rows[v].Count(core.Contains) < 4) > 0)
        {
        }

        Assert.InRange(core.Count, 6, graph.Count - 1);
        Assert.Equal(core.Count, state.Prune(6));
        Assert.Equal(core.Order(), Bitset.ToArray(state.Outside));
    }

    private static int Toggle(SearchState state, HashSet<int> members, int v)
    {
        if (members.Remove(v))
        {
            state.Remove(v);
        }
        else
        {
            members.Add(v);
            state.Add(v);
        }

        return v;
    }
}
