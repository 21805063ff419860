using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Decomposition;

namespace QCStream.Search.Queries.Around;

/// <summary>
/// The subgraph on the neighbours of one pinned vertex, the centre, with all its cores. It bounds the communities of
/// diameter two, and gives the two-hop reduction its core for any size without another peel.
/// </summary>
internal sealed class EgoNetwork : IDisposable
{
    private readonly LocalGraph graph;
    private readonly LocalCores region;

    // It only collects the vertices. Their edges are read as lists, since most are yet to be peeled.
    private readonly InducedMatrix<LocalGraph> gathered;
    private readonly Neighbourhood<LocalGraph> neighbourhood;
    private int centre;

    public EgoNetwork(LocalGraph graph, LinkCounter<LocalGraph> counter, Workspace workspace)
    {
        this.graph = graph;
        (region, Neighbours) = (new LocalCores(graph, workspace), new LocalCores(graph, workspace));
        gathered = new InducedMatrix<LocalGraph>(graph, AroundTuning.WidestRegion);
        neighbourhood = new(graph, gathered, counter, gathered.Capacity, AroundTuning.MostCounted);
    }

    /// <summary>The centre's neighbours whose degree is high enough.</summary>
    public LocalCores Neighbours { get; }

    /// <param name="pin">Any member; the lower its degree, the better.</param>
    public void Load(int pin, int leastDegree, CancellationToken stop)
    {
        centre = pin;
        Neighbours.Lists.Load(graph.Neighbours(centre), leastDegree, stop);
        Neighbours.Peel();
    }

    /// <summary>The largest size for which the neighbours have a large enough core; below all sizes if none.</summary>
    public int Bound(Shape shape)
    {
        int size = shape.High;
        while (size >= shape.Low && Neighbours.CoreOf(shape[size].Adjacent).Length < shape[size].Degree)
        {
            size--;
        }

        return size;
    }

    /// <summary>How many of the centre's neighbours can be in a community of this shape.</summary>
    public int CoreSize(Shape shape) => Neighbours.CoreOf(shape[shape.Low].Adjacent).Length;

    /// <summary>
    /// All that can be in a community of a shape of diameter two, as <see cref="LocalCores.Matrix"/> gives it.
    /// </summary>
    public Subgraph? Gather(Shape shape, int[] pins, CancellationToken stop)
    {
        Shape.Limits limits = shape[shape.Low];
        int[] core = Neighbours.VerticesOf(Neighbours.CoreOf(limits.Adjacent));
        if (!neighbourhood.Start(centre, core)
            || (shape[shape.High].Misses > 1 && !neighbourhood.AddSecondHop(core, limits.Apart, null, stop)))
        {
            return null;
        }

        int[] ascending = [.. gathered.Vertices];
        Array.Sort(ascending);
        region.Lists.Load(ascending, limits.Degree, stop);
        region.Peel();
        return region.Matrix(limits.Degree, pins);
    }

    public void Dispose()
    {
        Neighbours.Dispose();
        region.Dispose();
    }
}
