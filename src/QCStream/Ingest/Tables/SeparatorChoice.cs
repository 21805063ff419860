using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>
/// Finds the separator that explains the head of an edge list best. Numbers in the first two fields decide, and among
/// words the most regular split does. Both give way to evidence that they cut or shift cells.
/// </summary>
internal static class SeparatorChoice
{
    /// <summary>The rarer a character is within a name, the sooner it is taken for the separator.</summary>
    public static readonly byte[] Separators =
        [Fields.ControlA, (byte)'\t', (byte)';', (byte)',', (byte)'|', Fields.Blanks];

    public static TableSample Split(TextHead head)
    {
        // Excel reads and some exporters write a first line that names the separator.
        if (head.Lines
            is [{ Bytes: [(byte)'s', (byte)'e', (byte)'p', (byte)'=', < 0x80 and not (byte)'"' and byte named] }, ..])
        {
            return new TableSample(head.Lines.Skip(1), named);
        }

        TableSample[] samples =
        [
            .. Separators.Where(separator =>
                separator == Fields.Blanks || head.Lines.Exists(line => line.Bytes.Contains(separator)))
                .Select(separator => new TableSample(head.Lines, separator))
                .Where(sample => sample.Separator == Fields.Blanks || !sample.CutsBrackets),
        ];
        if (ByDoubleColons(head, samples) is { } colons)
        {
            return colons;
        }

        TableSample numeric = samples.MaxBy(sample => sample.NumericRows)!;
        bool byNumbers = AreMost(numeric.NumericRows, numeric);
        TableSample guess = byNumbers ? numeric : ByWords(samples);
        foreach (TableSample sample in samples.Where(each => each != guess && each.RegularRows >= guess.RegularRows))
        {
            bool isTable = sample.Separator != Fields.Blanks
                && (sample.RegularRows == sample.Rows.Count || sample.RegularRows > guess.RegularRows);
            bool mayBeText = isTable && MayBeText(guess, sample);
            if ((byNumbers && isTable && (FitsItsHeader(sample, guess) || KeepsGaps(sample, guess)))
                || ((mayBeText || MayCutIds(guess, sample))
                    && FirstTwo(sample) is { SharesWell: true, AreIntegers: false }))
            {
                return sample;
            }

            guess.Rival ??= mayBeText ? sample.Separator : null;
        }

        return guess;
    }

    private static bool AreMost(int rows, TableSample sample) => 2 * rows > sample.Rows.Count;

    /// <summary>Titles and bad lines may lack the separator, but most lines must have it.</summary>
    private static TableSample ByWords(TableSample[] samples) =>
        Array.Find(samples, sample => TopRows(sample).Any(row => ColumnNames.FindEnds(row.Cells) is not null))
        ?? samples.Where(sample => sample.Separator != Fields.Blanks && sample.Width >= 2
            && 2 * sample.Rows.Count(row => row.Cells.Length >= 2) >= sample.Rows.Count)
            .MaxBy(sample => sample.RegularRows)
        ?? samples[^1];

    /// <summary>Names such as <c>std::map</c> hold them too, so between words no other separator may fit.</summary>
    private static TableSample? ByDoubleColons(TextHead head, TableSample[] others)
    {
        if (head.Lines is not [.., var last] || last.Bytes.AsSpan().IndexOf("::"u8) <= 0)
        {
            return null;
        }

        var colons = new TableSample(head.Lines, Fields.ControlA, hasDoubleColons: true);
        bool isAlone = others is [var blanks] && (blanks.Width == 1 || colons.Width == 2);
        return colons.RegularRows == colons.Rows.Count && (isAlone || AreMost(colons.NumericRows, colons))
            ? colons
            : null;
    }

    /// <summary>Those that could be a header.</summary>
    private static IEnumerable<SampleRow> TopRows(TableSample sample) =>
        sample.Rows.Take(HeaderSearch.MostTitles).Where(sample.IsRegular);

    /// <summary>
    /// Whether a header shows that the guess finds its numbers by cutting cells, such as <c>020 7946</c>. A title may
    /// have as many commas by chance, so unknown names must be three or more, and not spaced as prose is.
    /// </summary>
    private static bool FitsItsHeader(TableSample sample, TableSample guess) =>
        TopRows(sample).FirstOrDefault() is { Cells: [_, not "", ..] names, Line.Text: var line }
        && !names.Any(name => name is [>= '0' and <= '9', ..]) && IsEverFilled(sample, 0)
        && (ColumnNames.Pairs(names).Any() || (sample.Width > 2 && sample.RegularRows > guess.RegularRows
            && !line.Contains($"{(char)sample.Separator} ", StringComparison.Ordinal)));

    /// <summary>
    /// Whether blanks find their numbers by moving columns up into empty cells. Tabs that merely align the ids leave
    /// uneven rows, or a column that is never filled.
    /// </summary>
    private static bool KeepsGaps(TableSample sample, TableSample guess)
    {
        bool HasGaps(int column) => sample.Rows.Exists(row => sample.IsRegular(row) && row.Cells[column] == "")
            && IsEverFilled(sample, column);
        return sample.Separator == '\t' && guess.Separator == Fields.Blanks
            && (2 * sample.NumericRows >= sample.Rows.Count || ((HasGaps(0) || HasGaps(1))
                && AreMost(sample.Rows.Count(row => row.Cell(0) == "" || row.IsNumber(0)), sample)));
    }

    /// <summary>
    /// Whether both ids hold the guess alike, as in <c>sp|P12|X</c> but not in <c>1, 2, 3</c>. One blank is too few,
    /// since a tab may also follow a whole edge.
    /// </summary>
    private static bool MayCutIds(TableSample guess, TableSample sample) => AreMost(sample.Rows.Count(row =>
        row.Cell(0).AsSpan().Count((char)guess.Separator) > (guess.Separator == Fields.Blanks ? 1 : 0)
        && IsEven(row, guess.Separator) && !row.Cell(0).EndsWith((char)guess.Separator)), sample);

    /// <summary>
    /// Whether the guess may be a mark within an id or a later cell. Ids that hold the other separator themselves
    /// would do so at both ends.
    /// </summary>
    private static bool MayBeText(TableSample guess, TableSample sample) => guess.Separator is (byte)';' or (byte)','
        && !guess.Rows.Exists(row => IsEven(row, sample.Separator)) && FirstTwo(guess).Shared == 0;

    private static bool IsEverFilled(TableSample sample, int column) =>
        sample.Rows.Exists(row => sample.IsRegular(row) && row.Cells[column] != "");

    private static bool IsEven(SampleRow row, byte mark) =>
        row.Cell(0).AsSpan().Count((char)mark) == row.Cell(1).AsSpan().Count((char)mark);

    private static ColumnPair FirstTwo(TableSample sample)
    {
        string[][] cells = [.. sample.Rows.Select(row => row.Cells)];
        return new ColumnPair(new ColumnProfile(cells, 0), new ColumnProfile(cells, 1));
    }
}
