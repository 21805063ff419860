using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;

namespace QCStream.Ingest.Formats;

/// <summary>Holds a file to the numbers of vertices and edges that it declares.</summary>
internal static class DeclaredCounts
{
    /// <summary>
    /// Far more isolated vertices than published graphs have. Each costs time and space, so that without a limit two
    /// lines could ask for minutes and gigabytes.
    /// </summary>
    public const long MostUnused = 100_000_000;

    /// <summary>Returns the number of vertices, unless the edges must leave too many of them unused.</summary>
    public static int CheckUsed(string name, long line, Int128 vertices, long edges) =>
        Faults.CheckVertices(name, line, vertices) is var count && count - (2 * edges) <= MostUnused
            ? count
            : throw Faults.At(name, line, $"it declares {count} vertices for {edges} edges, and the limit for vertices "
                + $"without an edge is {MostUnused:N0}. Correct this line.");

    /// <summary>Fewer means a cut file. More loses nothing, so it only earns a notice.</summary>
    public static void Check(ReadContext context, string name, long line, long declared, long found, string things)
    {
        if (found < declared)
        {
            throw Faults.Fewer(name, line, declared, found, things);
        }

        if (found > declared)
        {
            context.Notice(name, $"line {line} declares {declared} {things}, but {found} follow; all are read.");
        }
    }
}
