using QCStream.Ingest.Literals;

namespace QCStream.Ingest.Tables;

/// <summary>The evidence that two columns draw on the same ids, as the ends of an edge do.</summary>
internal sealed class ColumnPair(ColumnProfile source, ColumnProfile target)
{
    /// <summary>Below so many rows, one id at both ends is as much as can be expected.</summary>
    private const int FewRows = 8;

    public ColumnProfile Source => source;

    public ColumnProfile Target => target;

    public (int Source, int Target) Indices => (source.Index, target.Index);

    /// <summary>The number of values that stand in both. A fraction is whole only by chance.</summary>
    public int Shared { get; } = (source.Kind == CellKind.Fraction) == (target.Kind == CellKind.Fraction)
        ? source.Counts.Keys.Count(target.Counts.ContainsKey)
        : 0;

    /// <summary>The share of all their values that stand in both.</summary>
    public double Overlap => Shared / (double)Math.Max(1, source.Distinct + target.Distinct - Shared);

    /// <summary>
    /// Whether the values are of one kind that ids can be, and the one column is no copy of the other.
    /// </summary>
    public bool MayBeEnds => source.MayHoldIds && target.MayHoldIds && (source.Kind == target.Kind || Shared > 0)
        && 2 * Loops <= source.Filled;

    /// <summary>
    /// Words seldom stand in two columns by chance. Small numbers do, so they must overlap widely, or as far as the
    /// head of a sorted file can.
    /// </summary>
    public bool SharesWell => MayBeEnds && (AreIntegers
        ? Shared >= 3 && AvoidsLoops
            && (3 * Shared >= Math.Max(source.Distinct, target.Distinct)
                || (source.Rises && 2 * Shared >= source.Distinct))
        : Shared >= (source.Filled < FewRows ? 1 : 2));

    /// <summary>
    /// Real edges are rarely loops, while unrelated columns agree in a row as often as chance has it.
    /// </summary>
    public bool AvoidsLoops => 3 * Loops <= LoopsByChance;

    /// <summary>
    /// Whether each value of the one always comes with the same of the other, as a name does with its id.
    /// </summary>
    public bool AreTied =>
        source.Distinct > 2 && 3 * source.Distinct <= 2 * source.Filled && source.Distinct == target.Distinct
        && source.Cells.Zip(target.Cells).Distinct().Count() == source.Distinct;

    /// <summary>
    /// Whether the rows show that both columns hold one kind of vertex: they have the same ids and no loop where
    /// chance would give several, or most edges are also listed from their other end.
    /// </summary>
    public bool AreOneKind => (Overlap >= 0.8 && Loops == 0 && LoopsByChance >= 3)
        || (source.Cells.Zip(target.Cells).Where(edge => edge.First != edge.Second).ToHashSet() is var edges
            && 2 * edges.Count(edge => edges.Contains((edge.Second, edge.First))) > edges.Count);

    /// <summary>Whether the values could be two draws from one large set, which need not share any.</summary>
    public bool AreAlike => MayBeEnds && !AreForeign
        && (!AreIntegers || (SpansMedian(source, target) && SpansMedian(target, source)));

    /// <summary>Whether they share nothing, and also differ in kind, range or spelling.</summary>
    public bool AreForeign =>
        Shared == 0 && (source.Kind != target.Kind || (AreIntegers ? LieApart : DifferInSpelling));

    /// <summary>Whether one column is empty. Where names call it an end, that is a fault of the file.</summary>
    public bool LacksOneEnd => (source.Filled == 0) != (target.Filled == 0);

    public bool AreIntegers => source.Kind == CellKind.Integer && target.Kind == CellKind.Integer;

    private int Loops => Enumerable.Range(0, source.Cells.Length)
        .Count(row => source.Cells[row] != "" && source.Cells[row] == target.Cells[row]);

    private double LoopsByChance =>
        source.Counts.Sum(value => value.Value * target.Counts.GetValueOrDefault(value.Key)) / (double)source.Filled;

    /// <summary>Whether the gap between the two ranges is wider than both of them.</summary>
    private bool LieApart
    {
        get
        {
            double lowU = source.Integers.Min(), highU = source.Integers.Max();
            double lowV = target.Integers.Min(), highV = target.Integers.Max();
            return Math.Max(lowU, lowV) - Math.Min(highU, highV) > 1 + Math.Max(highU - lowU, highV - lowV);
        }
    }

    /// <summary>Whether the one's values are over twice as long, or mostly digits while the other's are not.</summary>
    private bool DifferInSpelling => source.Filled > 0
        && (SpellingOf(source), SpellingOf(target)) is var (u, v)
        && (u.Length > 2 * v.Length || v.Length > 2 * u.Length || Math.Abs(u.Digits - v.Digits) > 0.5);

    public bool Has(ColumnProfile column) => column == source || column == target;

    public bool Meets(ColumnPair other) => Has(other.Source) || Has(other.Target);

    private static bool SpansMedian(ColumnProfile range, ColumnProfile other) =>
        other.Integers.Order().ElementAt(other.Integers.Length / 2) is var median
        && range.Integers.Min() <= median && median <= range.Integers.Max();

    private static (double Length, double Digits) SpellingOf(ColumnProfile column) => (
        column.Counts.Keys.Average(value => value.Length),
        column.Counts.Keys.Average(value => value.Count(char.IsAsciiDigit) / (double)value.Length));
}
