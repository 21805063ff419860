using QCStream.Search.Peeling;

namespace QCStream.Search.Seeding;

/// <summary>
/// Disjoint seeds as a sweep meets them, a larger one evicting those it overlaps. It estimates the floor.
/// </summary>
internal sealed class SeedTally
{
    private readonly Dictionary<int, int[]> holders = [];
    private readonly int[] countsBySize = new int[LaterNeighbours.MaxLength + 2];
    private int largest;

    /// <summary>The seeds held, largest first.</summary>
    public IEnumerable<int[]> Seeds => holders
        .Where(pair => pair.Key == pair.Value[0]).Select(pair => pair.Value)
        .OrderByDescending(seed => seed.Length).ThenBy(seed => seed[0]);

    public void Offer(int[] seed)
    {
        foreach (int v in seed)
        {
            if (holders.TryGetValue(v, out int[]? holder) && holder.Length >= seed.Length)
            {
                return;
            }
        }

        foreach (int v in seed)
        {
            if (holders.TryGetValue(v, out int[]? evicted))
            {
                countsBySize[evicted.Length]--;
                Array.ForEach(evicted, member => holders.Remove(member));
            }

            holders[v] = seed;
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
}
