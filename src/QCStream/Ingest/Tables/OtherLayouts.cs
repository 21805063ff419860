using QCStream.Ingest.Messages;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>Names the texts that no reader takes, and whose first two fields would pass for edges.</summary>
internal static class OtherLayouts
{
    private const string Rewrite =
        "Write an edge list, with one edge a line, or pass --format edges if the first two fields are the edges.";

    private const string InBrackets = "pairs in brackets, or ids in brackets that hold blanks. Write one edge a line, "
        + "without brackets around it and with a tab between the ids.";

    private const string WithBlanks = "ids that hold blanks, where blanks also separate the fields. Write one edge a "
        + "line with a tab or a comma between the ids, or pass --columns if each field is a whole id.";

    private const string NotSquare = "an adjacency matrix with a row, column or cell that does not fit. Mend it, "
        + "or pass --format matrix --bipartite if its rows and columns are different things, or --format edges if it "
        + "has one edge a line.";

    /// <param name="rows">Those below any titles and header.</param>
    /// <param name="header">Null if there is none.</param>
    public static void Refuse(TextHead head, List<SampleRow> rows, SampleRow? header)
    {
        string? look = rows.Count == 0 ? null
            : AreBracketed(head.Table, rows) ? InBrackets
            : HasSections(head, rows) ? $"lists under a '# vertex' line each, as in LGL. {Rewrite}"
            : HasVerticesAbove(head) ? $"vertices above a '#' and edges below, as in TGF. {Rewrite}"
            : head.IsWhole && IsTransposed(head.Table.Rows) ? $"a row of sources above a row of targets. {Rewrite}"
            : IsNearlyMatrix(head) || IsSparseBlock(rows) ? NotSquare
            : NeighbourLists.AreIn(rows, header)
                ? $"adjacency lists, of which --format adjlist reads plain ones. {Rewrite}"
            : AreTagged(head.Table.Rows) ? $"lines that a letter marks as vertices and edges. {Rewrite}"
            : header is not null ? null
            : head.Table.Separator == Fields.Blanks && HaveBlanksInIds(rows) ? WithBlanks
            : AreSets(rows) ? $"sets of vertices, since its lines differ in length. {Rewrite}"
            : null;
        if (look is not null)
        {
            throw Faults.In(head.Name, $"this looks like {look}");
        }
    }

    /// <summary>The first rows of a long file show a part of such a layout: too little to refuse it.</summary>
    public static string? Doubt(TextHead head, List<SampleRow> rows)
    {
        // More different words than a column of relations has.
        const int ManyWords = 12;
        if (head.IsWhole || rows.Count == 0)
        {
            return null;
        }

        string[][] cells = [.. rows.Select(row => row.Cells)];
        ColumnProfile first = new(cells, 0), second = new(cells, 1), third = new(cells, 2);
        return second.Kind != CellKind.Text ? null
            : first.IsCounter && second.IsUnique && head.Table.Width == 2
                ? "the first rows look like numbered vertices with their labels, as in TGF, but are read as edges. "
                    + "Remove them, or pass --format edges if they are."
            : head.Table.Separator == Fields.Blanks && first.Kind == CellKind.Text
                && third is { Kind: CellKind.Text, Distinct: > ManyWords }
                ? "more words follow the first two of a line. If ids hold blanks, put a tab or a comma between them; "
                    + "--columns says that each word is a whole id."
            : null;
    }

    private static bool AreBracketed(TableSample sample, List<SampleRow> rows) =>
        sample.CutsBrackets || (sample.Width == 1 && rows[0].Cells[0] is ['(' or '[', .., ')' or ']' or ',']);

    /// <summary>Comments of one word between the rows, each of which is the source of the rows below it.</summary>
    private static bool HasSections(TextHead head, List<SampleRow> rows)
    {
        if (head.Comments is not [.., { Words: ["#", var vertex] }] || head.Table.Width > 2
            || rows[0].Cells[0] == vertex || rows[0].Cell(1) == vertex)
        {
            return false;
        }

        static bool IsHalf(SampleRow row) =>
            row.Width == 1 || (row.IsNumber(1) && !row.Cells.All(TableSample.IsDigits));
        string[] sources = [.. head.InnerComments.Where(line => line.Words is ["#", _]).Select(line => line.Words[1])];
        int recurring = sources.Count(id => rows.Exists(row => row.Cells[0] == id));
        return head.HasEnding(".lgl")
            || (sources.Length > 1 && (3 * recurring >= sources.Length || rows.TrueForAll(IsHalf)));
    }

