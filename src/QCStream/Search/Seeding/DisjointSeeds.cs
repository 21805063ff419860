using QCStream.Graphs;

namespace QCStream.Search.Seeding;

/// <summary>
/// Disjoint seeds as a sweep meets them, a larger one evicting those it overlaps. It estimates the floor.
/// </summary>
internal sealed class DisjointSeeds
{
    private readonly VertexTable met = new();

    // For each vertex met, the seed that took it last. That one may have been evicted since.
    private readonly List<Held> holders = [];
    private readonly int[] countsBySize = new int[SeedMaker.MostVertices + 1];
    private int largest;

    public IEnumerable<int[]> LargestFirst => holders
        .Where((held, index) => held.Seed is [var first, ..] && first == met.Vertices[index]).Select(held => held.Seed)
        .OrderByDescending(seed => seed.Length).ThenBy(seed => seed[0]);

    public void Offer(ReadOnlySpan<int> seed)
    {
        foreach (int v in seed)
        {
            if (met.IndexOf(v) is >= 0 and var index && holders[index].Seed.Length >= seed.Length)
            {
                return;
            }
        }

        var held = new Held { Seed = [.. seed] };
        foreach (int v in seed)
        {
            int index = met.Add(v);
            if (index == holders.Count)
            {
                holders.Add(held);
                continue;
            }

            Held evicted = holders[index];
            countsBySize[evicted.Seed.Length] -= evicted.Seed.Length > 0 ? 1 : 0;
            (evicted.Seed, holders[index]) = ([], held);
        }

        countsBySize[seed.Length]++;
        largest = Math.Max(largest, seed.Length);
    }

    /// <summary>The size of the rank-th largest seed, or 0 if there are fewer.</summary>
    public int SizeAt(int rank)
    {
        int size = largest;
        while (size > 0 && (rank -= countsBySize[size]) > 0)
        {
            size--;
        }

        return size;
    }

    private sealed class Held
    {
        /// <summary>Empty once it is evicted.</summary>
        public required int[] Seed { get; set; }
    }
}
