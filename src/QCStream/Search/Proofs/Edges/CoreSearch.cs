using QCStream.Graphs;
using QCStream.Search.Peeling;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Branching;
using QCStream.Search.Proofs.Decomposition;
using static QCStream.Search.Proofs.Basics.Tuning.Edges;

namespace QCStream.Search.Proofs.Edges;

/// <summary>
/// Decides a size where the dense parts of the graph are small, so that a solution would be one of them padded with
/// weak members. Every solution contains a dense core (<see cref="Shape.CoresOf"/>), and the two-hop reduction confines
/// such cores to a few regions. Each region is then refuted by counting, or searched together with the outsiders that
/// have enough links to it.
/// </summary>
internal sealed class CoreSearch(ProofState proof) : IDisposable
{
    private readonly HashSet<IDisposable> owned = [];

    /// <summary>Yields after each round. The outcome stays empty where the graph is not of this kind.</summary>
    public IEnumerable<AnchorSearch?> Decide(int size, Outcome outcome)
    {
        Shape coreShape = Shape.CoresOf(proof.Model, size);
        var regions = new Regions(Math.Min(RegionPerMember * size, Brancher.MaxVertices / 2));
        var search = new AnchorSearch(proof, proof.ByDepth, coreShape) { Reduced = [] };
        if (!coreShape.HasDiameterTwo)
        {
            yield break;
        }

        while (!search.IsDone)
        {
            long started = proof.Ticks;
            search.Work();
            proof.Ticks += Cost.JoinRegions(search.Reduced.Sum(reduced => (long)reduced.Depths.Length));
            if (search.GaveUp || !search.Reduced.TrueForAll(reduced => regions.TryJoin(reduced.Depths)))
            {
                yield break;
            }

            proof.RoutineTicks += search.Reduced.Count > 0 ? proof.Ticks - started : 0;
            search.Reduced.Clear();
            yield return search;
        }

        foreach (HashSet<int> depths in regions.All)
        {
            long started = proof.Ticks;
            var padding = new Padding(proof, [.. depths.Order().Select(proof.ByDepth.VertexOf)], size, coreShape.Low);
            if (padding.Cases() is not { } cases)
            {
                yield break;
            }

            proof.RoutineTicks += proof.Ticks - started;
            foreach (AnchorSearch? round in cases.SelectMany(one => Search(one.Vertices, one.Members, size, outcome)))
            {
                yield return round;
            }

            if (outcome.Witness is not null)
            {
                yield break;
            }

            yield return null;
        }

        outcome.IsRefuted = true;
    }

    public void Dispose()
    {
        foreach (IDisposable resource in owned)
        {
            resource.Dispose();
        }
    }

    /// <summary>Searches these vertices, as a graph of their own, for a solution that holds the first few.</summary>
    private IEnumerable<AnchorSearch?> Search(int[] vertices, int members, int size, Outcome outcome)
    {
        if (outcome.Witness is not null || vertices.Length < size)
        {
            yield break;
        }

        Csr graph = proof.Induce(vertices).ToCsr();
        Cores cores = CorePeel.Run(graph, proof.Workspace);
        var byDepth = new DepthGraph(graph, cores, proof.Workspace);
        owned.UnionWith([cores, byDepth]);
        while (byDepth.Count < vertices.Length)
        {
            proof.Ticks += Cost.OrientedGraph(byDepth.Grow(vertices.Length));
            yield return null;
        }

        Shape shape = Shape.Defective(size, Shape.DefectOf(proof.Model, size), size);
        int[] depths = [.. Enumerable.Range(0, vertices.Length).Select(byDepth.DepthOf)];
        var search = new AnchorSearch(proof, byDepth, shape) { Only = new Subproblem(0, depths, members, size, size) };
        while (!search.IsDone)
        {
            search.Work();
            yield return search;
        }

        outcome.Witness = search.Best is null ? null : Array.ConvertAll(search.Best, v => vertices[v]);
        owned.ExceptWith([cores, byDepth]);
        byDepth.Dispose();
        cores.Dispose();
    }

    internal sealed class Outcome
    {
        public bool IsRefuted { get; set; }

        public int[]? Witness { get; set; }
    }

    /// <summary>Unions of sets that mostly coincide, while they stay small and few. Regions may overlap.</summary>
    private sealed class Regions(int largest)
    {
        private readonly Dictionary<int, HashSet<int>> latest = [];
        private int vertices;

        public List<HashSet<int>> All { get; } = [];

        public bool TryJoin(int[] set)
        {
            if (!latest.TryGetValue(set[set.Length / 2], out var region) || 2 * set.Count(region.Contains) < set.Length)
            {
                All.Add(region = []);
            }

            foreach (int v in set)
            {
                vertices += region.Add(v) ? 1 : 0;
                latest[v] = region;
            }

            return region.Count <= largest && vertices <= MaxHashed;
        }
    }
}
