using QCStream.Graphs;
using QCStream.Models;

namespace QCStream.Search.Peeling;

/// <summary>Peels a set until it qualifies and holds no more claimed vertices than may overlap.</summary>
internal static class OverlapPeel
{
    /// <summary>What is left of the matrix's vertices, as <see cref="Subgraph.Vertices"/> names them.</summary>
    public static int[] Run(MatrixPeel peel, Subgraph matrix, Fraction overlap, Func<int, bool> isClaimed)
    {
        int[] members = [.. Enumerable.Range(0, matrix.Count)];
        while (true)
        {
            members = peel.Community(matrix, members);
            int[] claimed = Array.FindAll(members, v => isClaimed(matrix.Vertices[v]));
            int excess = claimed.Length - (int)overlap.Floor(members.Length);
            if (excess <= 0)
            {
                return Array.ConvertAll(members, v => matrix.Vertices[v]);
            }

            members = [.. members.Except(claimed.OrderBy(matrix.Degree).Take(excess))];
        }
    }
}
