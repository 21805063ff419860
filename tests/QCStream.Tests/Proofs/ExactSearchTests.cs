using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Proofs;

namespace QCStream.Tests.Proofs;

public class ExactSearchTests
{
    /// <summary>Isolated vertices widen the matrix, so that the search must move down through the widths.</summary>
    [Theory]
    [InlineData(long.MaxValue, 0)]
    [InlineData(400, 0)]
    [InlineData(long.MaxValue, 190)]
    public void It_agrees_with_brute_force_under_pins_sizes_and_quotas(long ticks, int padding)
    {
        using var workspace = new Workspace(1);
        int solved = 0, open = 0;
        for (int seed = 0; seed < 250; seed++)
        {
            var small = new SmallGraph(seed, 11);
            var (random, n) = (small.Random, small.Graph.Count);
            Subgraph matrix = new TestGraph(n + padding, small.Graph.Edges).ToSubgraph();
            Model model = padding > 0 ? small.RandomModel(seed) with { Connected = true } : small.RandomModel(seed);
            SmallGraph.Subset[] communities = [.. small.Communities(model)];
            using var search = new ExactSearch(model, workspace);
            for (int trial = 0; trial < 24; trial++)
            {
                int pinned = trial % 4, low = random.Next(2, 6), high = random.Next(2) == 0 ? n : random.Next(1, n);
                int claimed = trial % 3 == 0 ? random.Next(1 << n) : 0;
                var overlap = new Fraction(random.Next(4), 5);
                int[] valid = [.. communities.Where(set => set.Size >= low && set.Size <= high
                    && (~set.Mask & ((1 << pinned) - 1)) == 0
                    && 5 * int.PopCount(set.Mask & claimed) <= overlap.Numerator * set.Size).Select(set => set.Mask)];
                int optimum = valid.Select(int.PopCount).DefaultIfEmpty(low - 1).Max();
                ExactSearch.Answer answer = search.Solve(new()
                {
                    Rows = matrix.Bits,
                    Words = matrix.Words,
                    Count = matrix.Count,
                    Pinned = pinned,
                    Low = low,
                    High = high,
                    Claimed = claimed == 0 ? [] : new ulong[] { (uint)claimed, 0, 0, 0 },
                    Overlap = overlap,
                }, ticks);

                Assert.True(answer.Members.IsEmpty || valid.Contains(SmallGraph.MaskOf(answer.Members.ToArray())));
                Assert.True(answer.UpperBound >= optimum, $"seed {seed}, trial {trial}");
                open += answer.UpperBound > Math.Max(low - 1, answer.Members.Length) ? 1 : 0;
                solved += answer.Members.IsEmpty ? 0 : 1;
            }
        }

        Assert.True(solved > 500);
        Assert.Equal(ticks < long.MaxValue, open > 0);
    }

    [Fact]
    public void A_repeated_call_allocates_nothing_and_a_signal_leaves_a_true_bound()
    {
        using var workspace = new Workspace(1);
        using var search = new ExactSearch(Model.Edge(0.9m, 0.7m), workspace);
        Subgraph matrix = TestGraph.Random(30, 0.6, 1).ToSubgraph();
        var question = new ExactSearch.Question { Rows = matrix.Bits, Words = 1, Count = 30, Low = 3, High = 30 };
        ExactSearch.Answer first = search.Solve(question, long.MaxValue);
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        ExactSearch.Answer again = search.Solve(question, long.MaxValue);

        Assert.Equal(allocated, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal((first.UpperBound, first.Ticks), (again.Members.Length, again.Ticks));
        Assert.InRange(search.Solve(question, long.MaxValue, new(true)).UpperBound, first.UpperBound, 30);
    }
}
