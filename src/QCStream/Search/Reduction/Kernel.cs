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
    private const int Grain = 32, Chunk = 1024, WordGrain = 1 << 11;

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

        Vertices = Number(workspace.Pool);
        var offsets = workspace.Allocate<long>(Vertices.Length + 1L);
        ForEachPart(whole, workspace.Pool, (v, at, part) => offsets[v + 1] = at + part.Length);
        for (int v = 0; v < Vertices.Length; v++)
        {
            offsets[v + 1] += offsets[v];
        }

        var entries = workspace.Allocate<int>(offsets[Vertices.Length]);
        ForEachPart(whole, workspace.Pool, (v, first, part) =>
        {
            Span<int> target = entries.Slice(offsets[v] + first, part.Length);
            for (int at = 0; at < part.Length; at++)
            {
                target[at] = NumberOf(part[at]);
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

    /// <summary>Fills in the counts before each word, and returns the kept vertices.</summary>
    private int[] Number(WorkerPool pool)
    {
        int words = (int)before.Length, total = 0;
        pool.ForRanges(words, WordGrain, (_, from, to) => before[from] = Bitset.Count(kept.Span[from..to]));
        for (int from = 0; from < words; from += WordGrain)
        {
            (before[from], total) = (total, total + before[from]);
        }

        var vertices = new int[total];
        pool.ForRanges(words, WordGrain, (_, from, to) =>
        {
            for (int word = from, count = before[from]; word < to; word++)
            {
                before[word] = count;
                foreach (int bit in new SetBits(kept.Slice(word, 1)))
                {
                    vertices[count++] = (word << 6) + bit;
                }
            }
        });
        return vertices;
    }

    /// <summary>Calls visit(vertex here, place in its row, kept neighbours) for each row's parts in order.</summary>
    private void ForEachPart(Csr whole, WorkerPool pool, Action<int, int, ReadOnlySpan<int>> visit) =>
        pool.ForRanges(Vertices.Length, Grain, [SkipLocalsInit] (_, from, to) =>
        {
            Span<int> part = stackalloc int[Chunk + Sieve.Slack];
            for (int v = from; v < to; v++)
            {
                whole.PrefetchPlace(Vertices[Math.Min(v + (2 * Ahead), to - 1)]);
                whole.PrefetchList(Vertices[Math.Min(v + Ahead, to - 1)]);
                ReadOnlySpan<int> neighbours = whole.Neighbours(Vertices[v]);
                bool searches = neighbours.Length > (long)InducedMatrix.SearchCost * Vertices.Length;
                ReadOnlySpan<int> rest = searches ? Vertices : neighbours;
                for (int at = 0, take; (take = Math.Min(Chunk, rest.Length)) > 0; rest = rest[take..])
                {
                    int count = searches
                        ? KeepListed(rest[..take], neighbours, part)
                        : Sieve.Keep(rest[..take], kept.Raw(), part);
                    visit(v, at, part[..count]);
                    at += count;
                }
            }
        });

    private static int KeepListed(ReadOnlySpan<int> vertices, ReadOnlySpan<int> list, Span<int> listed)
    {
        int count = 0;
        foreach (int u in vertices)
        {
            listed[count] = u;
            count += list.BinarySearch(u) >= 0 ? 1 : 0;
        }

        return count;
    }
}
