using QCStream.Ingest.Text;
using static QCStream.Ingest.Tables.Amounts;

namespace QCStream.Ingest.Tables;

/// <summary>Which separator parts the fields of a line?</summary>
internal static class SeparatorSigns
{
    /// <summary>The rarer a character is within a name, the sooner it wins a tie.</summary>
    public static readonly byte[] Separators =
        [Fields.ControlA, (byte)'\t', (byte)';', (byte)',', (byte)'|', Fields.Blanks];

    public static Choice<TableSample> Choose(TextHead head)
    {
        // Excel reads and some exporters write a first line that names the separator.
        if (head.Lines is [{ Bytes: [_, _, _, _, < 0x80 and not (byte)'"' and byte named] } first, ..]
            && first.Bytes.AsSpan().StartsWith("sep="u8))
        {
            return Settled(new TableSample(head.Lines.Skip(1), named), "the first line names it");
        }

        List<TableSample> samples = [.. Separators
            .Where(mark => mark == Fields.Blanks || head.Lines.Exists(line => line.Bytes.Contains(mark)))
            .Select(mark => new TableSample(head.Lines, mark))];
        if (head.Lines.Most(line => line.Bytes.AsSpan().IndexOf("::"u8) > 0))
        {
            samples.Add(new TableSample(head.Lines, Fields.ControlA, hasDoubleColons: true));
        }

        // Two that part the lines alike, as tabs and blanks often do, are one answer.
        samples = samples.FindAll(sample => samples.Find(sample.SplitsAs) == sample);
        return samples is [var only]
            ? Settled(only, "no other parts the lines")
            : new(samples.Select(sample => AnswerOf(sample, SignsOf(sample, head))));
    }

    public static Choice<TableSample> Settled(TableSample sample, string why) =>
        new([AnswerOf(sample, new Sign(+1, why))]);

    private static Sign[] SignsOf(TableSample sample, TextHead head)
    {
        char mark = (char)sample.Separator;
        List<SampleRow> rows = sample.Rows, split = rows.FindAll(row => row.Cells.Length > 1);
        List<SampleRow> body = [.. rows.SkipWhile(row => !sample.IsRegular(row))];
        bool mayHaveHeader = split.Count >= Several && !split[0].HasNumbers(0, 1);
        string[][] ids = [.. split.Skip(mayHaveHeader ? 1 : 0).Select(row => row.Cells[..2])];
        var ends = new ColumnPair(Column.Of(ids, 0), Column.Of(ids, 1));
        string rarer = mark switch { ' ' => "\t;,", ',' => "\t;", ';' => "\t", _ => "" };
        return
        [
            new(+2, "names seldom hold it", mark != ' '),
            new(+1, "no name holds a tab", mark == '\t'),
            new(+2, "the file's name suggests it", mark == ' ' && head.HasEnding(".sif")),
            new(+3, "the rows are of one length", body.NearlyAll(sample.IsRegular)),
            new(+4, "the first two fields are numbers", ends is { Source.Filled: > 0, Target.Filled: > 0 }
                && Most(split.Count(row => row.Cells[..2].All(id => id == "" || TableSample.IsNumber(id))),
                    rows.Count)),
            new(+2, "the first two fields are alike", ends.AreAlike),
            new(+4, "the first two fields draw on the same ids", ends.ShareIds),
            new(+4, "both hold the same number of words, and several",
                ids.Most(pair => pair[0].Count(' ') is > 1 and int blanks && pair[1].Count(' ') == blanks)),
            new(+16, "a header names the ends", rows.Take(HeaderSigns.MostTitles).Index().Any(row =>
                sample.IsRegular(row.Item) && !HasFigures(row.Item) && ColumnNames.NamesEnds(row.Item.Cells)
                && new HeaderSigns(sample, row.Index, new ReadOptions()).HasNames)),
            new(+4, "a row of names is as long as the rows below", mark != ' ' && sample.Width > 2
                && body is [var names, _, ..] && !HasFigures(names) && body.Most(HasFigures)
                && !names.Line.Text.Contains($"{mark} ", StringComparison.Ordinal)),
            new(-3, "it leaves a rarer separator in the first two fields",
                !ends.ShareIds && ids.Most(pair => pair.Any(id => id.AsSpan().ContainsAny(rarer)))),
            new(-4, "it leaves another separator between them",
                ids.Most(pair => pair is [[.., ',' or ';' or '|'], _] or [_, "|"])),
            new(-9, "it stands within names, as in std::map", sample is { HasDoubleColons: true, Width: > 2 }
                && !ends.AreIntegers && rows.Most(row => row.Line.Bytes.AsSpan().ContainsAny(Separators))),
            new(-3, "most lines lack it", Most(rows.Count - split.Count, rows.Count)),
            new(-3, "few lines have it", Few(split.Count, rows.Count)),
            new(-20, "the second field is always empty",
                split is [_, ..] && split.All(row => row.Cells[1] == "")),
            new(Sign.RulesOut, "it cuts brackets open", mark != ' ' && sample.CutsBrackets),
        ];
    }

    private static bool HasFigures(SampleRow row) => row.Cells.Any(cell => cell is [>= '0' and <= '9', ..]);

    private static Answer<TableSample> AnswerOf(TableSample sample, params Sign[] signs)
    {
        string mark = sample.HasDoubleColons ? "::" : $"{(char)sample.Separator}";
        string name = mark switch { " " => "a blank", "\t" => "a tab", "\u0001" => "control-A", _ => $"'{mark}'" };
        string remedy = sample.HasDoubleColons ? "a tab in its place"
            : name[0] == '\'' ? $"a first line sep={mark}"
            : $"a first line of sep= and {name}";
        return new(sample, $"{name} as the separator", $"{remedy} chooses that", signs);
    }
}
