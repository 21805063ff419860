namespace QCStream.Ingest.Tables;

/// <summary>Why two columns were taken for the ends.</summary>
internal enum Grounds
{
    /// <summary>They come first, and nothing clearly speaks against them.</summary>
    Position,
    Names,
    Values,
}

/// <param name="Rival">Another pair that could be the ends, and that the user should hear of.</param>
/// <param name="Conflict">Why no pair can be taken, if so.</param>
internal sealed record Verdict(ColumnPair Ends, Grounds Grounds, ColumnPair? Rival = null, string? Conflict = null);

/// <summary>
/// Weighs the names and the first values of a table's columns. The first two are the ends until something speaks
/// against them, and give way only to a pair that something speaks for. The head of a sorted edge list, whose first
/// column barely changes and whose second may count up, must not be taken for such evidence.
/// </summary>
internal sealed class EndEvidence
{
    private readonly string[]? names;
    private readonly IReadOnlyList<string[]> rows;
    private readonly int start, width;
    private readonly Dictionary<int, ColumnProfile> profiles = [];
    private readonly ColumnPair first;

    public EndEvidence(string[]? names, IReadOnlyList<string[]> rows)
    {
        (this.names, this.rows) = (names, rows);

        // pandas and R write their row index first, under no name.
        start = names is { Length: > 2 } && ColumnNames.KeyOf(names[0]) is "" or "unnamed0" ? 1 : 0;
        width = names?.Length ?? rows.Select(row => row.Length).DefaultIfEmpty().Max();
        first = Pair(start, start + 1);
    }

    public int Width => width;

    /// <summary>Whether a column behind the first two could be an end.</summary>
    public bool HasAlternative => Columns.Skip(2).Any(column => column.MayHoldIds && !column.IsConstant
        && !column.IsMostlyEmpty && !IsWeight(column));

    /// <summary>The integer columns behind the first two that do not look like times or weights.</summary>
    public IEnumerable<int> FurtherIntegers => Columns.Skip(2)
        .Where(column => column is { Kind: CellKind.Integer, Rises: false } && column.Filled == rows.Count
            && !IsWeight(column))
        .Select(column => column.Index);

    /// <summary>Whether the first column is a row number. In a path the second counts too.</summary>
    public bool NumbersRows => first.Source.IsCounter && (!first.Target.IsCounter || first.AreForeign);

    private Verdict Kept => new(first, Grounds.Position);

    /// <summary>Whether the first column is a key, beside a second that is no match for it.</summary>
    private bool NamesRows => first.Source.IsUnique && (first.Source.Rises || first.Target.HasFewValues);

    /// <summary>
    /// Whether the first column is a time that starts among the ids. A sorted source would share more of its values
    /// with the second column, unless the names say that the second and the third belong together.
    /// </summary>
    private bool CountsTime => width > start + 2 && first.Source is { Rises: true, Distinct: >= 4 }
        && !IsWeight(Column(start + 2)) && Pair(start + 1, start + 2) is { SharesWell: true, Overlap: >= 0.5 }
        && (4 * first.Shared <= first.Source.Distinct || (names is not null
            && ColumnNames.AreKin(names[start + 1], names[start + 2])
            && !ColumnNames.AreKin(names[start], names[start + 1])));

    /// <summary>Whether each row has a new vertex and several others, as lists of the k nearest do.</summary>
    private bool ListsNeighbours => width > start + 3 && first.Source.IsUnique
        && Columns.Skip(1).All(column => new ColumnPair(first.Source, column).SharesWell);

    /// <summary>As in <c>a -> b</c>.</summary>
    private bool HasRelationBetween => first.AreForeign && !first.AreIntegers && width > start + 2
        && (first.Target.IsConstant || first.Target.Kind == CellKind.Blank)
        && Pair(start, start + 2) is { MayBeEnds: true, AreForeign: false } && !IsWeight(Column(start + 2));

    private IEnumerable<ColumnProfile> Columns =>
        Enumerable.Range(start, Math.Clamp(width - start, 0, ColumnNames.MostColumns)).Select(Column);

    public ColumnProfile Column(int index) => profiles.TryGetValue(index, out ColumnProfile? known)
        ? known
        : profiles[index] = new ColumnProfile(rows, index);

    public ColumnPair Pair(int source, int target) => new(Column(source), Column(target));

    public Verdict Weigh()
    {
        var named = ColumnNames.Pairs(names ?? [])
            .Select(pair => (pair.Naming, Ends: Pair(pair.Source, pair.Target)))
            .Where(pair => pair.Naming == Naming.Plain
                ? pair.Ends.Source.Kind != CellKind.Time || width == 2
                : pair.Ends.MayBeEnds || pair.Ends.LacksOneEnd || rows.Count == 0)
            .ToList();
        int sure = named.FindIndex(pair =>
            pair.Naming == Naming.Plain || (pair.Ends.Has(first.Source) && pair.Ends.Has(first.Target)));
        if (sure >= 0)
        {
            return new Verdict(named[sure].Ends, Grounds.Names);
        }

        if (named.Count == 0)
        {
            return ByValues();
        }

        // Of from_bank and from_account, the first has few values, which often agree.
        var (naming, ends) =
            named.FirstOrDefault(pair => !pair.Ends.Target.HasFewValues || pair.Ends.AvoidsLoops, named[0]);
        if (ends.Meets(first))
        {
            return naming == Naming.Paired && first.SharesWell && !first.Source.IsCounter
                ? Kept with { Conflict = "the names speak for one pair and the values for another" }
                : new Verdict(ends, Grounds.Names);
        }

        if (Objection() is not null || IsSuspect(ends) || (naming == Naming.Directed && first.AreForeign))
        {
            return new Verdict(ends, Grounds.Names);
        }

        Verdict verdict = ByValues();
        bool isOneEdge = first is { Source: { IsConstant: true, HasFewValues: true }, Target.IsConstant: true };
        return verdict.Grounds == Grounds.Position && (isOneEdge || (naming == Naming.Directed && first.Shared == 0))
            ? verdict with { Rival = ends }
            : verdict;
    }

