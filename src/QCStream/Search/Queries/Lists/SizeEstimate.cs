using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Seeding;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// The largest community that a seed of each size is expected to lead to. A seed sees a community's densest core from
/// one member only, and none of what may overlap. This orders the work, and no proof rests on it.
/// </summary>
internal sealed class SizeEstimate
{
    private readonly ushort[] sizes = new ushort[SeedMaker.MostVertices + 1];

    /// <param name="bound">No community is larger.</param>
    public SizeEstimate(Model model, Fraction overlap, int minSize, int bound)
    {
        bound = Math.Min(bound, Subgraph.MaxVertices);
        for (int seed = 1, size = 1; seed < sizes.Length; seed++)
        {
            int core = (int)Math.Min(bound, seed / (1 - overlap.Value));
            while (size < bound && model.MinDegeneracy(size + 1) < core)
            {
                size++;
            }

            sizes[seed] = (ushort)(core + Math.Ceiling((size - core) * ListTuning.ExpectedGrowth));
        }

        LeastSeed = Math.Max(1, sizes.Count(size => size < minSize));
    }

    /// <summary>The smallest seed that is expected to lead to a community worth listing.</summary>
    public int LeastSeed { get; }

    public ushort Of(int seed) => sizes[Math.Min(seed, sizes.Length - 1)];
}
