using QCStream.Models;

namespace QCStream.Search.Queries.Lists;

/// <summary>What some searches found, and their steps.</summary>
/// <param name="FoundAt">The <see cref="System.Diagnostics.Stopwatch"/> timestamp of the largest find.</param>
internal sealed record Finds(Candidate[] Communities, long Steps, long FoundAt)
{
    /// <summary>In the order given, which must not depend on the threads.</summary>
    public static Finds Of(IReadOnlyCollection<Finds> parts) => new(
        [.. parts.SelectMany(part => part.Communities)],
        parts.Sum(part => part.Steps),
        parts.OrderByDescending(part => part.Communities.Select(found => found.Size).DefaultIfEmpty().Max())
            .ThenBy(part => part.FoundAt).FirstOrDefault()?.FoundAt ?? 0);
}
