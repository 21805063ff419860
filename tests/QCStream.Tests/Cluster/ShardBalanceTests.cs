using QCStream.Runs.Cluster;

namespace QCStream.Tests.Cluster;

public class ShardBalanceTests
{
    [Fact]
    public void EveryPieceIsDealtOnceAndWithinAThirdOfTheBestDeal()
    {
        var random = new Random(3);
        for (int round = 0; round < 200; round++)
        {
            int shards = random.Next(1, 5);
            long[] work = [.. Enumerable.Range(0, random.Next(8)).Select(_ => (long)random.Next(100))];
            List<int>[] hands = ShardBalance.Deal(work, shards);

            Assert.Equal(Enumerable.Range(0, work.Length), hands.SelectMany(hand => hand).Order());
            Assert.True(3 * hands.Max(hand => hand.Sum(piece => work[piece])) <= 4 * Best(work, new long[shards]));
        }
    }

    private static long Best(long[] work, long[] loads) => work.Length == 0
        ? loads.Max()
        : Enumerable.Range(0, loads.Length)
            .Min(shard => Best(work[1..], [.. loads.Select((load, i) => i == shard ? load + work[0] : load)]));
}