    private static bool HasVerticesAbove(TextHead head)
    {
        if (head.InnerComments is not [{ Text: "#" } mark])
        {
            return head.HasEnding(".tgf");
        }

        ILookup<bool, SampleRow> isAbove = head.Table.Rows.ToLookup(row => row.Line.Number < mark.Number);
        var vertices = isAbove[true].Select(row => row.Cells[0]).ToHashSet();
        return vertices.Count == isAbove[true].Count() && isAbove[false].Any()
            && isAbove[true].All(row => row.Cell(1) == row.Cells[0] || !vertices.Contains(row.Cell(1)))
            && isAbove[false].All(row => row.Cells.Take(2).All(vertices.Contains));
    }

    /// <summary>PyTorch Geometric's <c>edge_index</c>, perhaps with a header or with weights.</summary>
    private static bool IsTransposed(List<SampleRow> rows) => rows.Count <= 3
        && rows.TrueForAll(row => row.Width >= 3 * Math.Max(2, rows.Count)
            && row.Cells.Take(row.Width).Skip(1).All(TableSample.IsNumber));

    /// <summary>A block of numbers, about as high as wide, with many zeros even where a target would stand.</summary>
    private static bool IsNearlyMatrix(TextHead head)
    {
        const int LeastSize = 6, Margins = 3;
        var (rows, width) = (head.Table.Rows, head.Table.Width);
        if (Math.Min(rows.Count, width) < LeastSize || rows.Count > width + Margins
            || (head.IsWhole && rows.Count < width - Margins) || ColumnNames.NamesEnds(rows[0].Cells))
        {
            return false;
        }

        string[] cells = [.. rows.SelectMany(row => row.Cells)];
        return 2 * cells.Count(TableSample.IsNumber) > cells.Length
            && 4 * cells.Count(ZeroWeights.IsZero) > cells.Length
            && 4 * rows.Count(row => ZeroWeights.IsZero(row.Cell(1))) > rows.Count;
    }

    /// <summary>Rows of 0 and 1, or of a label and numbers, which are often 0 even in the second column.</summary>
    private static bool IsSparseBlock(List<SampleRow> rows)
    {
        const int LeastSize = 6;
        int Zeros(int column) => rows.Count(row => row.Cell(column) == "" || ZeroWeights.IsZero(row.Cell(column)));
        int width = Math.Min(rows[0].Cells.Length, ColumnNames.MostColumns);
        return Math.Min(rows.Count, width) >= LeastSize && 4 * Zeros(1) > rows.Count
            && rows.TrueForAll(row => row.Cells.Skip(1).All(cell => cell == "" || TableSample.IsNumber(cell)))
            && 2 * Enumerable.Range(1, width - 1).Count(column => 4 * Zeros(column) > rows.Count) > width
            && (rows.Where(row => !row.IsNumber(0)).DistinctBy(row => row.Cells[0]).Count() == rows.Count
                || rows.TrueForAll(row => row.Cells.All(cell => cell is "0" or "1")));
    }

    /// <summary>The <c>t</c>, <c>v</c> and <c>e</c> lines of subgraph matchers and miners.</summary>
    private static bool AreTagged(List<SampleRow> rows) =>
        rows.Exists(row => row.Cells[0] is "v" or "e" && row.Width > 2)
        && rows.TrueForAll(row => row.Cells is [[var tag], var id, ..] && char.IsAsciiLetter(tag)
            && (TableSample.IsDigits(id) || id == "#"));

    private static bool AreSets(List<SampleRow> rows) =>
        rows.DistinctBy(row => row.Width).Count() > NeighbourLists.TableLengths
        && rows.TrueForAll(row => row.Cells.Take(row.Width).All(TableSample.IsDigits));

    private static bool HaveBlanksInIds(List<SampleRow> rows)
    {
        if (rows.Exists(row => row.HasAttributes && row.Width > 2)
            && !rows.TrueForAll(row => row.Width == 3 && row.IsNumber(2)))
        {
            return true;
        }

        if (rows.TrueForAll(row => row.Width <= 2 || row.IsNumber(2)) || rows.Exists(row => row.HasNumbers(0, 1)))
        {
            return false;
        }

        // Names of differing lengths put words of the ids into further fields.
        if (rows.DistinctBy(row => row.Cells.Count(cell => !TableSample.IsNumber(cell))).Count() > 1)
        {
            var words = rows.SelectMany(row => row.Cells.Take(2)).Where(id => !TableSample.IsNumber(id)).ToHashSet();
            return rows.Count(row => row.Cells.Skip(2).Any(words.Contains)) >= Math.Max(2, rows.Count / 10);
        }

        // With two words each, first names share with first names, and last names with last.
        string[][] cells = [.. rows.Select(row => row.Cells)];
        bool Share(int one, int other) => new ColumnPair(new(cells, one), new(cells, other)).SharesWell;
        return !Share(0, 1) && Share(0, 2) && Share(1, 3);
    }
}
