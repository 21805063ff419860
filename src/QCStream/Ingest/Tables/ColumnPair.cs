using static QCStream.Ingest.Tables.Amounts;

namespace QCStream.Ingest.Tables;

/// <summary>How far two columns of the same rows draw on the same ids, as the ends of an edge do.</summary>
internal sealed class ColumnPair
{
    /// <summary>How often any source equals any target, and how often it is the greater.</summary>
    private readonly long equal, greater;

    /// <summary>The Kolmogorov–Smirnov statistic: 0 for equal distributions, and 1 for disjoint ranges.</summary>
    private readonly double gap;

    private readonly int rising, falling;

    public ColumnPair(Column source, Column target)
    {
        (Source, Target) = (source, target);
        foreach (var (u, v) in Rows)
        {
            rising += u < v ? 1 : 0;
            falling += u > v ? 1 : 0;
            Loops += u == v ? 1 : 0;
        }

        long[] a = source.Keys, b = target.Keys;
        for (int i = 0, j = 0; i < a.Length || j < b.Length;)
        {
            long key = j == b.Length || (i < a.Length && a[i] < b[j]) ? a[i] : b[j];
            int sources = Run(a, i, key), targets = Run(b, j, key);
            (equal, greater) = (equal + ((long)sources * targets), greater + ((long)sources * j));
            (i, j) = (i + sources, j + targets);
            gap = Math.Max(gap, Math.Abs((i / (double)a.Length) - (j / (double)b.Length)));

            // A fraction is whole only by chance.
            Shared += sources * targets > 0 && source.MayHoldIds && target.MayHoldIds ? 1 : 0;
        }
    }

    public Column Source { get; }

    public Column Target { get; }

    public (int Source, int Target) Indices => (Source.Index, Target.Index);

    /// <summary>The number of values that stand in both.</summary>
    public int Shared { get; }

    public int Loops { get; }

    /// <summary>The loops that the rows would have if the two columns had nothing to do with each other.</summary>
    public double LoopsByChance => equal / (double)Math.Max(1, Source.Filled);

    public bool AreIntegers => Source.Kind == CellKind.Integer && Target.Kind == CellKind.Integer;

    public bool AreOfOneKind => Source.MayHoldIds && (Source.Kind == Target.Kind || Shared > 0);

    public bool IsCopy => Most(Loops, Source.Filled);

    /// <summary>Whether one of the two never holds the greater value.</summary>
    public bool IsOneWay => rising == 0 || falling == 0;

    /// <summary>Likewise, though chance would break the order: each edge is written from its lesser end.</summary>
    public bool AreOrdered => IsOneWay && AreIntegers && Several * (1.0 + Loops) * Source.Filled
        <= (rising == 0 ? ((long)Source.Filled * Target.Filled) - greater : greater + equal);

    /// <summary>Whether each source is new, and its target lower and in no order, as a vertex's parent is.</summary>
    public bool IsTree => AreIntegers && Source.IsUnique && rising + Loops == 0 && Shared > 0 && !Target.Rises;

    /// <summary>Whether the values could be two draws from one large set, which need not share any.</summary>
    public bool AreAlike => AreOfOneKind && !AreForeign && !IsCopy
        && (!AreIntegers || AreOrdered || Few(gap - (1 / Math.Sqrt(Source.Filled)), 1));

    /// <summary>Whether they share nothing, and also differ in kind, range or spelling.</summary>
    public bool AreForeign =>
        Shared == 0 && (Source.Kind != Target.Kind || (AreIntegers ? LieApart : DifferInSpelling));

    /// <summary>
    /// Words seldom stand in two columns by chance. Small numbers do, so many must. And real edges are rarely loops,
    /// while two columns of categories agree in a row as often as chance has it.
    /// </summary>
    public bool ShareIds => !IsCopy && (AreIntegers
        ? Shared >= Several && AvoidLoops && (!Few(Shared, Math.Max(Source.Distinct, Target.Distinct))
            || (Source.Rises && Most(Shared, Source.Distinct)))
        : Shared > (Source.Filled < Enough ? 0 : 1) && (AvoidLoops || Target.Distinct >= Enough));

    /// <summary>Whether they share words, or numbers of which the same ones are frequent in both.</summary>
    public bool ShareBeyondChance => ShareIds && (!AreIntegers || (Shared >= Enough && !Source.IsGrouped
        && !Most((double)Source.Filled * Target.Filled / (Source.Distinct + Target.Distinct - Shared), equal)));

    /// <summary>Whether each value of the one always comes with the same of the other, as a name with its id.</summary>
    public bool AreTied => Source.Distinct >= Several && Source.Distinct == Target.Distinct
        && !Few(Source.Filled - Source.Distinct, Source.Filled) && Rows.Distinct().Count() == Source.Distinct;

    /// <summary>Whether most edges are also listed from their other end.</summary>
    public bool AreMirrored => Rows.Where(edge => edge.U != edge.V).ToHashSet() is var edges
        && edges.Most(edge => edges.Contains((edge.V, edge.U)));

    public bool AvoidLoops => Several * Loops <= LoopsByChance;

    private IEnumerable<(long U, long V)> Rows => Source.Cells.Zip(Target.Cells)
        .Where(row => row.First.Kind != CellKind.Blank && row.Second.Kind != CellKind.Blank)
        .Select(row => (row.First.Key, row.Second.Key));

    /// <summary>Whether the gap between the two ranges is wider than both of them.</summary>
    private bool LieApart
    {
        get
        {
            double lowU = Source.Keys[0], highU = Source.Keys[^1], lowV = Target.Keys[0], highV = Target.Keys[^1];
            return Math.Max(lowU, lowV) - Math.Min(highU, highV) > 1 + Math.Max(highU - lowU, highV - lowV);
        }
    }

    private bool DifferInSpelling => Most(Math.Abs(Source.Figures - Target.Figures), 1)
        || Most(Math.Abs(Source.Length - Target.Length), Math.Max(Source.Length, Target.Length))
        || (Source.FixedLength is int one && Target.FixedLength is int other && one != other);

    public bool Has(Column column) => column == Source || column == Target;

    public bool Meets(ColumnPair other) => Has(other.Source) || Has(other.Target);

    private static int Run(long[] sorted, int from, long key) =>
        sorted.AsSpan(from).IndexOfAnyExcept(key) is >= 0 and int length ? length : sorted.Length - from;
}
