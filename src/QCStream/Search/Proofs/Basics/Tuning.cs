namespace QCStream.Search.Proofs.Basics;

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

        /// <summary>
        /// Where the bound has hardly moved. Limits on degrees make a proof likelier, and its steps larger.
        /// </summary>
        public const long Edges = 800_000, Degrees = 2_000_000;

        /// <summary>
        /// It grows as the gap shrinks, since each further size costs more, but by this factor at most.
        /// </summary>
        public const int MostGrowth = 5;

        /// <summary>And by so many ticks for each edge of the core, which is about one pass over it.</summary>
        public const int PassTicks = 150;

        /// <summary>The induction takes many passes, so a long list spends little on a core of more edges.</summary>
        public const long LargeCore = 2_000_000, LargeCoreSteps = 400_000;
    }

    /// <summary>How the work is shared between the size above the incumbent and a descent from the bound.</summary>
    internal static class Descent
    {
        /// <summary>Most direct attempts end within these ticks, and then a descent would be wasted.</summary>
        public const long EdgeHeadStart = 100_000_000, DegreeHeadStart = 1_000_000_000;

        /// <summary>
        /// After that, the descent's share of the ticks. Across a wide gap it is the quicker way to a bound.
        /// </summary>
        public const double Share = 1 / 3.0, WideShare = 2 / 3.0;

        /// <summary>A gap is wide while the bound is so many times the incumbent. A k-plex's falls in leaps.</summary>
        public const double EdgeWide = 1.5, DegreeWide = 2.5;

        /// <summary>Reading a core beyond this size costs the direct attempt so much for each further vertex.</summary>
        public const int SmallCore = 100_000, TicksPerVertex = 1000;

        /// <summary>A stride may always take this long, and so long for each edge of its core.</summary>
        public const long StrideTicks = 50_000_000, TicksPerEdge = 200;

        /// <summary>An incumbent that grows by one part in so many leaves open subproblems too loose.</summary>
        public const int Leap = 8;
    }

    /// <summary>How a search is cut into rounds and pieces.</summary>
    internal static class Rounds
    {
        /// <summary>A piece outlasts its handover, and ends soon enough for a signal or a new incumbent.</summary>
        public const long LeastQuantum = 250_000, MostQuantum = 16_000_000;

        /// <summary>A round has several pieces for each of 64 cores, unless the budget is too small for that.</summary>
        public const int LeastPieces = 8, Pieces = 256;

        /// <summary>A few pieces this long would leave most cores idle, so ticks are saved for so many.</summary>
        public const int LongPiece = 1_000_000, FullRound = 128;

        /// <summary>Pieces may far outlast their quantum, so their number starts low and grows so fast.</summary>
        public const int FirstPieces = 64, Growth = 4;

        /// <summary>
        /// Among the first depths, cheap anchors are followed at once by the dearest, so the last round is no guide.
        /// </summary>
        public const int DenseDepths = 2048, DenseAnchorTicks = 2_000_000;

        /// <summary>And no single step may take more than one part in so many of a call's budget.</summary>
        public const int StepsPerSlice = 32;

        /// <summary>Where pieces end early it has more, but so few that it cannot overrun its budget by much.</summary>
        public const int MostOverrun = 8, MostPieces = 4096;

        /// <summary>Until a search has taken this long, a hard anchor must not keep it from the others.</summary>
        public const long ExploringTicks = 2_000_000_000;

        /// <summary>Deep anchors are cheap, so a range holds one part in so many of its depth, within limits.</summary>
        public const int RangeShare = 128, LeastRange = 2, MostRange = 4096;

        /// <summary>A search may take so many times its setup before it is put off and must repeat that.</summary>
        public const int Amortisation = 8;

        /// <summary>Beyond these ticks it gets only so many times its setup, since the round waits for it.</summary>
        public const int AmortisedTicks = 6_000_000, LeastAmortisation = 3;

        /// <summary>The component bound looks at its budget and the signal this often.</summary>
        public const long ComponentSlice = 10_000_000;

        /// <summary>And the depth graph after so many entries, each row counting as a few.</summary>
        public const int SliceEntries = 1 << 21, EntriesPerRow = 8;

        /// <summary>A slice has items for many threads, each of which outlasts its handover.</summary>
        public const int SliceItems = 256, LeastItemEntries = 4096;

        /// <summary>The rows that a transposition writes fall into so many stripes, a power of two.</summary>
        public const int Stripes = 128;
    }

    /// <summary>What an anchor's subproblem holds.</summary>
    internal static class Anchors
    {
        /// <summary>Beyond these, small sets of a diameter above two are better searched on neighbour lists.</summary>
        public const int SmallSet = 16, SmallMatrix = 256, SmallComponent = 64;

        /// <summary>A peel on lists is repeated while it drops one part in so many. The matrix does the rest.</summary>
        public const int PeelGain = 32;

        /// <summary>
        /// From so many times the degree needed on, a peel reads most lists, and counting costs no more.
        /// </summary>
        public const double SurveyedLength = 1.5;

        /// <summary>Lists are prefetched so many ahead.</summary>
        public const int Ahead = 4;

        /// <summary>The vertices that a second hop may meet, which keeps a thread's table to 11 MiB.</summary>
        public const int MostCounted = 1 << 18;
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

    /// <summary>The semidefinite bound. Its values are in missing edges.</summary>
    internal static class Semidefinite
    {
        /// <summary>Factoring is cubic, and takes some ten milliseconds at this size.</summary>
        public const int MaxRelaxed = 1024;

        /// <summary>
        /// With fewer members to choose, or fewer edges that may be missing, the cheap rules are quicker.
        /// </summary>
        public const int LeastNeeded = 10, LeastLacking = 15;

        /// <summary>The same where only degrees are limited: the partition bound is strong at a small k.</summary>
        public const int LeastMissed = 36;

        /// <summary>They first get so many times the price of a relaxation to settle a subproblem alone.</summary>
        public const int TrialPrices = 2;

        /// <summary>
        /// And the first ticks of a search that limits only degrees, which they mostly finish in these.
        /// </summary>
        public const long HeadStart = 250_000_000;

        /// <summary>
        /// Sweeps between two estimates, and before the first if there is no earlier node to start from.
        /// </summary>
        public const int Sweeps = 5, ColdSweeps = 10;

        /// <summary>A node gets at most so many estimates, and so many tries at a bound.</summary>
        public const int Estimates = 20, Tries = 3;

        /// <summary>Sweeps go on while so many more changes like the last would refute the node.</summary>
        public const float Horizon = 5;

        /// <summary>The pull of the vectors' sum towards the size. More makes them swing.</summary>
        public const float Penalty = 0.5f;

        /// <summary>A weight's step, which falls to half after so many sweeps, and grows so with the weight.</summary>
        public const float WeightStep = 0.02f, StepHalfLife = 10, WeightGrowth = 1.5f;

        /// <summary>The gradient of a vertex that is hardly taken is mostly noise, and so is damped and cut.</summary>
        public const float LeastShare = 0.1f, MostExcess = 10;

        /// <summary>This share of an estimate's surplus goes into a margin on d, within what is of any use.</summary>
        public const float MarginShare = 0.5f, LeastMargin = 0.2f, MostMargin = 4;

        /// <summary>A bound that falls short by less than this still decides candidates, given this margin.</summary>
        public const float FixingReach = 10, FixingMargin = 0.3f;

        /// <summary>The node is relaxed again if that decides one candidate in so many.</summary>
        public const int RelaxAgain = 4;
    }

    /// <summary>The search for cliques.</summary>
    internal static class Cliques
    {
        /// <summary>A vertex that misses more seldom lets the node shrink, and looking costs a row for each.</summary>
        public const int MostMissed = 4;

        /// <summary>Unit propagation seldom saves more than one colour in so many.</summary>
        public const int ColoursPerGroup = 10;

        /// <summary>
        /// A colour prefers vertices with few non-neighbours; one that leaves it more choice counts so many less.
        /// </summary>
        public const int ChoiceWeight = 4;
    }

    /// <summary>The edge model's induction on the size, and its search for cores.</summary>
    internal static class Edges
    {
        /// <summary>A greedy walk sees a few outsiders for each member that it wants, within what is quick.</summary>
        public const int LeastOutsiders = 64, OutsidersPerMember = 3, MostOutsiders = 2048;

        /// <summary>Boundaries and regions stop at this many vertices, to keep memory small beside hubs.</summary>
        public const int MaxHashed = 1 << 19;

        /// <summary>A boundary is counted in ranges of so many entries, up to two a core of a server.</summary>
        public const int RangeEntries = 2048, MostRanges = 128;

        /// <summary>With so many samples each, a range seldom has more than so many times its share.</summary>
        public const int SamplesPerRange = 16, RangeSkew = 2;

        /// <summary>A region of more than so many times the size is no padded clique.</summary>
        public const int RegionPerMember = 2;

        /// <summary>A region is searched whole if it exceeds the size by so many, and one part in so many.</summary>
        public const int RegionSlack = 8, RegionSlackShare = 4;

        /// <summary>The rise of the densest sets seen is averaged over so many sizes.</summary>
        public const int RiseSpan = 3;

        /// <summary>The weakest member misses the average, 2 × goal / size, and mostly half as much again.</summary>
        public const double WeakestMisses = 3;

        /// <summary>A step of the induction above one part in so many of the size is too hard to prove.</summary>
        public const int StepShare = 3;
    }
}
