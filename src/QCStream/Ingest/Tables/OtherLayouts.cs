using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>Names the texts whose first two fields would pass for edges but are none, and that no reader takes.</summary>
internal static class OtherLayouts
{
    private const string Rewrite =
        "Write an edge list, with one edge a line, or pass --format edges if the first two fields are the edges.";

    private const string UseTabs =
        "Write one edge a line with a tab or a comma between the ids, or pass --columns if each field is a whole id.";

    private static readonly char[] ListMarks = [.. ",;:|\t[]{}()\"'>"];

    /// <param name="rows">Those below any titles and header.</param>
    public static void Refuse(TextHead head, List<SampleRow> rows, bool hasHeader)
    {
        if (rows.Count == 0)
        {
            return;
        }

        TableSample sample = head.Table;
        string? look = sample.CutsBrackets || (sample.Width == 1 && rows[0].Cells[0] is ['(' or '[', .., ')' or ']' or ','])
                ? "pairs in brackets, or ids in brackets that hold blanks. Write one edge a line, without brackets around "
                    + "it and with a tab between the ids."
            : HasSections(head, rows) ? $"lists under a '# vertex' line each, as in LGL. {Rewrite}"
            : HasVerticesAbove(head, rows) ? $"vertices above a '#' and edges below, as in TGF. {Rewrite}"
            : !hasHeader && IsTagged(rows) ? $"lines that a letter marks as vertices and edges. {Rewrite}"
            : head.IsWhole && IsTransposed(sample.Rows) ? $"a row of sources above a row of targets. {Rewrite}"
            : HoldLists(rows) ? $"a vertex and a list of neighbours on each line. {Rewrite}"
            : !hasHeader && sample.Separator == Fields.Blanks && HasBlanksInIds(rows)
                ? $"ids that hold blanks, where blanks also separate the fields. {UseTabs}"
            : !hasHeader && rows.DistinctBy(row => row.Width).Count() > 3 && (rows.TrueForAll(IsIntegers) || HoldOnlyIds(rows))
                ? $"lists of vertices, since its lines differ in length; --format adjlist reads adjacency lists. {Rewrite}"
            : null;
        if (look is not null)
        {
            throw Faults.In(head.Name, $"this looks like {look}");
        }
    }

    /// <summary>
    /// Whether each list starts with a vertex of its own, and goes on with any number of others. Optional columns
    /// give a table two or three lengths too, so a few rows do not tell.
    /// </summary>
    public static bool AreNeighbourLists(IReadOnlyList<string[]> lists)
    {
        const int Telling = 6;
        int lengths = lists.DistinctBy(list => list.Length).Count();
        if (lengths < (lists.Count < Telling ? 4 : 3) || lists.DistinctBy(list => list[0]).Count() < lists.Count)
        {
            return false;
        }

        // Numbers of a large graph need not recur so soon, but they stay within reach of one another.
        var ids = lists.SelectMany(list => list.Take(2)).ToHashSet();
        string[] further = [.. lists.SelectMany(list => list.Skip(2))];
        return 4 * further.Count(ids.Contains) >= further.Length
            || (lengths > 3 && ids.Concat(further).All(IsInteger));
    }

    private static bool IsIntegers(SampleRow row) => row.Cells.Take(row.Width).All(IsInteger);

    private static bool HaveOwnHeads(List<SampleRow> rows) => rows.DistinctBy(row => row.Cells[0]).Count() == rows.Count;

    private static bool HoldOnlyIds(List<SampleRow> rows) => HaveOwnHeads(rows)
        && rows.Select(row => row.Cells).ToArray() is var cells
        && new ColumnPair(new ColumnProfile(cells, 0), new ColumnProfile(cells, 3)).AreAlike;

    private static bool IsInteger(string cell) => cell.Length > 0 && cell.All(char.IsAsciiDigit);

