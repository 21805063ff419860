using QCStream.Graphs;
using QCStream.Models;

namespace QCStream.Tests.Support;

internal static class RankingAssert
{
    /// <summary>Largest first, each a community within its overlap, and none able to take a free neighbour.</summary>
    public static void IsValid(TestGraph graph, SearchOptions options, IReadOnlyList<Candidate> ranked)
    {
        Model model = Model.Of(options);
        HashSet<int> higher = [], all = [.. ranked.SelectMany(found => found.Members)];
        Assert.Equal(ranked.Select(found => found.Size).OrderDescending(), ranked.Select(found => found.Size));
        foreach (int[] members in ranked.Select(found => found.Members))
        {
            Assert.True(members.Length >= options.MinSize && graph.IsCommunity(model, members));
            Assert.True(members.Count(higher.Contains) <= options.MaxOverlap * members.Length);
            Assert.DoesNotContain(members.SelectMany(v => graph.Rows[v]).Except(all), v => graph.IsCommunity(model, [.. members, v]));
            higher.UnionWith(members);
        }
    }

    /// <summary>By brute force, the size of the largest community that these leave, or 0.</summary>
    public static int LargestLeft(
        TestGraph graph, SearchOptions options, IEnumerable<Candidate> listed, decimal overlap)
    {
        int taken = listed.SelectMany(found => found.Members).Aggregate(0, (mask, v) => mask | (1 << v));
        Model model = Model.Of(options);
        return Enumerable.Range(1, (1 << graph.Count) - 1)
            .Where(set => int.PopCount(set) >= options.MinSize)
            .Where(set => int.PopCount(set & taken) <= overlap * int.PopCount(set))
            .OrderByDescending(int.PopCount)
            .Where(set => graph.IsCommunity(model, Bitset.ToArray([(ulong)set])))
            .Select(int.PopCount).FirstOrDefault();
    }
}