    private Verdict ByValues()
    {
        if (width - start <= 2 || rows.Count == 0 || (first.Shared > 0 && !NumbersRows && !CountsTime))
        {
            return Kept with { Rival = ListsNeighbours ? Pair(start, start + 2) : null };
        }

        ColumnProfile[] candidates =
            [.. Columns.Skip(NumbersRows ? 1 : 0).Where(column => column.MayHoldIds && !IsWeight(column))];
        List<ColumnPair> pairs =
        [
            .. candidates.SelectMany((source, place) => candidates.Skip(place + 1)
                .Select(target => new ColumnPair(source, target)))
                .Where(pair => pair.Indices != first.Indices),
        ];
        return pairs.FindAll(pair => pair.SharesWell) is [_, ..] rivals ? AmongSharing(rivals) : AmongRemaining(pairs);
    }

    /// <summary>The leftmost of the pairs that share about the most.</summary>
    private Verdict AmongSharing(List<ColumnPair> rivals)
    {
        int most = rivals.Max(pair => pair.Shared);
        rivals = rivals.FindAll(pair => 4 * pair.Shared >= 3 * most);
        ColumnPair best = rivals[0];
        if (Objection() is null && !IsSuspect(best))
        {
            return Kept with { Rival = first.AreForeign && !best.AreIntegers ? best : null };
        }

        // Without names, numbered rows that share ids with the next column may as well be children and parents.
        return names is null && first.Shared > 0 ? Kept with { Rival = best }
            : rivals.Skip(1).Any(best.Meets) ? Kept with { Conflict = "more than two columns hold the same ids" }
            : new Verdict(best, Grounds.Values);
    }

    /// <summary>The first rows of a large graph share no ids, so there it must do that only one pair is left.</summary>
    private Verdict AmongRemaining(List<ColumnPair> pairs)
    {
        if (HasRelationBetween)
        {
            return new Verdict(Pair(start, start + 2), Grounds.Values);
        }

        pairs = pairs.FindAll(pair =>
            pair is { MayBeEnds: true, AreForeign: false, Source.IsConstant: false, Target.HasFewValues: false });
        pairs = pairs.Count > 1 ? pairs.FindAll(pair => pair.AreAlike) : pairs;
        string? objection = Objection();
        return pairs is [var only]
            && (objection is not null || (NumbersRows && (first.AreForeign || (names is not null && only.AreAlike))))
            ? new Verdict(only, Grounds.Values)
            : Kept with { Conflict = objection };
    }

    /// <summary>What rules the first two columns out, or null.</summary>
    private string? Objection()
    {
        if (first.Shared > 0 || rows.Count == 0)
        {
            return null;
        }

        foreach (var (column, other) in new[] { (first.Source, first.Target), (first.Target, first.Source) })
        {
            string? fault = column.IsMostlyEmpty ? "holds few ids or none"
                : column.Kind == CellKind.Time ? "holds times"
                : column.Kind == CellKind.Fraction && other.Kind != column.Kind ? "holds fractions"
                : null;
            if (fault is not null)
            {
                return $"column {column.Index + 1} {fault}";
            }
        }

        return HasRelationBetween ? $"column {start + 2} never changes"
            : first.AreTied ? $"column {start + 2} only names column {start + 1} again"
            : NamesRows && first.AreForeign && !first.AreIntegers ? $"column {start + 1} has a new id in every row"
            : null;
    }

    /// <summary>Whether the first two columns should give way to a pair that has evidence of its own.</summary>
    private bool IsSuspect(ColumnPair rival)
    {
        bool IsRelation(ColumnProfile column) =>
            !rival.Has(column) && 2 * column.Distinct <= rival.Shared && (!column.Rises || first.AreForeign);

        // A key or a time, which the rows are in the order of or which never repeats.
        bool marksRows = NamesRows
            || (first.AreForeign && first.Source is { Rises: true, IsConstant: false } or { IsUnique: true });
        return NumbersRows || CountsTime || (first.Shared == 0 && (
            (marksRows && !rival.Has(first.Source)) || !first.Source.MayHoldIds
            || IsRelation(first.Source) || IsRelation(first.Target) || (!rival.AreIntegers && rival.Meets(first))));
    }

    private bool IsWeight(ColumnProfile column) =>
        names is not null && column.Kind == CellKind.Integer && ColumnNames.WeightRank(names[column.Index]) >= 0;
}
