using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Generation;

/// <summary>
/// Copies of a real network under shuffled ids, joined by a few random edges. It keeps the network's local structure
/// and its answers at any size. Each block takes edges from all over the network and from all copies, so that neither
/// ids nor the order of lines give a reader any locality.
/// </summary>
internal sealed class CopiedGraph : GeneratedGraph
{
    private const int LinesPerBlock = 1 << 16;

    private readonly NativeArray<(int U, int V)> edges;
    private readonly Permutation ids;
    private readonly int vertices, copies;
    private readonly decimal bridgeShare;
    private readonly ulong seed;

    /// <param name="bridgeShare">Edges between copies, as a share of those within them.</param>
    public CopiedGraph(Csr network, int copies, decimal bridgeShare, ulong seed, Workspace workspace)
    {
        if (network.EdgeCount is 0 or >= int.MaxValue)
        {
            throw new InputException("--from must name a network with at least one edge, and fewer than 2^31.");
        }

        (vertices, this.copies, this.bridgeShare, this.seed) = (network.VertexCount, copies, bridgeShare, seed);
        if (QcgHeader.MaxVertices / vertices is var most && copies > most)
        {
            throw new InputException($"--copies {copies} would pass the limit on vertices; at most {most} fit.");
        }

        ids = new Permutation(vertices * copies, seed);
        var order = new Permutation((int)network.EdgeCount, Rng.Derive(seed, -1));
        edges = workspace.Allocate<(int, int)>(network.EdgeCount);
        for (int u = 0, next = 0; u < vertices; u++)
        {
            foreach (int v in network.Neighbours(u))
            {
                if (u < v)
                {
                    edges[order[next++]] = (u, v);
                }
            }
        }
    }

    public override int Blocks => checked((int)((Lines + LinesPerBlock - 1) / LinesPerBlock));

    public override IEnumerable<IEnumerable<int>> Truth =>
        Enumerable.Range(0, copies).Select(copy => Enumerable.Range(copy * vertices, vertices).Select(v => ids[v]));

    private long Lines => edges.Length * copies;

    public override void Emit(int block, EdgeText text)
    {
        long from = (long)block * LinesPerBlock, to = Math.Min(Lines, from + LinesPerBlock);
        for (long line = from; line < to; line++)
        {
            var (round, edge) = Math.DivRem(line, edges.Length);
            int first = (int)((round + edge) % copies) * vertices;
            text.Add(ids[first + edges[edge].U], ids[first + edges[edge].V]);
        }

        var rng = new Rng(Rng.Derive(seed, block));
        for (long left = (long)(to * bridgeShare) - (long)(from * bridgeShare); left > 0; left--)
        {
            int one = rng.Next(copies), other = (one + 1 + rng.Next(copies - 1)) % copies;
            text.Add(ids[(one * vertices) + rng.Next(vertices)], ids[(other * vertices) + rng.Next(vertices)]);
        }
    }

    public override void Dispose()
    {
        edges.Dispose();
        base.Dispose();
    }
}
