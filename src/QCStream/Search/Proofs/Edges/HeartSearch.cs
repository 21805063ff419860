using QCStream.Graphs;
using QCStream.Search.Peeling;
using QCStream.Search.Proofs.Branching;
using QCStream.Search.Proofs.Probing;
using static QCStream.Search.Proofs.Tuning.Edges;

namespace QCStream.Search.Proofs.Edges;

/// <summary>
/// Decides a size where the dense parts of the graph are small, and a solution would be one of them padded with weak
/// members. Every solution has a dense heart; the reductions for compact sets confine hearts to regions; and each
/// region is then refuted by counting, or searched with the outsiders that are joined to it well enough.
/// </summary>
internal sealed class HeartSearch(Ledger ledger) : IDisposable
{
    private readonly HashSet<IDisposable> owned = [];

    /// <summary>Yields after each round. The outcome stays empty where the graph is not of this kind.</summary>
    public IEnumerable<Probe?> Decide(int size, Outcome outcome)
    {
        Shape hearts = Shape.Hearts(ledger.Model, size);
        var regions = new Regions(Math.Min(RegionPerMember * size, Brancher.MaxVertices / 2));
        var probe = new Probe(ledger, ledger.ByDepth, hearts) { Reduced = [] };
        if (!hearts.IsCompact)
        {
            yield break;
        }

        while (!probe.IsDone)
        {
            long started = ledger.Ticks;
            probe.Work();
            ledger.Ticks += Cost.JoinRegions(probe.Reduced.Sum(reduced => (long)reduced.Depths.Length));
            if (probe.GaveUp || !probe.Reduced.TrueForAll(reduced => regions.TryJoin(reduced.Depths)))
            {
                yield break;
            }

            ledger.RoutineTicks += probe.Reduced.Count > 0 ? ledger.Ticks - started : 0;
            probe.Reduced.Clear();
            yield return probe;
        }

        foreach (HashSet<int> depths in regions.All)
        {
            long started = ledger.Ticks;
            var padding = new Padding(ledger, [.. depths.Order().Select(ledger.ByDepth.VertexOf)], size, hearts.Low);
            if (padding.Cases() is not { } cases)
            {
                yield break;
            }

            ledger.RoutineTicks += ledger.Ticks - started;
            foreach (Probe? round in cases.SelectMany(one => Search(one.Vertices, one.Members, size, outcome)))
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
    private IEnumerable<Probe?> Search(int[] vertices, int members, int size, Outcome outcome)
    {
        if (outcome.Witness is not null || vertices.Length < size)
        {
            yield break;
        }

        Csr graph = ledger.Induce(vertices).ToCsr();
        Cores cores = CorePeel.Run(graph, ledger.Workspace);
        var byDepth = new DepthGraph(graph, cores, ledger.Workspace);
        owned.UnionWith([cores, byDepth]);
        while (byDepth.Count < vertices.Length)
        {
            ledger.Ticks += Cost.RegionGraph(byDepth.Grow(vertices.Length));
            yield return null;
        }

        Shape shape = Shape.Defective(size, Shape.DefectOf(ledger.Model, size), size);
        int[] depths = [.. Enumerable.Range(0, vertices.Length).Select(byDepth.DepthOf)];
        var probe = new Probe(ledger, byDepth, shape) { Only = new Subproblem(0, depths, members, size, size) };
        while (!probe.IsDone)
        {
            probe.Work();
            yield return probe;
        }

        outcome.Witness = probe.Best is null ? null : Array.ConvertAll(probe.Best, v => vertices[v]);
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
