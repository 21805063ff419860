using QCStream.Runtime;

namespace QCStream.Generation;

/// <summary>
/// The Kronecker graph of the Graph500 benchmark. Each edge descends into one quarter of the adjacency matrix for each
/// bit of its ends, and the ids are permuted. As there, a few edges repeat or are loops.
/// </summary>
internal sealed class KroneckerGraph(int scale, long edgeCount, ulong seed) : GeneratedGraph
{
    private const int BlockEdges = 1 << 16;

    /// <summary>The chances of the quarters are 0.57, 0.19, 0.19 and 0.05. Here they are summed, out of 2^32.</summary>
    private const long A = (57L << 32) / 100, B = (76L << 32) / 100, C = (95L << 32) / 100;

    private readonly Permutation ids = new(1 << scale, seed);

    public override int Blocks => (int)((edgeCount + BlockEdges - 1) / BlockEdges);

    public override IEnumerable<IEnumerable<int>>? Truth => null;

    public override void Emit(int block, EdgeText edges)
    {
        var rng = new Rng(Rng.Derive(seed, block));
        for (long left = Math.Min(BlockEdges, edgeCount - ((long)block * BlockEdges)); left > 0; left--)
        {
            long row = 0, column = 0;
            for (int bit = 0; bit < scale; bit++)
            {
                long draw = (long)(rng.Next() >> 32);
                long quarter = ((A - draw) >>> 63) + ((B - draw) >>> 63) + ((C - draw) >>> 63);
                (row, column) = ((row << 1) | (quarter >> 1), (column << 1) | (quarter & 1));
            }

            edges.Add(ids[(int)row], ids[(int)column]);
        }
    }
}
