using System.Text;
using QCStream.Generation;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Tests.Generation;

public class GeneratorTests
{
    public static TheoryData<string> Kinds => [.. GraphKind.All.Select(kind => kind.Name)];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_bytes_follow_the_seed_and_ignore_threads(string name)
    {
        var kind = GraphKind.All.Single(kind => kind.Name == name);
        var defaults = kind.Resolve(_ => null);
        using var workspace = new Workspace(threads: 1);
        var from = new Original(TestGraph.Random(30, 0.3, seed: 1).Csr, workspace);

        string once = Text(kind.Create(defaults, 7, from), threads: 1);

        Assert.Equal(once, Text(kind.Create(defaults, 7, from), threads: 3));
        Assert.NotEqual(once, Text(kind.Create(defaults, 8, from), threads: 1));
    }

    [Theory]
    [InlineData("300", 2)]
    [InlineData("1e4", 69)]
    [InlineData("1e7", 100)]
    public void Defaults_follow_the_number_of_vertices(string vertices, int groups)
    {
        var kind = GraphKind.All.Single(kind => kind.Name == "power-law");

        var values = kind.Resolve(name => name == "vertices" ? vertices : null);

        Assert.Equal(10 * double.Parse(vertices), (double)values["edges"]);
        Assert.Equal(groups, kind.Create(values, 1, null).Truth.Count());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(64)]
    [InlineData(65)]
    [InlineData(100_003)]
    public void A_permutation_hits_every_value_once(int count)
    {
        var permutation = new Permutation(count, seed: 5);
        Assert.Equal(Enumerable.Range(0, count), Enumerable.Range(0, count).Select(i => permutation[i]).Order());
    }

    [Fact]
    public void Planted_groups_are_disjoint_and_qualify_in_the_strictest_model()
    {
        var generated = new PowerLawGraph(20_000, 70_000, groups: 5, size: 60, minSize: 20, noise: 0.1m, seed: 3);
        var graph = Read(generated, 20_000);
        int[][] truth = [.. generated.Truth.Select(group => group.ToArray())];

        Assert.Equal([60, 50, 40, 30, 20], truth.Select(group => group.Length));
        Assert.Equal(200, truth.SelectMany(group => group).Distinct().Count());
        Assert.All(truth, group => Assert.True(graph.IsCommunity(Model.Degree(0.9m), group)));
        Assert.All(truth, group => Assert.False(graph.IsCommunity(Model.Edge(0.97m), group)));
    }

    [Fact]
    public void The_background_has_the_edges_asked_for_and_a_heavy_tail()
    {
        var generated = new PowerLawGraph(50_000, 200_001, groups: 0, size: 2, minSize: 2, noise: 0, seed: 1);
        int[] degrees = [.. Read(generated, 50_000).Rows.Select(row => row.Count).Order()];

        Assert.Equal(200_001, Text(generated, threads: 2).Count(c => c == '\n'));
        Assert.InRange(degrees.Sum() / 2, 197_000, 200_001);

        // With exponent 2.14, four times the degree is 4^1.14 = 4.9 times as rare.
        Assert.InRange((double)degrees.Count(d => d >= 15) / degrees.Count(d => d >= 60), 4, 7);
    }

