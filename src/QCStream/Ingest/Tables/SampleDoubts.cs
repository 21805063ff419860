namespace QCStream.Ingest.Tables;

/// <summary>
/// Looks at rows from all over a table for signs that its two ends do not draw on the same ids, although they share
/// numbers: one may be a time or a relation, or the two may number different things.
/// </summary>
/// <param name="edges">How many rows of the whole table were taken.</param>
/// <param name="loops">How many of those are self-loops.</param>
internal sealed class SampleDoubts(RowSample sample, long edges, long loops)
{
    /// <summary>Fewer rows are spread in any way by chance.</summary>
    private const int MinEvidence = 16;

    /// <summary>If chance would give this many loops, it gives none only about once in a hundred times.</summary>
    private const double SureLoops = 4.6;

    private readonly long[][] values = sample.Values();
    private readonly Dictionary<(int, int), SampledPair> pairs = [];

    private int Rows => values[0].Length;

    private SampledPair Ends => Pair(0, 1);

    /// <summary>The notice, or null.</summary>
    public string? Find()
    {
        int[] columns = sample.Columns;
        string taken = sample.Choice.Show(columns[0], columns[1]);
        var rivals =
            from target in Enumerable.Range(2, Rows < MinEvidence ? 0 : columns.Length - 2)
            from source in Enumerable.Range(0, target)
            where Outdoes(source, target)
            orderby Pair(source, target).Distance, target - source
            select (Source: columns[source], Target: columns[target]);
        if (rivals.ToArray() is [var best, ..])
        {
            return $"read {taken} as the ends of the edges, but over the whole table "
                + $"{sample.Choice.Show(best.Source, best.Target)} draw on the same ids; "
                + $"--columns {best.Source + 1},{best.Target + 1} takes those.";
        }

        bool areTwoKinds = Rows < MinEvidence ? sample.NamesTwoKinds
            : sample.NamesTwoKinds ? !AreOneKind() : AreTwoKinds();
        return !areTwoKinds ? null
            : $"{taken} seem to number two kinds of vertex, but a number in both is read as one vertex; --bipartite "
                + (columns.Length > 2 ? "keeps them apart, and --columns chooses others." : "keeps them apart.");
    }

    private SampledPair Pair(int source, int target) => pairs.TryGetValue((source, target), out SampledPair? known)
        ? known
        : pairs[(source, target)] = new SampledPair(values[source], values[target]);

    /// <summary>
    /// The ends of edges have one range. To displace the first two columns, a pair must also be spread far more alike
    /// than they are, or be spread much alike and either have hubs in common or avoid the loops that they have.
    /// </summary>
    private bool Outdoes(int source, int target)
    {
        const double Alike = 0.25, Stray = 0.05, Hubs = 1.4, MoreAlike = 1.5, FarMoreAlike = 2;
        const int FewValues = 8, FarFewer = 3;
        SampledPair rival = Pair(source, target);
        double noise = 1 / Math.Sqrt(Rows);
        if (!(rival.AreOrdered || rival.Outside <= (Stray + noise) * Rows) || 2 * rival.Loops > Rows
            || rival.Distinct < FewValues)
        {
            return false;
        }

        // A layer or a time of few values lies below nearly every id, whatever their order.
        bool hasFarFewer = FarFewer * Ends.Distinct <= rival.Distinct;
        if (Ends.AreOrdered && !hasFarFewer)
        {
            return false;
        }

        bool SharesHubs() =>
            rival.Matches > (Hubs * Math.Max(Ends.Matches, Pair(1 - source, target).Matches)) + (Rows / 4);
        bool avoidsLoops = rival.Loops == 0 && Ends.Loops > 0 && rival.LoopsByChance(Rows) >= SureLoops;
        return Ends.Gap > ((hasFarFewer ? MoreAlike : FarMoreAlike) * rival.Distance) + Stray + (2 * noise)
            || (source < 2 && rival.Distance <= Alike + noise && (avoidsLoops || SharesHubs()));
    }

    private bool AreOneKind() => Ends.AreOrdered || (loops == 0 && Ends.LoopsByChance(edges) >= SureLoops);

    /// <summary>
    /// Two kinds are each numbered up to their own count, and user 5 rates film 5 as often as chance has it. Within one
    /// kind a loop means something, so a graph has none or far more. In a short table, a few hubs with low numbers
    /// could pass for the smaller kind, so there it must use most of its numbers.
    /// </summary>
    private bool AreTwoKinds()
    {
        const int Factor = 4, LeastAbove = 4, OneIn = 50, LeastSigns = 8, UnseenMatches = 3, Short = 512;
        int above = Ends.Above;
        return loops > 0 && !Ends.IsOneWay && above >= Math.Max(LeastAbove, Rows / OneIn) && above + loops >= LeastSigns
            && (Rows >= Short || Ends.FillsLowerRange) && Factor * loops >= Ends.LoopsByChance(edges)
            && loops <= Factor * Ends.LoopsByChance(edges, UnseenMatches);
    }
}
