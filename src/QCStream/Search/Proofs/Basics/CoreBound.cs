using QCStream.Models;
using QCStream.Search.Peeling;

namespace QCStream.Search.Proofs.Basics;

/// <summary>The bound that the sizes of the cores give by themselves, for every model.</summary>
internal static class CoreBound
{
    /// <summary>No community is larger. Both tests fail for good once they fail, so the size is bisected.</summary>
    public static int Of(Cores cores, Model model)
    {
        int low = Math.Min(1, cores.SizeOf(0)), high = Math.Max(low, cores.SizeOf(model.Connected ? 1 : 0));
        while (low < high)
        {
            int size = high - ((high - low) / 2);
            bool possible = cores.SizeOf(model.MinDegree(size)) >= size
                && MostEdges(cores, size) >= model.MinEdges(size);
            (low, high) = possible ? (size, high) : (low, size - 1);
        }

        return low;
    }

    /// <summary>
    /// No set of this size has more edges. In degeneracy order, the member with i members after it has at most i
    /// edges to them, and at most the core number of the vertex that has i vertices after it.
    /// </summary>
    public static long MostEdges(Cores cores, int size)
    {
        // The sum of min(i, core) counts, for each c from 1, the places i ≥ c that lie in the c-core.
        long edges = 0;
        for (int c = 1; c <= cores.Degeneracy && c < size; c++)
        {
            edges += Math.Min(size, cores.SizeOf(c)) - c;
        }

        return edges;
    }

    /// <summary><see cref="MostEdges"/> for each size up to this one.</summary>
    public static long[] MostEdgesUpTo(Cores cores, int size)
    {
        var edges = new long[size + 1];
        for (int i = 0; i < size; i++)
        {
            edges[i + 1] = edges[i] + Math.Min(i, cores.Core[cores.Order[cores.Order.Length - 1 - i]]);
        }

        return edges;
    }
}
