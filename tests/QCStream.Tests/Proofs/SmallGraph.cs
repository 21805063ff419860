using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Proofs.Decomposition;

namespace QCStream.Tests.Proofs;

/// <summary>A seeded graph small enough to list the facts of every subset, by brute force.</summary>
internal sealed class SmallGraph
{
    public SmallGraph(int seed, int most = 13)
    {
        Random = new Random(seed);
        int n = Random.Next(most / 2, most + 1), clique = Random.Next(3) == 0 ? Random.Next(n) : 0;
        double density = new[] { 0.1, 0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.9 }[Random.Next(8)];
        Graph = new TestGraph(n, TestGraph.Random(n, density, seed).Edges.Concat(TestGraph.Clique(0, clique)));
        int[] rows = [.. Graph.Rows.Select(row => row.Sum(v => 1 << v))];
        Subsets = [.. Enumerable.Range(1, (1 << n) - 1).Select(mask => Describe(rows, mask))];
    }

    public Random Random { get; }

    public TestGraph Graph { get; }

    public Subset[] Subsets { get; }

    public static int MaskOf(IEnumerable<int> vertices) => vertices.Sum(v => 1 << v);

    /// <summary>Runs a body on a proof whose depth graph holds the whole graph.</summary>
    public static void WithProof(TestGraph graph, Model model, Action<ProofState> body)
    {
        using var workspace = new Workspace(1);
        using Cores cores = CorePeel.Run(graph.Csr, workspace);
        using var proof = new ProofState(graph.Csr, cores, model, workspace);
        while (proof.ByDepth.Count < graph.Count)
        {
            proof.ByDepth.Grow(graph.Count);
        }

        body(proof);
    }

    public static AnchorSearch Finish(AnchorSearch search)
    {
        while (!search.IsDone)
        {
            search.Work();
        }

        Assert.False(search.GaveUp);
        return search;
    }

    /// <summary>One of the four kinds of model, chosen by the index, with random parameters.</summary>
    public Model RandomModel(int index)
    {
        bool connected = Random.Next(2) == 0;
        int twentieths = Random.Next(3, 21);
        return (index % 4) switch
        {
            0 => Model.Edge(twentieths / 20m, 0, connected),
            1 => Model.Edge(twentieths / 20m, Random.Next(twentieths + 1) / 20m, connected),
            2 => Model.Degree(twentieths / 20m, connected),
            _ => Model.Plex(Random.Next(1, 7), connected),
        };
    }

    /// <summary>Single vertices count, so there always is one.</summary>
    public IEnumerable<Subset> Communities(Model model) =>
        Subsets.Where(set => model.Accepts(set.Size, set.Edges, set.MinDegree) && (set.Connected || !model.Connected));

    public int Optimum(Model model) => Communities(model).Max(set => set.Size);

    private static Subset Describe(int[] rows, int mask)
    {
        int ends = 0, least = int.MaxValue, reached = mask & -mask;
        for (int rest = mask; rest != 0; rest &= rest - 1)
        {
            int degree = int.PopCount(rows[int.TrailingZeroCount(rest)] & mask);
            (ends, least) = (ends + degree, Math.Min(least, degree));
        }

        for (int done = 0; done != reached;)
        {
            int v = int.TrailingZeroCount(reached & ~done);
            (done, reached) = (done | (1 << v), reached | (rows[v] & mask));
        }

        return new Subset(mask, int.PopCount(mask), ends / 2, least, reached == mask);
    }

    internal readonly record struct Subset(int Mask, int Size, int Edges, int MinDegree, bool Connected)
    {
        public int Lacking => (Size * (Size - 1) / 2) - Edges;
    }
}
