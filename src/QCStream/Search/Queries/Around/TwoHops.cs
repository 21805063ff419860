using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Queries.Around;

/// <summary>
/// Where the compact communities of a question lie. A member is either in the ring of the centre's neighbours, and
/// then has so many neighbours in that ring, or it is two hops away, with so many neighbours in it.
/// </summary>
internal sealed class TwoHops(LocalGraph graph, LinkCounter<LocalGraph> counter, Workspace workspace) : IDisposable
{
    private readonly LocalCores region = new(graph, workspace);
    private readonly List<int> gathered = [];
    private int centre;

    /// <summary>The centre's neighbours whose degree is high enough.</summary>
    public LocalCores Ring { get; } = new(graph, workspace);

    /// <param name="pin">Any member; the lower its degree, the better.</param>
    public void Load(int pin, int leastDegree, CancellationToken stop)
    {
        centre = pin;
        Ring.Patch.Load(graph.Neighbours(centre), leastDegree, stop);
        Ring.Peel();
    }

    /// <summary>The largest of the sizes for which the ring has a core large enough, or the one below them.</summary>
    public int Bound(Shape shape)
    {
        int size = shape.High;
        while (size >= shape.Low && Ring.CoreOf(shape[size].Adjacent).Length < shape[size].Degree)
        {
            size--;
        }

        return size;
    }

    /// <summary>
    /// All that can be in a community of this compact shape, as <see cref="LocalCores.Matrix"/> gives it.
    /// </summary>
    public Subgraph? Gather(Shape shape, int[] pins, CancellationToken stop)
    {
        Shape.Limits limits = shape[shape.Low];
        ReadOnlySpan<int> core = Ring.CoreOf(limits.Adjacent);
        if (core.Length > AroundTuning.WidestRegion)
        {
            return null;
        }

        int[] near = Ring.VerticesOf(core);
        gathered.Clear();
        gathered.Add(centre);
        gathered.AddRange(near);
        if (shape[shape.High].Misses > 1 && !AddSecondHop(near, limits.Apart, stop))
        {
            return null;
        }

        gathered.Sort();
        region.Patch.Load(CollectionsMarshal.AsSpan(gathered), limits.Degree, stop);
        region.Peel();
        return region.Matrix(limits.Degree, pins);
    }

    public void Dispose()
    {
        Ring.Dispose();
        region.Dispose();
    }

    private bool AddSecondHop(int[] near, int need, CancellationToken stop)
    {
        if (!counter.Count(near, need, spare: need - 1, AroundTuning.MostCounted, stop))
        {
            return false;
        }

        ReadOnlySpan<int> ring = graph.Neighbours(centre);
        foreach (var (v, _) in counter.Found)
        {
            if (v != centre && ring.BinarySearch(v) < 0)
            {
                gathered.Add(v);
            }
        }

        return gathered.Count <= AroundTuning.WidestRegion;
    }
}
