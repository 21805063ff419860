using System.Text;
using QCStream.Generation;

namespace QCStream.Tests.Graphs;

/// <summary>Graphs with a heavy core.</summary>
internal static class KroneckerGraphs
{
    public static TestGraph Of(int scale, ulong seed) => new(1 << scale, EdgesOf(scale, seed));

    public static IEnumerable<(int U, int V)> EdgesOf(int scale, ulong seed)
    {
        var (graph, text) = (new KroneckerGraph(scale, 32L << scale, seed), new EdgeText());
        for (int block = 0; block < graph.Blocks; block++)
        {
            graph.Emit(block, text);
        }

        return Encoding.ASCII.GetString(text.Bytes).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split('\t')).Select(ends => (U: int.Parse(ends[0]), V: int.Parse(ends[1])))
            .Where(edge => edge.U != edge.V);
    }
}
