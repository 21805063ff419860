using QCStream.Graphs;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;

namespace QCStream.Ingest.Tables;

/// <summary>
/// Looks at the finished graph for the marks of a misread table, which the first rows of a sorted file can hide.
/// </summary>
internal static class GraphDoubts
{
    /// <summary>A graph with fewer edges has any shape by chance.</summary>
    private const int MinEvidence = 8;

    /// <summary>How many vertices or neighbours a check looks at, so that it takes no time on a large graph.</summary>
    private const int Budget = 1 << 16;

    private static readonly string[] Placeholders =
    [
        "--", "---", "N.A.", "n.a.", "(blank)", "(empty)", "(none)", "(null)", "<null>", "nil", "undefined", "missing",
        "unknown", "Unknown", "UNKNOWN", "[deleted]", "#REF!", "#VALUE!", "#NAME?",
    ];

    public static void Announce(StoredGraph graph, string name, ReadContext context, TableNotes notes)
    {
        if (context.Options.Ids == IdType.Auto && graph.Ids.AreText)
        {
            AnnounceMissingValues(graph, name, context);
        }

        string? doubt = notes.Sample is { } sample
            ? new SampleDoubts(sample, context.Builder.LoggedEdges, graph.SelfLoops).Find()
            : null;
        if (doubt is not null)
        {
            context.Notice(name, doubt);
        }

        if (graph.Csr.EdgeCount < MinEvidence)
        {
            return;
        }

        if (EndInZeros(graph))
        {
            context.Notice(name, Faults.RoundedIds);
        }

        // Under --mutual the vertices of dropped edges stay, and the degrees no longer tell of the table.
        if (context.Options.Mutual)
        {
            return;
        }

        if (notes.FirstEdge is var (row, source, target) && StandsAlone(graph, source, target))
        {
            context.Notice(name, $"read line {row.Line.Number}, {Faults.Quote(row.Line.Text)}, as an edge, though no "
                + "other edge has its ids; --header yes skips it.");
        }

        if (doubt is null && notes.Guess is var (shown, ends, numbersRows))
        {
            string? sign = numbersRows && graph.Csr.EdgeCount <= graph.Csr.VertexCount ? "the first numbers the rows"
                : IsMostlyLeaves(graph.Csr) ? "few vertices have a second edge"
                : ends.Shared == 0 && HasSides(graph, ends) ? "no id seems to stand in both"
                : null;
            if (sign is not null)
            {
                context.Notice(name, $"read {shown} as the ends of the edges, but {sign}; --columns chooses others.");
            }
        }
    }

    /// <summary>
    /// With one neighbour such a vertex joins nothing, whatever it stands for. A placeholder may well be a name, unless
    /// it is among the largest hubs.
    /// </summary>
    private static void AnnounceMissingValues(StoredGraph graph, string name, ReadContext context)
    {
        string[] sides = context.Options.Bipartite ? ["r", "c"] : [""];
        Csr csr = graph.Csr;
        bool IsHub(int degree) => degree >= MinEvidence / 2
            && Enumerable.Range(0, csr.VertexCount).All(other => csr.Degree(other) <= 2L * degree);
        foreach (var (id, isPlain) in
            from side in sides
            from spelling in Placeholders.Concat(context.MissingValue is null ? [] : Digits.MissingSpellings)
            select (side + spelling, !Placeholders.Contains(spelling)))
        {
            if (graph.Ids.Find(id) is >= 0 and int vertex && csr.Degree(vertex) is > 1 and int degree
                && (isPlain || IsHub(degree)))
            {
                context.Notice(name, $"{Faults.Quote(id)} is one vertex with {degree} neighbours. If it stands for a "
                    + "missing id, remove its rows; --ids text says that it is a name.");
            }
        }
    }

    /// <summary>A spreadsheet keeps 15 digits, and writes zeros for the rest.</summary>
    private static bool EndInZeros(StoredGraph graph)
    {
        const int Kept = 15;
        int count = graph.Ids.AreText ? 0 : Math.Min(graph.Csr.VertexCount, 8 * MinEvidence);
        string[] largest = [.. Enumerable.Range(graph.Csr.VertexCount - count, count).Select(graph.Ids.Text)
            .Where(id => id.Length > Kept)];
        return largest.Length >= MinEvidence && Array.TrueForAll(largest, id => id.TrimEnd('0').Length <= Kept);
    }

    /// <summary>Whether an edge or a loop is a component of its own, in a graph where hardly any other is.</summary>
    private static bool StandsAlone(StoredGraph graph, string source, string target)
    {
        const int Rare = 20;
        Csr csr = graph.Csr;
        bool IsAlone(int vertex) =>
            vertex >= 0 && (source == target
                ? csr.Degree(vertex) == 0
                : csr.Degree(vertex) == 1 && csr.Degree(csr.Neighbours(vertex)[0]) == 1);
        return IsAlone(graph.Ids.Find(source)) && IsAlone(graph.Ids.Find(target))
            && Estimate(csr, IsAlone) / 2 <= Math.Max(1, csr.EdgeCount / Rare);
    }

    /// <summary>A key of the rows as an end gives each edge a leaf.</summary>
    private static bool IsMostlyLeaves(Csr csr) => csr.EdgeCount <= csr.VertexCount
        && Estimate(csr, vertex => csr.Degree(vertex) == 1) >= 0.9 * csr.EdgeCount;

    private static long Estimate(Csr csr, Func<int, bool> counts)
    {
        int stride = 1 + (csr.VertexCount / Budget);
        return (long)stride * Enumerable.Range(0, csr.VertexCount / stride).Count(step => counts(step * stride));
    }

    /// <summary>
    /// Whether the sampled sources and targets spread to two sides that no edge stays within. An id at both ends of
    /// the table soon shows as an edge that does.
    /// </summary>
    private static bool HasSides(StoredGraph graph, ColumnPair ends)
    {
        Dictionary<int, bool> isSource = [];
        Queue<int> reached = [];
        bool Place(int vertex, bool side)
        {
            if (isSource.TryAdd(vertex, side))
            {
                reached.Enqueue(vertex);
            }

            return isSource[vertex] == side;
        }

        foreach (ColumnProfile column in new[] { ends.Source, ends.Target })
        {
            foreach (int vertex in column.Counts.Keys.Select(graph.Ids.Find).Where(vertex => vertex >= 0))
            {
                Place(vertex, column == ends.Source);
            }
        }

        while (isSource.Count < Budget && reached.TryDequeue(out int vertex))
        {
            // A few neighbours of each, so that one hub does not use up the budget.
            ReadOnlySpan<int> neighbours = graph.Csr.Neighbours(vertex);
            foreach (int neighbour in neighbours[..Math.Min(neighbours.Length, 2 * MinEvidence)])
            {
                if (!Place(neighbour, !isSource[vertex]))
                {
                    return false;
                }
            }
        }

        return isSource.Count > 0;
    }
}
