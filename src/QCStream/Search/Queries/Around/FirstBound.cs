using QCStream.Models;

namespace QCStream.Search.Queries.Around;

/// <summary>The bound that one member's neighbours and the size of the graph give by themselves.</summary>
internal static class FirstBound
{
    public static int Of(LocalGraph graph, Model model, int pin)
    {
        int degree = graph.Degree(pin);
        int high = Largest(graph.VertexCount, size => model.ImpliedEdges(size) <= graph.EdgeCount
            && Math.Max(model.MinDegree(size), model.Connected && size > 1 ? 1 : 0) <= degree);

        // A member with d inner neighbours has d neighbours of degree d or more.
        int most = model.MinDegree(high);
        int[] byDegree = new int[most + 1];
        foreach (int v in most == 0 ? [] : graph.Neighbours(pin))
        {
            byDegree[Math.Min(most, graph.Degree(v))]++;
        }

        for (int able = 0; (able += byDegree[most]) < most;)
        {
            most--;
        }

        return Largest(high, size => model.MinDegree(size) <= most);
    }

    /// <summary>Bisects for the last size that passes a test which fails for good once it fails.</summary>
    private static int Largest(int high, Func<int, bool> passes)
    {
        for (int low = 1; low < high;)
        {
            int size = high - ((high - low) / 2);
            (low, high) = passes(size) ? (size, high) : (low, size - 1);
        }

        return high;
    }
}
