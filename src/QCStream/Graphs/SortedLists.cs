namespace QCStream.Graphs;

/// <summary>Intersections of ascending lists, in time that follows the shorter one.</summary>
internal static class SortedLists
{
    /// <summary>A list that is so many times as long as the other is bisected, not scanned.</summary>
    private const int Skew = 16;

    public static int CountCommon(ReadOnlySpan<int> first, ReadOnlySpan<int> second) => Intersect(first, second, []);

    public static int[] Common(ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        var common = new int[Math.Min(first.Length, second.Length)];
        return common[..Intersect(first, second, common)];
    }

    /// <param name="into">Room for the shorter list, or empty only to count.</param>
    private static int Intersect(ReadOnlySpan<int> first, ReadOnlySpan<int> second, Span<int> into)
    {
        var few = first.Length <= second.Length ? first : second;
        var many = first.Length <= second.Length ? second : first;
        bool skewed = many.Length > (long)Skew * few.Length;
        int common = 0;
        foreach (int vertex in few)
        {
            int at = skewed ? many.BinarySearch(vertex) : 0;
            for (at = at < 0 ? ~at : at; at < many.Length && many[at] < vertex; at++)
            {
            }

            if (common < into.Length)
            {
                into[common] = vertex;
            }

            many = many[at..];
            common += !many.IsEmpty && many[0] == vertex ? 1 : 0;
        }

        return common;
    }
}
