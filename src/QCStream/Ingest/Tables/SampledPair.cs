namespace QCStream.Ingest.Tables;

/// <summary>How two columns of a <see cref="RowSample"/> compare. Requires two rows or more.</summary>
internal sealed class SampledPair
{
    /// <summary>The absence of an event counts as evidence if chance would give it this many times.</summary>
    private const int MinEvidence = 3;

    private readonly long[] first, second;
    private readonly int rows;

    public SampledPair(long[] source, long[] target)
    {
        (first, second, rows) = ([.. source], [.. target], source.Length);
        int rising = Enumerable.Range(0, rows).Count(row => source[row] < target[row]);
        Loops = Enumerable.Range(0, rows).Count(row => source[row] == target[row]);
        Array.Sort(first);
        Array.Sort(second);

        // Counts the pairs of any source and any target that are equal, and those in which the source is the greater.
        long equal = 0, greater = 0, widest = 0;
        for (int i = 0, j = 0; i < rows || j < rows; widest = Math.Max(widest, Math.Abs(i - j)))
        {
            long value = j == rows || (i < rows && first[i] < second[j]) ? first[i] : second[j];
            int sources = Run(first, i, value), targets = Run(second, j, value);
            (equal, greater) = (equal + (sources * targets), greater + (sources * j));
            (i, j) = (i + sources, j + targets);
        }

        Matches = equal - Loops;
        IsOneWay = rising == 0 || rising + Loops == rows;
        long contrary = rising == 0 ? ((long)rows * rows) - greater : greater + equal;
        AreOrdered = IsOneWay && contrary / rows >= MinEvidence * (1 + Loops);
        Gap = widest / (double)rows;
    }

    public int Loops { get; }

    /// <summary>How often the source of one row is the target of another.</summary>
    public long Matches { get; }

    /// <summary>Whether one of the two never holds the greater value.</summary>
    public bool IsOneWay { get; }

    /// <summary>Likewise, though their values mingle so that chance would break the order.</summary>
    public bool AreOrdered { get; }

    /// <summary>The Kolmogorov–Smirnov statistic: 0 for equal distributions, and 1 for disjoint ranges.</summary>
    public double Gap { get; }

    /// <summary>The gap, unless it comes from writing each edge from its lesser end.</summary>
    public double Distance => AreOrdered ? 0 : Gap;

    /// <summary>The rows of the one column that pass the greatest value of the other.</summary>
    public int Above => first.Count(value => value > second[^1]) + second.Count(value => value > first[^1]);

    /// <summary>Those, and the rows that stay under the least.</summary>
    public int Outside => Above + first.Count(value => value < second[0]) + second.Count(value => value < first[0]);

    /// <summary>The number of different values in the column that has fewer.</summary>
    public int Distinct => Math.Min(first.Distinct().Count(), second.Distinct().Count());

    /// <summary>Whether the column that ends lower has nearly every number up to there.</summary>
    public bool FillsLowerRange =>
        (first[^1] < second[^1] ? first : second) is var lower && lower.Distinct().Count() >= 0.8 * lower[^1];

    /// <summary>The loops among so many edges, if the two columns had nothing to do with each other.</summary>
    public double LoopsByChance(long edges, int moreMatches = 0) =>
        (Matches + moreMatches) * (double)edges / rows / (rows - 1);

    private static int Run(long[] sorted, int from, long value) =>
        sorted.AsSpan(from).IndexOfAnyExcept(value) is >= 0 and int length ? length : sorted.Length - from;
}
