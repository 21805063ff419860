using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Tests.Graphs;

public sealed class InducedMatrixTests
{
    private static readonly TestGraph Hubs = PlantedGraphs.Hubs(1), Heavy = PlantedGraphs.Skewed(1500, 150_000, 1, 1);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(17)]
    [InlineData(33)]
    [InlineData(64)]
    [InlineData(65)]
    [InlineData(300)]
    [InlineData(1100)]
    public void The_matrix_has_the_edges_of_the_lists_on_every_kind_of_rows(int size)
    {
        foreach (TestGraph graph in (TestGraph[])[Hubs, Heavy])
        {
            var random = new Random(size);
            int[] set =
                [.. Enumerable.Range(0, size).Select(v => v < size / 2 ? v : random.Next(graph.Count)).Distinct()];
            random.Shuffle(set);
            Check(graph, new CsrRows(graph.Csr), set);
            Check(graph, new UnsortedRows(graph), set);
            Check(graph, new SortedRows(graph), set);
        }
    }

    [Fact]
    public void Numbers_follow_additions_and_removals_when_vertices_share_slots()
    {
        var (matrix, random) = (new InducedMatrix<CsrRows>(new CsrRows(Hubs.Csr), 40), new Random(1));
        int[] all = [.. Enumerable.Range(0, 200).Select(v => (v % 4) + (v << 20))];
        List<int> held = [];
        for (int step = 0; step < 200; step++)
        {
            held = held[..random.Next(held.Count + 1)];
            matrix.KeepFirst(held.Count);
            foreach (int v in random.GetItems(all, matrix.Capacity - held.Count).Except(held).ToArray())
            {
                held.Add(v);
                matrix.Add(v);
            }

            held.RemoveAt(0);
            matrix.Reset(matrix.Vertices[1..]);
            Assert.Equal(all.Select(v => held.IndexOf(v)), all.Select(matrix.NumberOf));
            Assert.Equal(all.Select(v => held.IndexOf(v)).Where(at => at >= 0), matrix.NumbersIn(all).ToArray());
        }
    }

    private static void Check<TRows>(TestGraph graph, TRows rows, int[] set)
        where TRows : struct, IRows
    {
        var numbers = set.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        ulong[] expected = [.. set.SelectMany(v => Bitset.Of(
            [.. graph.Rows[v].Where(numbers.ContainsKey).Select(u => numbers[u])], Subgraph.WordsFor(set.Length)))];
        var reused = new InducedMatrix<TRows>(rows);
        reused.Reset([.. Enumerable.Range(0, 400)]);
        reused.Connect();
        reused.Reset(set);
        Assert.Equal(Bitset.Count(expected), 2 * reused.Connect());
        Assert.Equal(expected, reused.Rows);

        using var workspace = new Workspace(3);
        Assert.Equal(expected, InducedMatrix.Of(rows, set, workspace.Pool).Bits);
    }
}
