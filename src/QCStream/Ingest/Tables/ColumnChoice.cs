using System.Globalization;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>
/// Chooses the columns of an edge table, for text and Parquet alike: those that the options name, or else those that
/// the <see cref="EndEvidence"/> speaks for. It says which, voices its doubts, and refuses where the evidence
/// conflicts.
/// </summary>
/// <param name="names">Null if the table has no header.</param>
/// <param name="rows">The first rows, with "" for what is missing.</param>
internal sealed class ColumnChoice(
    string file, string[]? names, IReadOnlyList<string[]> rows, ReadContext context, TableNotes notes)
{
    private const int MostListed = 20;

    private readonly EndEvidence evidence = new(names, rows);

    /// <param name="announce">Hears of the ends before any doubt about them is voiced.</param>
    public EdgeColumns Choose(Action<EdgeColumns> announce)
    {
        int[]? asked = ReadOptionText.ColumnsOf(context.Options)?.Select(Resolve).ToArray();
        if (asked is not null && asked[0] == asked[1])
        {
            throw Faults.In(file, "--columns names one column twice. Name two different ones.");
        }

        Verdict verdict = asked is null
            ? Settle(evidence.Weigh())
            : new(evidence.Pair(asked[0], asked[1]), Grounds.Names);
        var (source, target) = verdict.Ends.Indices;
        var columns = new EdgeColumns(source, target, asked is [_, _, int given] ? given : FindWeight(source, target));
        if (context.Options.MinWeight is not null && columns.Weight < 0)
        {
            throw Faults.NoWeightColumn(file);
        }

        announce(columns);
        if (context.Options.MinWeight is not null && asked is not { Length: 3 })
        {
            context.Notice(file, $"--min-weight reads {Show(columns.Weight)}; --columns A,B,W names another weight.");
        }

        if (MayWeighNothing(columns) && rows.Any(row => ZeroWeights.IsZero(row.ElementAtOrDefault(columns.Weight))))
        {
            ZeroWeights.Announce(file, Show(columns.Weight), context);
        }

        Doubt(verdict);
        return columns;
    }

    /// <summary>Whether rows of weight 0 would pass for edges unnoticed.</summary>
    public bool MayWeighNothing(EdgeColumns columns) =>
        context.Options.MinWeight is null && columns.Weight >= 0 && rows.Count > 0
        && (IsNamedWeight(columns.Weight) || LooksLikeWeights(evidence.Column(columns.Weight)));

    /// <param name="always">Whether to speak even of the first two columns.</param>
    public void AnnounceEnds(EdgeColumns ends, bool always)
    {
        if (context.Options.Columns is null && (always || (ends.Source, ends.Target) != (0, 1)))
        {
            context.Notice(file, $"the ids are in {Show(ends.Source, ends.Target)}; --columns chooses others.");
        }
    }

    public string Show(int source, int target) =>
        names is null ? $"columns {source + 1} and {target + 1}" : $"{Show(source)} and {Show(target)}";

    public string Show(int column) =>
        column < names?.Length && names[column] != "" ? Faults.Quote(names[column]) : $"column {column + 1}";

    /// <summary>Parts of one table must be read alike, though a small one holds too little evidence.</summary>
    private Verdict Settle(Verdict verdict)
    {
        string layout = names is null ? $"{evidence.Width}" : string.Join('\n', names);
        bool isSupported = verdict.Conflict is null && (verdict.Grounds != Grounds.Position || verdict.Ends.Shared > 0);
        if (notes.Ends.TryGetValue(layout, out var earlier) && earlier != verdict.Ends.Indices)
        {
            verdict = !isSupported || (verdict.Grounds == Grounds.Position && names is not null)
                ? new Verdict(evidence.Pair(earlier.Source, earlier.Target), Grounds.Values)
                : verdict with { Conflict = $"an earlier part was read by {Show(earlier.Source, earlier.Target)}" };
        }

        if (verdict.Conflict is { } conflict && (names is null || earlier != verdict.Ends.Indices))
        {
            throw Faults.In(file, $"it is not clear which columns hold the ends of the edges: {conflict}. "
                + (names is null ? $"The first row is {List(rows[0])}" : $"The columns are {List(names)}")
                + ". Name the two with --columns A,B, or write one edge a line.");
        }

        if (rows.Count > 0)
        {
            notes.Ends[layout] = verdict.Ends.Indices;
        }

        return verdict;
    }

    private void Doubt(Verdict verdict)
    {
        ColumnPair ends = verdict.Ends;
        string taken = Show(ends.Source.Index, ends.Target.Index);
        if (verdict.Rival is { } rival)
        {
            context.Notice(file, $"read {taken} as the ends, but {Show(rival.Source.Index, rival.Target.Index)} could "
                + "be them too; --columns settles it.");
        }
        else if (verdict.Grounds == Grounds.Position && !context.Options.Bipartite && evidence.HasAlternative)
        {
            notes.Guess ??= new ColumnGuess(taken, ends, evidence.NumbersRows);
        }

        bool namesTwoKinds = names is not null && !ends.AreForeign
            && ColumnNames.NameTwoKinds(names[ends.Source.Index], names[ends.Target.Index]) && !ends.AreOneKind;
        bool isGuess = verdict is { Grounds: Grounds.Position, Rival: null };
        if (ends.AreIntegers && !context.Options.Bipartite
            && (namesTwoKinds || isGuess || (names is null && verdict.Rival is null)))
        {
            int[] columns = [ends.Source.Index, ends.Target.Index, .. evidence.FurtherIntegers.Take(isGuess ? 2 : 0)];
            notes.Sample ??= new RowSample(columns, this) { NamesTwoKinds = namesTwoKinds };
        }
    }

    /// <summary>Integers that rise, or that nearly all differ, are rather times or ids.</summary>
    private static bool LooksLikeWeights(ColumnProfile column) => column is not { Rises: true, IsConstant: false }
        && (column.Kind != CellKind.Integer || column.HasFewValues
            || 10 * column.Counts.GetValueOrDefault("0") > column.Filled);

    private bool IsNamedWeight(int column) => column < names?.Length && ColumnNames.WeightRank(names[column]) >= 0;

    /// <summary>The column named like a weight, else the only one behind the ends, else −1.</summary>
    private int FindWeight(int source, int target)
    {
        int next = Math.Max(source, target) + 1;
        return Enumerable.Range(0, names?.Length ?? 0)
            .Where(column => column != source && column != target && IsNamedWeight(column))
            .OrderBy(column => ColumnNames.WeightRank(names![column]))
            .FirstOrDefault(names is null || names.Length == next + 1 ? next : -1);
    }

    private int Resolve(string column)
    {
        const int MostColumns = 10_000;
        int index = Array.IndexOf(names ?? [], column);
        index = index >= 0
            ? index
            : Array.FindIndex(names ?? [], name => name.Equals(column, StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? index
            : int.TryParse(column, CultureInfo.InvariantCulture, out int position) && position >= 1
                && position <= (names?.Length ?? MostColumns) ? position - 1
            : throw Faults.In(file, $"--columns names {Faults.Quote(column)}, but " + (names is null
                ? "there is no header. Give positions from 1, such as 1,2, or pass --header yes."
                : $"the columns are {List(names)}. Name two of them, or their positions from 1."));
    }

    private static string List(string[] cells) =>
        string.Join(", ", cells.Take(MostListed).Select(Faults.Quote)) + (cells.Length > MostListed ? ", …" : "");
}
