namespace QCStream.Search.Proofs;

/// <summary>
/// The prover's tuning values. None bears on what is true: they decide only how soon it is proved. Times are in the
/// ticks and steps of <see cref="Cost"/>.
/// </summary>
internal static class Tuning
{
    /// <summary>When a default run gives up, in steps without progress.</summary>
    internal static class Patience
    {
        /// <summary>A graph that fits one word is expected to be proved, whatever the model.</summary>
        public const int TinyGraph = 64;

        public const long Tiny = 10_000_000;

        /// <summary>The ladder shows progress often or never, and other models only at the end of a sweep.</summary>
        public const long Edges = 400_000, Degrees = 16_000_000;
    }

    /// <summary>How the work is shared between the size above the incumbent and a descent from the bound.</summary>
    internal static class Descent
    {
        /// <summary>Most direct attempts end within these ticks, and then a descent would be wasted.</summary>
        public const long EdgeHeadStart = 150_000_000, DegreeHeadStart = 3_000_000_000;

        /// <summary>After that, one tick in so many descends.</summary>
        public const int Share = 3;

        /// <summary>Reading a core beyond this size costs the direct attempt so much for each further vertex.</summary>
        public const int SmallCore = 100_000, TicksPerVertex = 1000;

        /// <summary>A stride may always take this long before it is halved.</summary>
        public const long StrideTicks = 50_000_000;

        /// <summary>An incumbent that grows by one part in so many leaves open subproblems too loose.</summary>
        public const int Leap = 8;
    }

    /// <summary>How a probe is cut into rounds and pieces.</summary>
    internal static class Rounds
    {
        /// <summary>A piece outlasts its handover, and ends soon enough for a signal or a new incumbent.</summary>
        public const long LeastQuantum = 250_000, MostQuantum = 16_000_000;

        /// <summary>Enough to keep threads busy, and few enough that their results take little memory.</summary>
        public const int LeastPieces = 32, MostPieces = 4096;

        /// <summary>Until a probe has taken this long, a hard anchor must not keep it from the others.</summary>
        public const long ScoutingTicks = 2_000_000_000;

        /// <summary>Deep anchors are cheap, so a range holds one part in so many of its depth, within limits.</summary>
        public const int RangeShare = 64, LeastRange = 4, MostRange = 4096;

        /// <summary>A search may take so many times its setup before it is put off and must repeat that.</summary>
        public const int Amortisation = 8;

        /// <summary>The component bound looks at its budget and the signal this often.</summary>
        public const long ComponentSlice = 10_000_000;

        /// <summary>And the depth graph after so many entries, each row counting as a few.</summary>
        public const int SliceEntries = 1 << 21, EntriesPerRow = 8;

        /// <summary>A slice's items, for many threads.</summary>
        public const int SliceItems = 256;

        /// <summary>Every stripe reads the whole slice, so a few pay, and only where writes miss the cache.</summary>
        public const int StripedRows = 1 << 18, MostStripes = 16;
    }

    /// <summary>What an anchor's subproblem holds.</summary>
    internal static class Anchors
    {
        /// <summary>Beyond these, small sets that are not compact are better searched on neighbour lists.</summary>
        public const int SmallSet = 16, SmallMatrix = 256, SmallComponent = 64;

        /// <summary>A peel on lists is repeated while it drops one part in so many. The matrix does the rest.</summary>
        public const int PeelGain = 32;

        /// <summary>So many counts are scanned in the time of one list entry.</summary>
        public const int CountsPerEntry = 4;
    }

    /// <summary>The branch-and-bound.</summary>
    internal static class Nodes
    {
        /// <summary>Triangle pruning is cubic, and prices take a byte for each pair, so both stop here.</summary>
        public const int MaxCoPruned = 1024, MaxPriced = 1024;

        /// <summary>Triangle pruning is repeated while it cuts an edge for every so many vertices.</summary>
        public const int CoPruneGain = 4;

        /// <summary>With fewer members the weighted bound says no more than the partition bound.</summary>
        public const int LeastWeighted = 3;

        /// <summary>Weights carry over from the last node, so a few steps suffice.</summary>
        public const int SubgradientSteps = 4;

        /// <summary>Fine enough to round to bytes, while the price of a useful candidate stays below 255.</summary>
        public const float TotalWeight = 300;

        /// <summary>A step aims this far past the weights that would just refute the node.</summary>
        public const float Overshoot = 0.4f;
    }

    /// <summary>The edge model's ladder and hearts.</summary>
    internal static class Edges
    {
        /// <summary>A greedy walk sees a few outsiders for each member that it wants, within what is quick.</summary>
        public const int LeastOutsiders = 64, OutsidersPerMember = 3, MostOutsiders = 2048;

        /// <summary>Surroundings and regions stop at this many vertices, to keep memory small beside hubs.</summary>
        public const int MaxHashed = 1 << 19;

        /// <summary>A region of more than so many times the size is no padded clique.</summary>
        public const int RegionPerMember = 2;

        /// <summary>A region is searched whole if it exceeds the size by so many, and one part in so many.</summary>
        public const int RegionSlack = 8, RegionSlackShare = 4;

        /// <summary>The rise of the densest sets seen is averaged over so many sizes.</summary>
        public const int RiseSpan = 3;

        /// <summary>The weakest member misses the average, 2 × goal / size, and mostly half as much again.</summary>
        public const double WeakestMisses = 3;

        /// <summary>A step of the ladder above one part in so many of the size makes its rung too hard.</summary>
        public const int StepShare = 3;
    }
}
