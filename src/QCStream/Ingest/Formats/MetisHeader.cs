using QCStream.Ingest.Tables;

namespace QCStream.Ingest.Formats;

/// <summary>The first line of a METIS file, and what it says about the others.</summary>
/// <param name="Leading">How many sizes and weights stand before the neighbours.</param>
/// <param name="Stride">2 if a weight follows each neighbour.</param>
internal sealed record MetisHeader(long Vertices, long Edges, int Leading, int Stride)
{
    /// <summary>
    /// To METIS it announces vertex sizes; to DIMACS10, a multigraph whose edges count from both ends.
    /// </summary>
    private const int TwofoldCode = 100;

    /// <summary>How many neighbours the lines should list.</summary>
    public Int128 Entries { get; private init; } = 2 * (Int128)Edges;

    /// <summary>Whether the code was taken for vertex sizes, though it has another meaning.</summary>
    public bool MayBeMultigraph { get; private init; }

    public static MetisHeader? Of(TextHead head)
    {
        if (head.Lines is not [var line, ..]
            || line.Numbers() is not ([long vertices, long edges, .. var rest] and { Length: <= 4 }))
        {
            return null;
        }

        long code = rest.Length > 0 ? rest[0] : 0, weights = rest.Length > 1 ? Math.Max(1, rest[1]) : 1;
        if (code is not (0 or 1 or 10 or 11 or 100 or 101 or 110 or 111) || weights >= 1024)
        {
            return null;
        }

        var header =
            new MetisHeader(vertices, edges, (int)((code / 100) + (code / 10 % 10 * weights)), 1 + (int)(code % 10));
        if (code != TwofoldCode)
        {
            return header;
        }

        MetisHeader multigraph = header with { Leading = 0, Entries = edges };
        return IsMultigraph(head, header, multigraph) ? multigraph : header with { MayBeMultigraph = true };
    }

    public bool Fits(long[] row) => row.Length >= Leading && (row.Length - Leading) % Stride == 0
        && Neighbours(row).All(neighbour => neighbour >= 1 && neighbour <= Vertices);

    /// <summary>How many entries within the head have their reverse entry, or −1 if one lacks it.</summary>
    public long MirroredEntries(TextHead head)
    {
        // A blank line is a vertex too, and a comment is none.
        var rows = head.Lines.Skip(1).ToDictionary(
            line => line.Number - head.Lines[0].Number
                - head.InnerComments.Count(comment => comment.Number < line.Number),
            line => Neighbours(line.Numbers() ?? []).ToLookup(neighbour => neighbour));
        long last = rows.Keys.DefaultIfEmpty().Max(), mirrored = 0;
        foreach (var (vertex, row) in rows)
        {
            foreach (var neighbour in row.Where(neighbour => neighbour.Key <= last))
            {
                if (rows.GetValueOrDefault(neighbour.Key)?.Contains(vertex) != true)
                {
                    return -1;
                }

                mirrored += neighbour.Key == vertex ? 0 : neighbour.Count();
            }
        }

        return mirrored;
    }

    /// <summary>
    /// By the counts, else by which reading is symmetric, else by whether the first numbers vary as ids do.
    /// </summary>
    private static bool IsMultigraph(TextHead head, MetisHeader sized, MetisHeader multigraph)
    {
        HeadLine[] rows = [.. head.Lines.Skip(1)];
        if (head.IsWhole)
        {
            return rows.Sum(row => (long)row.Words.Length) == multigraph.Entries;
        }

        long withSizes = sized.MirroredEntries(head), without = multigraph.MirroredEntries(head);
        return withSizes == 0 && without == 0
            ? 2 * rows.DistinctBy(row => row.Words[0]).Count() > rows.Length
            : without > withSizes;
    }

    private IEnumerable<long> Neighbours(long[] row) => row.Skip(Leading).Where((_, index) => index % Stride == 0);
}
