using QCStream.Ingest.Reading;
using QCStream.Ingest.Tables;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Formats;

/// <summary>
/// Cytoscape's simple interaction format: a vertex alone, or with a relation and any number of targets. Blanks
/// separate them only in a file without tabs.
/// </summary>
internal sealed class SifFormat : ITextFormat
{
    public GraphFormat Kind => GraphFormat.Sif;

    public bool HasSides => true;

    /// <summary>Without the ending, lines of one length are a table, whose columns the evidence chooses.</summary>
    public bool Recognises(TextHead head)
    {
        List<SampleRow> rows = head.Table.Rows;
        if (rows.Count == 0 || rows.TrueForAll(row => row.Width == 2) || HasHeader(head.Table))
        {
            return false;
        }

        if (head.HasEnding(".sif"))
        {
            return true;
        }

        if (head.Table.Separator != SeparatorOf(head) || rows.Exists(row => row.Width == 2 || row.IsNumber(1))
            || rows.TrueForAll(row => row.Width == rows[0].Width))
        {
            return false;
        }

        // The relations are few and no vertices, and all that follows them is like the vertices before.
        var relations = rows.Where(row => row.Width > 2).Select(row => row.Cells[1]).ToHashSet();
        string[][] edges = [.. rows.SelectMany(row =>
            row.Cells.Take(row.Width).Skip(2).Select(target => new[] { row.Cells[0], target }))];
        string[] further = [.. rows.SelectMany(row => row.Cells.Take(row.Width).Skip(3))];
        ColumnProfile sources = new(edges, 0), targets = new(edges, 1);
        return 3 * relations.Count <= rows.Count && !edges.Any(edge => edge.Any(relations.Contains))
            && new ColumnPair(sources, targets).SharesWell
            && (further.Length == 0 || further.Any(sources.Counts.ContainsKey));
    }

    public void Read(TextHead head, ReadContext context)
    {
        if (context.Options.Format == GraphFormat.Auto && !head.HasEnding(".sif"))
        {
            context.Notice(head.Name, "read each line as SIF: a vertex, a relation and its targets; --columns reads "
                + "two fields instead.");
        }

        NeighbourLines.Read(head, context, SeparatorOf(head), firstNeighbour: 2);
    }

    /// <summary>The first vertices may well be called <c>node1</c> and <c>node2</c>.</summary>
    private static bool HasHeader(TableSample sample) =>
        ColumnNames.Pairs(sample.Rows[0].Cells).Any() && new HeaderSearch(sample, new ReadOptions()).Find().HasHeader;

    private static byte SeparatorOf(TextHead head) =>
        head.Lines.Exists(line => line.Text.Contains('\t')) ? (byte)'\t' : Fields.Blanks;
}
