namespace QCStream.Runs.Cluster;

/// <summary>
/// Deals work to shards, largest first, each piece to the shard with the least so far. The fullest shard then has
/// at most 4/3 of what the best possible deal would give it (Graham, 1969).
/// </summary>
internal static class ShardBalance
{
    /// <summary>The indices of each shard's pieces, largest first.</summary>
    public static List<int>[] Deal(IReadOnlyList<long> work, int shards)
    {
        List<int>[] hands = [.. Enumerable.Range(0, shards).Select(_ => new List<int>())];
        var lightest = new PriorityQueue<int, (long Load, int Pieces, int Shard)>(
            Enumerable.Range(0, shards).Select(shard => (shard, (0L, 0, shard))));
        foreach (int piece in Enumerable.Range(0, work.Count).OrderByDescending(piece => work[piece]))
        {
            lightest.TryDequeue(out int shard, out var held);
            hands[shard].Add(piece);
            lightest.Enqueue(shard, (held.Load + work[piece], held.Pieces + 1, shard));
        }

        return hands;
    }
}
