namespace QCStream.Search.Queries.Largest;

/// <summary>
/// Every value that sets how much the local search does, and where. <see cref="SearchSchedule"/> has the rules that
/// combine them. A level is a round's number; a step is one move of a solver.
/// </summary>
internal static class SearchTuning
{
    // Which graphs are searched as one group.

    /// <summary>Two words a row: seeding and partitioning would cost more than searching all of it.</summary>
    public const int TinyGraph = 128;

    /// <summary>With one pair in so many linked, any site's halo is the whole graph.</summary>
    public const int DensePairsPerEdge = 10;

    // When the search has stalled.

    /// <summary>Idle steps: about a second, within which real networks make nearly all their gains.</summary>
    public const int SparseStall = 2_000_000;

    /// <summary>Idle steps on a dense graph, where gains come later.</summary>
    public const int DenseStall = 3_000_000;

    /// <summary>A dense graph's steps cost more with its size, so it gets fewer for each so many vertices.</summary>
    public const int DenseStallVertices = 1000;

    // Seeds.

    /// <summary>A list up to this long is often settled by a few sampled seeds, without a sweep.</summary>
    public const int ScoutedTop = 4;

    /// <summary>Sampled seeds beyond the list's length, since the largest seed may not grow the most.</summary>
    public const int SpareScouts = 3;

    /// <summary>The first sweep's seeds beyond the list and its reserve, for the same reason.</summary>
    public const int SpareSeeds = 16;

    /// <summary>Each round also renews a reserve of one seed for so many ranks: some seeds merge or fail.</summary>
    public const int RanksPerReserveSeed = 4;

    /// <summary>
    /// Member pairs that a round's new seeds may have at level 0. Small seeds often tie, so many are tried.
    /// </summary>
    public const int SeedPairs = 1 << 13;

    /// <summary>What a seed costs whatever its size, as so many more members.</summary>
    public const int SeedOverhead = 4;

    /// <summary>The fewest new seeds at level 0, however large they are.</summary>
    public const int MinNewSeeds = 8;

    /// <summary>The most new seeds in a round, which bounds the kernel's memory.</summary>
    public const int MaxNewSeeds = 1 << 15;

    /// <summary>Up to this γ, two dense groups with few edges between them can be one community.</summary>
    public const double LooseGamma = 0.75;

    /// <summary>The lesser part of such a community is sought down to the floor divided by this.</summary>
    public const int LesserPart = 3;

    /// <summary>Seeds reach that low only if the core to sweep has at most so many vertices.</summary>
    public const int CheapCore = 1 << 17;

    /// <summary>
    /// From this level on, when the plain communities are in place, parts and challengers are sought.
    /// </summary>
    public const int SettledLevel = 2;

    // Sites.

    /// <summary>Ranks from here on are searched once and briefly, so that a long list costs little for each.</summary>
    public const int LongTail = 1024;

    /// <summary>
    /// So many sites past the list's end are searched as deeply as the list: they are its likely entrants.
    /// </summary>
    public const int Contenders = 8;

    /// <summary>Other sites grow in number instead, and go one level deeper only every so many rounds.</summary>
    public const int RoundsPerReserveLevel = 4;

    /// <summary>The deepest level of those other sites.</summary>
    public const int MaxReserveLevel = 3;

    /// <summary>The deepest level for what a group's sites leave, which seldom holds anything.</summary>
    public const int MaxLeftoverLevel = 6;

    /// <summary>The first ranks, which users look at most, and whose members a larger rank 1 often mixes.</summary>
    public const int Leaders = 4;

    /// <summary>Pairs are drawn from so many ranks at level 0, and one more with each level.</summary>
    public const int MinPairedRanks = 3;

    /// <summary>Keeps the pairs, whose number is quadratic, to some tens.</summary>
    public const int MaxPairedRanks = 12;

    /// <summary>
    /// A pair has one of so many first ranks, and of one more every <see cref="RoundsPerReserveLevel"/>.
    /// </summary>
    public const int PairLeaders = 2;

    // Reach: how many outsiders a search sees. A step's cost follows it.

    /// <summary>Added to a site's size, so that a small one still sees a vector's worth of outsiders.</summary>
    public const int ReachMargin = 24;

    /// <summary>The same in the long tail, where the halo is most of a site's cost.</summary>
    public const int TailReachMargin = 4;

    /// <summary>
    /// Outsiders for each member in a narrow view, where most gains are. Even levels widen it by the level.
    /// </summary>
    public const int NarrowReach = 2;

    /// <summary>The most that a view widens by; further outsiders have too few links to join.</summary>
    public const int MaxWidening = 32;

    /// <summary>Keeps a view's matrix within a core's own cache.</summary>
    public const int MaxReach = 2048;

    // Patience: steps without a gain before a search moves on. It doubles with each level.

    /// <summary>At level 0, enough for a few short swap searches around a small site.</summary>
    public const int SitePatience = 100;

    /// <summary>And for each member, since building a set takes a step a member.</summary>
    public const int PatiencePerMember = 2;

    /// <summary>All that the long tail gets, and the least that any site does: a few rebuilds of the set.</summary>
    public const int BriefPatiencePerMember = 4;

    /// <summary>The steps that the list shares in one round, which keeps checkpoints some seconds apart.</summary>
    public const int RoundSteps = 1 << 24;

    /// <summary>The sites beside the list that take a share of those: contenders, challengers and pairs.</summary>
    public const int ExtraShares = 32;

    /// <summary>How much longer rank 1 is searched, as the answer that the bound is about.</summary>
    public const int BestBoost = 4;

    /// <summary>How much longer the other <see cref="Leaders"/> are.</summary>
    public const int LeaderBoost = 2;

    /// <summary>
    /// One restart of NuQClq, the least of the long rounds in <c>auto</c>: level 0 of a graph that is one group.
    /// </summary>
    public const int GroupPatience = 4000;

    /// <summary>
    /// The same for a named heuristic: the genetic and group-driven ones learn slowly, and within one task.
    /// </summary>
    public const int NamedPatience = 16_000;

    /// <summary>Such a task grows to about a second, and no longer.</summary>
    public const int MaxGroupPatience = 1 << 21;

    /// <summary>Up to this level <c>auto</c> gets more such tasks instead of longer ones.</summary>
    public const int SpreadLevel = 2;

    /// <summary>The least patience for leftovers: one short swap search.</summary>
    public const int MinLeftoverPatience = 64;

    // Work items.

    /// <summary>Items for a graph that is one group: one to improve the incumbents, and one to start afresh.</summary>
    public const int MinVariants = 2;

    /// <summary>Items that gain run longer than others, so a large server needs a few for each core.</summary>
    public const int MaxVariants = 128;

    /// <summary>A cluster's one round of shards stands in for all the rounds up to this level.</summary>
    public const int ClusterLevel = 8;

    /// <summary>Planning takes about as long as so many steps for each vertex of the kernel.</summary>
    public const int PlanStepsPerVertex = 8;

    /// <summary>And one step more for so many of its neighbours.</summary>
    public const int NeighboursPerPlanStep = 32;
}