    /// <summary>Lists in one field, behind a colon or in brackets: <c>0: 1 6</c> or <c>0,"[1, 6]"</c>.</summary>
    private static bool HoldLists(List<SampleRow> rows)
    {
        if (2 * rows.Count(row => row.Cell(1) is ['[', .., ']'] or ['{', .., '}'] && row.Cells[0][..Math.Min(1, row.Cells[0].Length)] != row.Cells[1][..1]) > rows.Count
            || rows.TrueForAll(row => row.Cells[0].EndsWith(':') && !row.Cell(1).EndsWith(':')))
        {
            return true;
        }

        if (rows.Exists(row => row.HasAttributes) || !HaveOwnHeads(rows)
            || rows.TrueForAll(row => row.Cells.Length > 2 && row.Cells.Length == rows[0].Cells.Length))
        {
            return false;
        }

        const StringSplitOptions Clean = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        bool headsHaveBlanks = rows.Exists(row => row.Cells[0].Split(ListMarks, Clean) is [var head, ..] && head.Contains(' '));
        char[] marks = headsHaveBlanks ? ListMarks : [.. ListMarks, ' '];
        string[][] lists =
            [.. rows.Select(row => row.Line.Text.Split(marks, Clean).Where(id => id != "-").ToArray()).Where(list => list.Length > 0)];
        return AreNeighbourLists(lists);
    }

    /// <summary>Comments of one word that stand between the rows, and are ids elsewhere but not below.</summary>
    private static bool HasSections(TextHead head, List<SampleRow> rows)
    {
        if (head.Comments is not [.., { Words: ["#", var vertex] }] || head.Table.Width > 2 || rows[0].Cells[0] == vertex)
        {
            return false;
        }

        string[] heads = [.. head.InnerComments.Where(line => line.Words is ["#", _]).Select(line => line.Words[1])];
        return head.HasEnding(".lgl")
            || (heads.Length > 1 && 3 * heads.Count(id => rows.Exists(row => row.Cells[0] == id)) >= heads.Length
                && !rows.Exists(row => row.Cell(1) == vertex && !row.IsNumber(1)));
    }

    private static bool HasVerticesAbove(TextHead head, List<SampleRow> rows)
    {
        if (head.InnerComments is not [{ Text: "#" } mark])
        {
            return head.HasEnding(".tgf");
        }

        SampleRow[] above = [.. head.Table.Rows.Where(row => row.Line.Number < mark.Number)];
        var vertices = above.Select(row => row.Cells[0]).ToHashSet();
        return vertices.Count == above.Length && !above.Any(row => vertices.Contains(row.Cell(1)) && row.Cell(1) != row.Cells[0])
            && rows.Where(row => row.Line.Number > mark.Number).All(row => row.Cells.Take(2).All(vertices.Contains));
    }

    /// <summary>The <c>t</c>, <c>v</c> and <c>e</c> lines of subgraph matchers and miners.</summary>
    private static bool IsTagged(List<SampleRow> rows) =>
        rows.Exists(row => row.Cells[0] is "v" or "e" && row.Width > 2)
        && rows.TrueForAll(row => row.Cells[0] is [var tag] && char.IsAsciiLetter(tag) && row.Cell(1) is var id
            && (IsInteger(id) || id == "#"));

    /// <summary>PyTorch Geometric's <c>edge_index</c>, perhaps with a header or with weights.</summary>
    private static bool IsTransposed(List<SampleRow> rows) => rows.Count <= 3
        && rows.TrueForAll(row => row.Width >= Math.Max(6, 3 * rows.Count)
            && row.Cells.Take(row.Width).Skip(1).All(TableSample.IsNumber));

    private static bool HasBlanksInIds(List<SampleRow> rows)
    {
        if (rows.Exists(row => row.HasAttributes && row.Width > 2))
        {
            return true;
        }

        if (rows.TrueForAll(row => row.Width <= 2 || row.IsNumber(2)) || rows.Exists(row => row.HasNumbers(0, 1)))
        {
            return false;
        }

        // With names of two words each, first names share with first names; with any number, the rows differ in length.
        string[][] cells = [.. rows.Select(row => row.Cells)];
        ColumnPair Pair(int source, int target) => new(new ColumnProfile(cells, source), new ColumnProfile(cells, target));
        int Words(SampleRow row) => row.Cells.Count(cell => !TableSample.IsNumber(cell));
        var ids = rows.SelectMany(row => row.Cells.Take(2)).Where(cell => !TableSample.IsNumber(cell)).ToHashSet();
        return rows.DistinctBy(Words).Count() > 1
            ? rows.Count(row => row.Cells.Skip(2).Any(ids.Contains)) >= Math.Max(2, rows.Count / 10)
            : !Pair(0, 1).SharesWell && Pair(0, 2).SharesWell && Pair(1, 3).SharesWell;
    }
}
