using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Tables;

namespace QCStream.Ingest.Formats;

/// <summary>A vertex and its neighbours on each line, as networkx's <c>write_adjlist</c> gives them.</summary>
internal sealed class AdjacencyListFormat : ITextFormat
{
    /// <summary>What stands between the numbers of a list that the separator has not split.</summary>
    private const string Between = " ,:;|";

    public GraphFormat Kind => GraphFormat.AdjacencyList;

    public bool HasSides => true;

    /// <summary>Lists that are not plain are left to the edge list, which names them.</summary>
    public bool Recognises(TextHead head)
    {
        List<SampleRow> rows = head.Table.Rows;
        return (IsNamed(head) || (rows.Exists(row => row.Width > 2) && LooksLikeLists(head.Table))) && ArePlain(rows);
    }

    public void Read(TextHead head, ReadContext context)
    {
        if (!ArePlain(head.Table.Rows))
        {
            throw Faults.In(head.Name, "the lists hold colons, brackets or attributes. Leave only the ids, with one "
                + "kind of separator, or write one edge a line.");
        }

        if (context.Options.Format == GraphFormat.Auto && !IsNamed(head))
        {
            context.Notice(head.Name, "read each line as a vertex and its neighbours; --format edges reads only the "
                + "first two fields.");
        }

        NeighbourLines.Read(head, context, head.Table.Separator, firstNeighbour: 1);
    }

    private static bool IsNamed(TextHead head) => head.HasEnding(".adjlist");

    /// <summary>Not with gaps, a header, or the length of each list before it.</summary>
    private static bool LooksLikeLists(TableSample sample)
    {
        string[][] lists = [.. sample.Rows.Select(row => row.Cells[..row.Width])];
        return !lists.Any(list => list.Contains("")) && NeighbourLists.Fit(lists)
            && !lists.All(list => list.ElementAtOrDefault(1) == $"{list.Length - 2}")
            && new HeaderSearch(sample, new ReadOptions()).Find() is (0, false);
    }

    /// <summary>A few ids may look like anything, but most lines must be free of the marks of other lists.</summary>
    private static bool ArePlain(List<SampleRow> rows) =>
        4 * rows.Count(row => row.HasAttributes || row.Cells.Any(IsMarked)) <= rows.Count;

    private static bool IsMarked(string cell) => cell is [.., ':' or ',' or ';'] or ['[' or '{', ..] or "->"
        || cell.Contains(": ", StringComparison.Ordinal)
        || (cell.AsSpan().ContainsAny(Between) && cell.All(sign => char.IsAsciiDigit(sign) || Between.Contains(sign)));
}
