using QCStream.Runtime;

namespace QCStream.Generation;

/// <summary>
/// Random points in the unit square, joined when they are close: communities everywhere, and no seam along which the
/// graph falls apart. The square is cut into strips at least as high as the reach, each with its share of the points
/// and its own seed, so that a block needs only its strip and the next.
/// </summary>
internal sealed class GeometricGraph : GeneratedGraph
{
    private readonly Permutation ids;
    private readonly int vertices;
    private readonly double reach;
    private readonly ulong seed;

    /// <param name="degree">The mean degree away from the border.</param>
    public GeometricGraph(int vertices, double degree, ulong seed)
    {
        (this.vertices, this.seed, ids) = (vertices, seed, new Permutation(vertices, seed));
        reach = Math.Sqrt(degree / (Math.PI * vertices));
        Blocks = Math.Max(1, (int)(1 / reach));
    }

    public override int Blocks { get; }

    public override IEnumerable<IEnumerable<int>>? Truth => null;

    /// <summary>A strip's points from left to right.</summary>
    public (double X, double Y, int Id)[] PointsOf(int strip)
    {
        int first = (int)((long)vertices * strip / Blocks), end = (int)((long)vertices * (strip + 1) / Blocks);
        var rng = new Rng(Rng.Derive(seed, strip));
        var points = new (double X, double Y, int Id)[end - first];
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = (rng.NextDouble(), (strip + rng.NextDouble()) / Blocks, ids[first + i]);
        }

        Array.Sort(points);
        return points;
    }

    public override void Emit(int block, EdgeText edges)
    {
        var (here, above) = (PointsOf(block), block + 1 < Blocks ? PointsOf(block + 1) : []);
        for (int i = 0, left = 0; i < here.Length; i++)
        {
            while (left < above.Length && above[left].X < here[i].X - reach)
            {
                left++;
            }

            Join(here[i], here.AsSpan(i + 1), edges);
            Join(here[i], above.AsSpan(left), edges);
        }
    }

    private void Join(
        (double X, double Y, int Id) point, ReadOnlySpan<(double X, double Y, int Id)> others, EdgeText edges)
    {
        for (int i = 0; i < others.Length && others[i].X <= point.X + reach; i++)
        {
            double dx = others[i].X - point.X, dy = others[i].Y - point.Y;
            if ((dx * dx) + (dy * dy) <= reach * reach)
            {
                edges.Add(point.Id, others[i].Id);
            }
        }
    }
}
