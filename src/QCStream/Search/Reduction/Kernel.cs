using System.Numerics;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Reduction;

/// <summary>What reduction leaves: an induced subgraph, renumbered in order, so that later stages run in cache.</summary>
internal sealed class Kernel : IDisposable
{
    private const int Grain = 64;

    private readonly NativeArray<ulong> kept;

    // The number of kept vertices before each word: with the bits, a map a twentieth the size of a plain array.
    private readonly NativeArray<int> before;

    /// <param name="sets">The kernel is their union.</param>
    public Kernel(Csr whole, IEnumerable<int[]> sets, Workspace workspace)
    {
        kept = workspace.Allocate<ulong>((whole.VertexCount + 63L) >> 6);
        before = workspace.Allocate<int>(kept.Length);
        foreach (int v in sets.SelectMany(set => set))
        {
            Bitset.Add(kept.Span, v);
        }

        for (int word = 1; word < kept.Length; word++)
        {
            before[word] = before[word - 1] + BitOperations.PopCount(kept[word - 1]);
        }

        Vertices = Bitset.ToArray(kept.Span);
        var offsets = workspace.Allocate<long>(Vertices.Length + 1L);
        ForEachRow(whole, workspace, (v, row) => offsets[v + 1] = row.Length);
        for (int v = 0; v < Vertices.Length; v++)
        {
            offsets[v + 1] += offsets[v];
        }

        var entries = workspace.Allocate<int>(offsets[Vertices.Length]);
        ForEachRow(whole, workspace, (v, row) =>
        {
            Span<int> target = entries.Slice(offsets[v], row.Length);
            for (int at = 0; at < row.Length; at++)
            {
                target[at] = NumberOf(row[at]);
            }
        });
        Graph = new Csr(offsets, entries);
    }

    /// <summary>The number in the whole graph of each vertex here, ascending.</summary>
    public int[] Vertices { get; }

    public Csr Graph { get; }

    /// <summary>The number here of a kept vertex of the whole graph.</summary>
    public int NumberOf(int vertex) =>
        before[vertex >> 6] + BitOperations.PopCount(kept[vertex >> 6] & ((1UL << vertex) - 1));

    public void Dispose()
    {
        kept.Dispose();
        before.Dispose();
        Graph.Offsets.Dispose();
        Graph.Entries.Dispose();
    }

    private void ForEachRow(Csr whole, Workspace workspace, Action<int, ReadOnlySpan<int>> visit)
    {
        var buffers = new int[workspace.Threads][];
        workspace.Pool.ForRanges(Vertices.Length, Grain, (worker, from, to) =>
        {
            ReadOnlySpan<ulong> bits = kept.Span;
            for (int v = from; v < to; v++)
            {
                ReadOnlySpan<int> neighbours = whole.Neighbours(Vertices[v]);
                int room = Math.Min(neighbours.Length, Vertices.Length) + 1, count = 0;
                Span<int> row = buffers[worker]?.Length >= room ? buffers[worker] : buffers[worker] = new int[2 * room];
                if (neighbours.Length > (long)InducedMatrix.SearchCost * Vertices.Length)
                {
                    foreach (int u in Vertices)
                    {
                        row[count] = u;
                        count += neighbours.BinarySearch(u) >= 0 ? 1 : 0;
                    }
                }
                else
                {
                    foreach (int u in neighbours)
                    {
                        row[count] = u;
                        count += (int)(bits[u >> 6] >> u) & 1;
                    }
                }

                visit(v, row[..count]);
            }
        });
    }
}
