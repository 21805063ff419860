using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;

namespace QCStream.Search.Queries.Every;

/// <summary>What the workers of a whole list share.</summary>
internal sealed class ListContext : IDisposable
{
    /// <param name="bound">No community is larger. At least the least size.</param>
    public ListContext(RegionGraph graph, SearchOptions options, int bound, Workspace workspace)
    {
        var overlap = Fraction.Of(options.MaxOverlap);
        (Graph, Options, Workspace, Model) = (graph, options, workspace, Model.Of(options));
        Promise = new Promise(Model, overlap, options.MinSize, bound);
        OpenSizes = new OpenSizes(Model, overlap, options.MinSize, Math.Min(bound, Subgraph.MaxVertices));
        Claims = new Claims(graph.VertexCount, overlap, workspace);
        Turns = workspace.AllocateTouched<ushort>(graph.VertexCount);
        Hints = new CommunityList(workspace);
        Shelves = new Shelves(workspace);
    }

    public RegionGraph Graph { get; }

    public SearchOptions Options { get; }

    public Workspace Workspace { get; }

    public Model Model { get; }

    public Promise Promise { get; }

    public OpenSizes OpenSizes { get; }

    public Claims Claims { get; }

    /// <summary>For each anchor, the size at which it is looked at next. Only its region's worker touches it.</summary>
    public NativeArray<ushort> Turns { get; }

    /// <summary>Whether what is proposed now may be among the first ranks, and so is searched again, deeply.</summary>
    public bool IsAtFirstRanks { get; set; }

    /// <summary>Whether an exact pass is a later one, which looks only where an eviction left doubt.</summary>
    public bool HasEvicted { get; set; }

    /// <summary>Sets to start from, in the whole graph's numbers.</summary>
    public CommunityList Hints { get; }

    public Shelves Shelves { get; }

    public SolverNames Names { get; } = new();

    public void Dispose()
    {
        Claims.Dispose();
        Turns.Dispose();
        Hints.Dispose();
        Shelves.Dispose();
    }
}
