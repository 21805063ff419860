using QCStream.Graphs;
using QCStream.Models;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// The largest community that a seed of each size is expected to lead to. A seed sees a community's heart from one
/// member only, and none of what may overlap. This orders the work, and no proof rests on it.
/// </summary>
internal sealed class Promise
{
    private readonly ushort[] sizes = new ushort[ListTuning.MostSeedVertices + 1];

    /// <param name="bound">No community is larger.</param>
    public Promise(Model model, Fraction overlap, int minSize, int bound)
    {
        bound = Math.Min(bound, Subgraph.MaxVertices);
        for (int seed = 1, size = 1; seed < sizes.Length; seed++)
        {
            int heart = (int)Math.Min(bound, seed / (1 - overlap.Value));
            while (size < bound && model.HeartDegree(size + 1) < heart)
            {
                size++;
            }

            sizes[seed] = (ushort)(heart + Math.Ceiling((size - heart) * ListTuning.ExpectedGrowth));
        }

        LeastSeed = Math.Max(1, sizes.Count(size => size < minSize));
    }

    /// <summary>The smallest seed that promises a community worth listing.</summary>
    public int LeastSeed { get; }

    public ushort Of(int seed) => sizes[Math.Min(seed, sizes.Length - 1)];
}
