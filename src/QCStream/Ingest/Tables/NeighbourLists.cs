namespace QCStream.Ingest.Tables;

/// <summary>The evidence that each line lists the neighbours of a vertex, and is no single edge.</summary>
internal static class NeighbourLists
{
    /// <summary>Optional columns give a table as many different lengths of line.</summary>
    public const int TableLengths = 3;

    private static readonly char[] Marks = [.. ",;:|\t[]{}()\"'>"];

    /// <summary>Whether each list starts with a vertex of its own, and goes on with any number of others.</summary>
    public static bool Fit(IReadOnlyList<string[]> lists)
    {
        const int MinEvidence = 6;
        int lengths = LengthsOf(lists);
        if (lengths < TableLengths || (lengths == TableLengths && lists.Count < MinEvidence)
            || lists.DistinctBy(list => list[0]).Count() < lists.Count)
        {
            return false;
        }

        // The ids of a large graph need not recur so soon.
        var ids = lists.SelectMany(list => list.Take(2)).ToHashSet();
        string[] further = [.. lists.SelectMany(list => list.Skip(2))];
        return 4 * further.Count(ids.Contains) >= further.Length
            || (lengths > TableLengths && ids.Concat(further).All(TableSample.IsDigits));
    }

    /// <summary>Where a header names the ends, lists in its other columns are no concern.</summary>
    public static bool AreIn(List<SampleRow> rows, SampleRow? header) => AreIn(rows)
        && (header is not { Cells: { Length: > 2 } names } || ColumnNames.Pairs(names).FirstOrDefault() is not { } ends
            || rows.Exists(row => row.Cells.Length > names.Length)
            || AreIn(rows.ConvertAll(row => row.Only(ends.Source, ends.Target))));

    /// <summary>Lists in any dress: <c>0: 1 6</c>, <c>0,"[1, 6]"</c>, or one neighbour a line.</summary>
    private static bool AreIn(List<SampleRow> rows)
    {
        if (2 * rows.Count(EndsInBrackets) > rows.Count || rows.Exists(row => row is { HasAttributes: true, Width: 1 })
            || rows.TrueForAll(row => row.Cells[0].EndsWith(':') && !row.Cell(1).EndsWith(':')))
        {
            return true;
        }

        var heads = rows.Select(row => row.Cells[0]).ToHashSet();
        if (heads.Count < rows.Count || rows.Exists(row => row.HasAttributes))
        {
            return false;
        }

        bool idsHoldBlanks = heads.Any(cell => Pieces(cell, Marks) is [var id, ..] && id.Contains(' '));
        char[] marks = idsHoldBlanks ? Marks : [.. Marks, ' '];
        int width = rows[0].Cells.Length;
        bool isRegular = rows.TrueForAll(row => row.Cells.Length == width);

        // In a regular table the first cell is one id, so a mark within it parts no neighbours either.
        marks = isRegular && width > 1 ? [.. marks.Where(mark => !heads.Any(id => id.Contains(mark)))] : marks;
        if (width > 2 && isRegular)
        {
            // In a regular table any column may be text, so its pieces must be vertices.
            return Enumerable.Range(1, Math.Min(width, ColumnNames.MostColumns) - 1)
                .Select(column => rows.SelectMany(row => Pieces(row.Cells[column], marks)).ToArray())
                .Any(ids => ids.Length > 2 * rows.Count && 10 * ids.Count(heads.Contains) >= 9 * ids.Length);
        }

        string[][] lists = [.. rows.Select(row => Pieces(row.Line.Text, marks)).Where(list => list.Length > 0)];
        return Fit(lists) || (LengthsOf(lists) > TableLengths
            && new ColumnProfile(lists, TableLengths) is { HasFewValues: false } further
            && new ColumnPair(new ColumnProfile(lists, 0), further).AreAlike);
    }

    private static int LengthsOf(IEnumerable<string[]> lists) => lists.DistinctBy(list => list.Length).Count();

    private static bool EndsInBrackets(SampleRow row) =>
        row.Cell(1) is ['[', .., ']'] or ['{', .., '}'] && !row.Cells[0].StartsWith(row.Cells[1][0]);

    /// <summary>Without what the marks leave of an arrow.</summary>
    private static string[] Pieces(string text, char[] marks) =>
        [.. text.Split(marks, StringSplitOptions.TrimEntries).Where(id => id is not ("" or "-"))];
}
