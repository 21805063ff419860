namespace QCStream.Ingest.Tables;

/// <summary>The words for amounts in which the signs are stated. A sign has no threshold of its own.</summary>
internal static class Amounts
{
    /// <summary>Once or twice is chance.</summary>
    public const int Several = 3;

    /// <summary>Fewer rows have any pattern by chance.</summary>
    public const int Enough = 8;

    /// <summary>At most a quarter.</summary>
    public static bool Few(double part, double whole) => 4 * part <= whole;

    /// <summary>More than half.</summary>
    public static bool Most(double part, double whole) => 2 * part > whole;

    /// <summary>Nine in ten, which leaves room for a stray line.</summary>
    public static bool NearlyAll(double part, double whole) => 10 * part >= 9 * whole;

    public static bool Few<T>(this IReadOnlyCollection<T> all, Func<T, bool> holds) => Few(all.Count(holds), all.Count);

    public static bool Most<T>(this IReadOnlyCollection<T> all, Func<T, bool> holds) =>
        Most(all.Count(holds), all.Count);

    public static bool NearlyAll<T>(this IReadOnlyCollection<T> all, Func<T, bool> holds) =>
        all.Count > 0 && NearlyAll(all.Count(holds), all.Count);
}
