using System.Numerics;
using System.Runtime.CompilerServices;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Reduction;

/// <summary>
/// What reduction leaves: an induced subgraph, renumbered in order, so that later stages run in cache.
/// </summary>
internal sealed class Kernel : IDisposable
{
    private const int Grain = 32, Chunk = 1024;

    /// <summary>How many vertices ahead a list is fetched.</summary>
    private const int Ahead = 4;

    private readonly NativeArray<ulong> kept;

    // The number of kept vertices before each word: with the bits, a map a twentieth the size of a plain array.
    private readonly NativeArray<int> before;

    /// <param name="sets">The kernel is their union.</param>
    public Kernel(Csr whole, IEnumerable<int[]> sets, Workspace workspace)
    {
        kept = Sieve.NewSet(whole.VertexCount, workspace);
        before = workspace.Allocate<int>((whole.VertexCount + 63L) >> 6);
        Span<ulong> bits = kept.Slice(0, (int)before.Length);
        foreach (int[] set in sets)
        {
            foreach (int v in set)
            {
                Bitset.Add(bits, v);
            }
        }

        for (int word = 0, count = 0; word < bits.Length; word++)
        {
            before[word] = count;
            count += BitOperations.PopCount(bits[word]);
        }

        Vertices = Bitset.ToArray(bits);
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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
            for (int v = from; v < to; v++)
            {
                whole.PrefetchPlace(Vertices[Math.Min(v + (2 * Ahead), to - 1)]);
                whole.PrefetchList(Vertices[Math.Min(v + Ahead, to - 1)]);
                ReadOnlySpan<int> neighbours = whole.Neighbours(Vertices[v]);
                int room = Math.Min(neighbours.Length, Vertices.Length) + Chunk + Sieve.Slack, count = 0;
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
                    for (int take; (take = Math.Min(Chunk, neighbours.Length)) > 0; neighbours = neighbours[take..])
                    {
                        count += Sieve.Keep(neighbours[..take], kept.Raw(), row[count..]);
                    }
                }

                visit(v, row[..count]);
            }
        });
    }
}