    [Fact]
    public void Overlapping_groups_and_edge_chances_follow_the_papers_formulas()
    {
        var generated = new OverlappingGraph(1024, 4, overlap: 0.125m, inside: 0.7, outside: 0.1, seed: 1);
        var graph = Read(generated, 1024);
        HashSet<int>[] groups = [.. generated.Truth.Select(group => group.ToHashSet())];
        var chance = TestGraph.Clique(0, 1024)
            .GroupBy(pair => groups.Count(group => group.Contains(pair.U) && group.Contains(pair.V)))
            .ToDictionary(pairs => pairs.Key, pairs => pairs.Average(p => graph.Rows[p.U].Contains(p.V) ? 1.0 : 0));

        Assert.Equal([272, 288, 288, 272], groups.Select(group => group.Count));
        Assert.Equal([32, 0, 0], groups[1..].Select(group => group.Intersect(groups[0]).Count()));
        Assert.Equal(0.1, chance[0], tolerance: 0.005);
        Assert.Equal(0.7, chance[1], tolerance: 0.005);
        Assert.Equal(0.91, chance[2], tolerance: 0.03);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Without_noise_the_truth_is_the_maximum_clique(ulong seed)
    {
        var generated = new NoisyCliqueGraph(15, size: 6, noise: 0, seed);
        var graph = Read(generated, 15);

        Assert.True(graph.IsCommunity(Model.Edge(1), [.. generated.Truth.Single()]));
        Assert.Equal(generated.Truth.Single().Count(), graph.Optimum(Model.Edge(1)));
    }

    [Fact]
    public void Noise_only_removes_edges_and_about_its_share_of_them()
    {
        var whole = Read(new NoisyCliqueGraph(5000, 30, noise: 0, seed: 1), 5000).Edges.ToHashSet();
        var noisy = Read(new NoisyCliqueGraph(5000, 30, noise: 0.05, seed: 1), 5000).Edges.ToHashSet();

        Assert.ProperSubset(whole, noisy);
        Assert.Equal(0.95, (double)noisy.Count / whole.Count, tolerance: 0.01);
    }

    [Theory]
    [InlineData(2, 16)]
    [InlineData(1500, 12)]
    public void A_geometric_graph_joins_exactly_the_close_points(int vertices, double degree)
    {
        var generated = new GeometricGraph(vertices, degree, seed: 3);
        var points = Enumerable.Range(0, generated.Blocks).SelectMany(generated.PointsOf).OrderBy(p => p.Id).ToArray();
        bool Close((int U, int V) pair) => Math.PI * vertices * Math.Pow(
            double.Hypot(points[pair.U].X - points[pair.V].X, points[pair.U].Y - points[pair.V].Y), 2) <= degree;

        Assert.Equal(Enumerable.Range(0, vertices), points.Select(point => point.Id));
        Assert.Equal(new TestGraph(vertices, TestGraph.Clique(0, vertices).Where(Close)).Edges,
            Read(generated, vertices).Edges);
        Assert.Equal(Text(generated, threads: 1), Text(generated, threads: 3));
    }

    [Fact]
    public void Kronecker_degrees_follow_the_chances_of_the_quarters()
    {
        const int Scale = 6, Edges = 200_000;
        (string U, string V)[] edges = [.. Text(new KroneckerGraph(Scale, Edges, seed: 3), threads: 2)
            .Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('\t'))
            .Select(ends => (ends[0], ends[1]))];

        // An id with k ones is an edge's source with the chance 0.76^(6 − k) · 0.24^k, and likewise its target.
        double[] expected = [.. Enumerable.Range(0, 1 << Scale).Select(int.PopCount).Order()
            .Select(ones => Edges * Math.Pow(0.76, Scale - ones) * Math.Pow(0.24, ones))];
        Assert.Equal(Edges, edges.Length);
        foreach (var counts in new[] { edges.CountBy(edge => edge.U), edges.CountBy(edge => edge.V) })
        {
            Assert.All(counts.Select(count => count.Value).OrderDescending().Zip(expected),
                pair => Assert.Equal(pair.Second, pair.First, tolerance: 5 * Math.Sqrt(pair.Second)));
        }

        double loops = Edges * Math.Pow(0.57 + 0.05, Scale);
        Assert.Equal(loops, edges.Count(edge => edge.U == edge.V), tolerance: 5 * Math.Sqrt(loops));
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(70, 0)]
    [InlineData(2500, 0)]
    [InlineData(2500, 0.3)]
    [InlineData(2500, 0.8)]
    public void An_inhomogeneous_graph_joins_each_pair_with_the_published_chance(int vertices, double temperature)
    {
        const double Degree = 12;
        var generated = new InhomogeneousGraph(vertices, Degree, exponent: 2.6, temperature, seed: 4);
        var points = generated.Points.OrderBy(point => point.Id).ToArray();
        double mean = points.Average(point => point.Weight);
        double Chance((int U, int V) pair)
        {
            var (u, v) = (points[pair.U], points[pair.V]);
            double reach = Degree * (1 - temperature) * u.Weight * v.Weight / (2 * mean * mean * vertices);
            double distance = Math.Min(Math.Abs(u.Place - v.Place), 1 - Math.Abs(u.Place - v.Place));
            return Math.Min(1, Math.Pow(reach / distance, 1 / temperature));
        }

        HashSet<(int, int)> edges = [.. Read(generated, vertices).Edges.Select(Ordered)];

        Assert.Equal(Enumerable.Range(0, vertices), points.Select(point => point.Id));
        Assert.Equal(edges.Count, Text(generated, threads: 1).Count(letter => letter == '\n'));
        foreach (var alike in TestGraph.Clique(0, vertices).Select(pair => (Pair: pair, Chance: Chance(pair)))
            .GroupBy(pair => Math.Max(-3, Math.Floor(Math.Log10(pair.Chance)))))
        {
            double deviation = Math.Sqrt(alike.Sum(pair => pair.Chance * (1 - pair.Chance)));
            Assert.Equal(alike.Sum(pair => pair.Chance), alike.Count(pair => edges.Contains(Ordered(pair.Pair))),
                tolerance: 5 * deviation);
        }
    }

    [Fact]
    public void Each_copy_is_the_network_and_only_the_bridges_leave_it()
    {
        const int Vertices = 200, Copies = 12;
        var network = TestGraph.Random(Vertices, 0.3, seed: 2);
        using var workspace = new Workspace(threads: 1);
        using var generated = new CopiedGraph(network.Csr, Copies, bridgeShare: 0.01m, seed: 5, workspace);
        var origin = generated.Truth.SelectMany((ids, copy) => ids.Select((id, v) => (id, copy, v)))
            .ToDictionary(vertex => vertex.id);

        var edges = Read(generated, Vertices * Copies).Edges
            .ToLookup(edge => origin[edge.U].copy == origin[edge.V].copy ? origin[edge.U].copy : -1);

        Assert.True(generated.Blocks > 1);
        Assert.All(Enumerable.Range(0, Copies), copy => Assert.Equal(network.Edges,
            new TestGraph(Vertices, edges[copy].Select(edge => (origin[edge.U].v, origin[edge.V].v))).Edges));
        Assert.Equal(network.Edges.Count() * Copies / 100, edges[-1].Count(), tolerance: 2.0);
        Assert.Equal(Text(generated, threads: 1), Text(generated, threads: 3));
    }

    private static (int, int) Ordered((int U, int V) pair) => (Math.Min(pair.U, pair.V), Math.Max(pair.U, pair.V));

    private static string Text(GeneratedGraph graph, int threads)
    {
        using var pool = new WorkerPool(threads);
        var text = new MemoryStream();
        GraphWriter.WriteEdges(graph, text, pool);
        return Encoding.ASCII.GetString(text.ToArray());
    }

    private static TestGraph Read(GeneratedGraph graph, int count) => new(count, Text(graph, threads: 2)
        .Split('\n', StringSplitOptions.RemoveEmptyEntries)
        .Select(line => line.Split('\t'))
        .Select(ends => (int.Parse(ends[0]), int.Parse(ends[1]))));
}
