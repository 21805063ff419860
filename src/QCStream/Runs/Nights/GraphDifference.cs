using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Runs.Nights;

/// <summary>
/// Finds what changed between the graph of a <see cref="HashFile"/> and another. A vertex is touched if its hash
/// differs. Where the difference is one neighbour, that edge is known and is taken out at its other end, which may
/// leave one neighbour there too. This is the peeling of an invertible Bloom lookup table (Goodrich and Mitzenmacher,
/// 2011). It names all changed edges but those that form cycles, so a hub's one new edge is told from its old ones.
/// </summary>
internal sealed class GraphDifference : IDisposable
{
    private const int Grain = 1 << 13;

    private readonly Csr graph;
    private readonly Workspace workspace;
    private readonly JointNumbers joint;

    // The file's hashes, which turn into the differences, and those of the new vertices.
    private readonly NativeArray<ulong> known, added;

    /// <summary>It overwrites the file's hashes. Requires what <see cref="JointNumbers"/> does.</summary>
    public GraphDifference(HashFile before, StoredGraph now, Workspace workspace)
    {
        (graph, this.workspace, known) = (now.Csr, workspace, before.Hashes);
        joint = new JointNumbers(before.Ids, (StoredIds)now.Ids, workspace);
        added = workspace.Allocate<ulong>(joint.Count - known.Length);
        Touched = workspace.Allocate<ulong>((graph.VertexCount + 63L) >> 6);
        var workers = new (NeighbourHashes Hasher, ulong[] Hashes)?[workspace.Threads];
        workspace.Pool.ForRanges(graph.VertexCount, Grain, (worker, from, to) =>
        {
            var (hasher, hashes) = workers[worker] ??= (new NeighbourHashes(graph), new ulong[Grain]);
            hasher.Compute(from, hashes.AsSpan(0, to - from), joint.Renumber);
            for (int v = from; v < to; v++)
            {
                Touched[v >> 6] |= ((Lost(joint.NumberOf(v)) -= hashes[v - from]) != 0 ? 1UL : 0) << v;
            }
        });
        TouchedCount = (int)workspace.Pool.Sum(
            (joint.Count / Grain) + 1, 1, piece => Differing(piece * Grain, Grain).Count);
    }

    /// <summary>The vertices of the later graph that gained or lost an edge. The caller disposes it.</summary>
    public NativeArray<ulong> Touched { get; }

    /// <summary>Those, and the vertices that went with their last edge.</summary>
    public int TouchedCount { get; }

    /// <summary>
    /// The edges that were added, and any between two vertices whose changes could not be told apart, in no order. Null
    /// if they are more than wanted. It can be called once.
    /// </summary>
    public List<(int U, int V)>? AddedEdges(int most)
    {
        // About half of the changes are additions, and each touches two vertices.
        if (TouchedCount > 4L * most)
        {
            return null;
        }

        List<int> touched = Differing(0, joint.Count);
        List<(int U, int V)> edges = [];
        foreach (int first in touched)
        {
            for (int number = first; number >= 0;)
            {
                number = PeelEdge(number, edges);
            }
        }

        int[] unclear = [.. touched.Where(number => Lost(number) != 0).Select(joint.VertexOf).Where(v => v >= 0)];
        using NativeArray<ulong> isUnclear = workspace.Allocate<ulong>(Touched.Length);
        Array.ForEach(unclear, v => Bitset.Add(isUnclear.Span, v));
        for (int next = 0; next < unclear.Length && edges.Count <= most; next++)
        {
            foreach (int v in graph.Neighbours(unclear[next]))
            {
                if (v < unclear[next] && Bitset.Contains(isUnclear.Span, v))
                {
                    edges.Add((unclear[next], v));
                }
            }
        }

        return edges.Count <= most ? edges : null;
    }

    public void Dispose()
    {
        joint.Dispose();
        added.Dispose();
    }

    /// <summary>The scrambled neighbours that a vertex lost, less those that it gained.</summary>
    private ref ulong Lost(int number) => ref number < known.Length ? ref known[number] : ref added[number - known.Length];

    private List<int> Differing(int from, int count)
    {
        List<int> numbers = [];
        for (int number = from, end = (int)Math.Min(joint.Count, (long)from + count); number < end; number++)
        {
            if (Lost(number) != 0)
            {
                numbers.Add(number);
            }
        }

        return numbers;
    }

    /// <summary>Takes out a vertex's only changed edge, and returns its other end. −1 if there is no such edge.</summary>
    private int PeelEdge(int number, List<(int U, int V)> edges)
    {
        ulong gained = NeighbourHashes.Unscramble(0 - Lost(number));
        bool isAdded = gained < (ulong)joint.Count;
        ulong found = isAdded ? gained : NeighbourHashes.Unscramble(Lost(number));
        if (found >= (ulong)joint.Count || Lost((int)found) == 0)
        {
            return -1;
        }

        // A sum of several neighbours may look like one by chance, but hardly like one that the graph agrees with.
        var (u, v) = (joint.VertexOf(number), joint.VertexOf((int)found));
        if (isAdded != (u >= 0 && v >= 0 && graph.HasEdge(u, v)))
        {
            return -1;
        }

        Lost(number) = 0;
        Lost((int)found) += isAdded ? NeighbourHashes.Scramble(number) : 0 - NeighbourHashes.Scramble(number);
        if (isAdded)
        {
            edges.Add((u, v));
        }

        return (int)found;
    }
}
