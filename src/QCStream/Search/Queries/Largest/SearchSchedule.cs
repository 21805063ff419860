using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Merging;
using QCStream.Search.Peeling;
using QCStream.Search.Reduction;
using static QCStream.Search.Queries.Largest.SearchTuning;

namespace QCStream.Search.Queries.Largest;

/// <summary>
/// How much each round searches, and where. Effort doubles from round to round, so early answers come soon and the
/// early rounds cost a fraction of the last. Nothing here depends on threads or clocks. The values, with their
/// reasons, are in <see cref="SearchTuning"/>.
/// </summary>
internal sealed class SearchSchedule(Csr graph, SearchOptions options)
{
    /// <summary>The level of a cluster's first round.</summary>
    public const int ClusterLevel = SearchTuning.ClusterLevel;

    private readonly Model model = Model.Of(options);
    private readonly HashSet<int[]> searchedInTail = [];

    /// <summary>A small or dense graph has no structure to partition by: all workers search all of it.</summary>
    public bool IsOneGroup { get; } = graph.VertexCount <= TinyGraph || (graph.VertexCount <= Subgraph.MaxVertices
        && graph.EdgeCount * DensePairsPerEdge >= Model.Pairs(graph.VertexCount));

    /// <summary>A short list starts with a round on a few sampled seeds, which often settles it.</summary>
    public bool Scouts => !IsOneGroup && options.Top <= ScoutedTop;

    /// <summary>A reserve gives sites, and fills gaps below rank 1. A single rank in one group needs neither.</summary>
    public bool UsesReserve => !IsOneGroup || options.Top > 1;

    /// <summary>How many seeds that round takes.</summary>
    public int ScoutCount => options.Top + SpareScouts;

    /// <summary>The steps without progress that make a stall.</summary>
    public long StallSteps => IsOneGroup && graph.VertexCount > TinyGraph
        ? DenseStall / Math.Max(1, graph.VertexCount / DenseStallVertices)
        : SparseStall;

    private bool IsLoose => model.Kind == CommunityModel.Edge && model.Gamma.Value <= LooseGamma;

    /// <summary>
    /// A named heuristic builds its own starts, and neither seeds nor the prover may stand in for it.
    /// </summary>
    public static bool IsNamedHeuristic(SearchOptions options) => options.Solver is not ("auto" or "iterqc");

    /// <summary>The patience for what is left of a group that has already given so many communities.</summary>
    public static int LeftoverPatience(Site leftovers, int listed) =>
        Math.Max(MinLeftoverPatience, ShareOfRank(leftovers.Patience, listed));

    /// <summary>
    /// How many items search a graph that is one group. Restarts are independent, so <c>auto</c> first spreads its
    /// growing effort over more items, and only then lengthens them. A named heuristic needs the length first.
    /// </summary>
    public int ItemCount(int level) =>
        (int)Math.Min(MaxVariants, Doubled(MinVariants, IsNamedHeuristic(options) ? level / 2 : 2 * level));

    /// <summary>How many new seeds a round tries.</summary>
    public int SeedCount(int level, int floor, bool first)
    {
        long size = (long)floor + SeedOverhead;
        long fresh = first
            ? (long)options.Top + SpareSeeds
            : Math.Min(MaxNewSeeds, Doubled(Math.Max(MinNewSeeds, SeedPairs / (size * size)), level));
        return (int)Math.Min(int.MaxValue, fresh + (options.Top / RanksPerReserveSeed));
    }

    /// <summary>
    /// The size that a seed must beat: the floor, or less where a disconnected community may have a small second
    /// component and those are cheap to seek.
    /// </summary>
    public int SeedBar(int floor, Cores cores) => IsLoose && !model.Connected && !model.BoundsDegree
        && cores.SizeOf(model.HeartDegree((floor / LesserPart) + 1)) <= CheapCore ? floor / LesserPart : floor;

    /// <summary>What planning on this kernel cost, as steps that would have taken about as long.</summary>
    public long PlanSteps(int[] kernel, WorkerPool pool) => pool.Sum(kernel.Length, KernelMap.Grain, index =>
        PlanStepsPerVertex + (Math.Min(graph.Degree(kernel[index]), kernel.Length) / NeighboursPerPlanStep));

    /// <summary>
    /// The communities worth improving, the seeds that they have not absorbed, and pairs that might join.
    /// </summary>
    public List<Site> Sites(Ranking ranking, IEnumerable<int[]> seeds, int level)
    {
        // A community of half the floor will not reach it, and a seed that is mostly claimed leads to a known one.
        int floor = ranking.Floor;
        List<(int[] Members, int Size)> starts =
        [
            .. (IsOneGroup ? ranking.Top : ranking.All.TakeWhile(found => 2 * found.Size > floor))
                .Where((found, rank) => rank < LongTail || searchedInTail.Add(found.Members))
                .Select(found => (found.Members, found.Size)),
            .. seeds.Where(seed => 2 * seed.Count(v => ranking.Claims[v] != 0) <= seed.Length)
                .Select(seed => (seed, 0)),
        ];
        starts = [.. starts.OrderByDescending(start => start.Members.Length)];

        // Below the floor, rounds alternate between finding a site's own best and letting it challenge the top.
        int Bar(int size) => level % 2 == 0 ? size : Math.Max(size, floor);
        int reserveLevel = Math.Min(level / RoundsPerReserveLevel, MaxReserveLevel);
        return
        [
            .. starts.Select((start, rank) =>
            {
                int size = start.Members.Length, own = rank < options.Top + Contenders ? level : reserveLevel;
                return new Site(
                    start.Members, start.Size, Bar(size), Reach(size, rank, own), Patience(size, rank, own));
            }),
            .. Challengers(ranking, level),
            .. Pairs(ranking, level),
        ];
    }

    /// <summary>
    /// How to search a group's unclaimed vertices. Beside sites, they deepen only every second round.
    /// </summary>
    public Site Leftovers(int floor, int level) => IsOneGroup
        ? new([], floor, 0, Reach(floor, 0, level), Patience(floor, 0, level))
        : new([], floor, 0, Reach(floor, Leaders, level / 2),
            Patience(floor, Leaders, Math.Min(level / 2, MaxLeftoverLevel)));

    /// <summary>How many outsiders a site of this size and rank sees. Odd levels return to the narrow view.</summary>
    public int Reach(int size, int rank, int level)
    {
        int widening = level % 2 == 0 ? Math.Min(level, MaxWidening) : 0;
        return IsOneGroup ? int.MaxValue
            : rank >= LongTail ? (NarrowReach * size) + TailReachMargin
            : Math.Min(Math.Max(MaxReach, size / 2), (size + ReachMargin) * (NarrowReach + widening));
    }

    /// <summary>The steps without a gain after which a site of this size and rank is left.</summary>
    public int Patience(int size, int rank, int level)
    {
        if (IsOneGroup)
        {
            long own = IsNamedHeuristic(options)
                ? Doubled(NamedPatience, level)
                : Doubled(GroupPatience, Math.Max(0, level - SpreadLevel));
            return ShareOfRank((int)Math.Min(own, MaxGroupPatience), rank);
        }

        long brief = (long)BriefPatiencePerMember * size;
        long steps = Doubled(rank >= LongTail ? brief : SitePatience + (PatiencePerMember * size), level);
        long share = Math.Max(brief, RoundSteps / ((long)options.Top + ExtraShares));
        return (int)Math.Min(steps, share) * (rank == 0 ? BestBoost : rank < Leaders ? LeaderBoost : 1);
    }

    /// <summary>The value doubled once for each level, up to where every limit has long been reached.</summary>
    private static long Doubled(long value, int level) => value << Math.Min(level, 16);

    /// <summary>
    /// Within one group, rank r has an r-th of the first's patience, down to that of the last leader.
    /// </summary>
    private static int ShareOfRank(int patience, int rank) => patience / Math.Min(1 + rank, Leaders);

    /// <summary>
    /// A larger rank 1 often mixes members of the leaders, so these may take any vertex, in a wide view.
    /// </summary>
    private IEnumerable<Site> Challengers(Ranking ranking, int level) =>
        ranking.All.Take(IsOneGroup || level < SettledLevel ? 0 : Leaders).Select(found => new Site(found.Members,
            ranking.BestSize, ranking.BestSize, Reach(found.Size, 0, 2 * level), Patience(found.Size, 0, level)));

    /// <summary>At a low γ the best set may be two dense groups side by side, which no single swap leads to.</summary>
    private IEnumerable<Site> Pairs(Ranking ranking, int level)
    {
        if (IsOneGroup || level == 0 || !IsLoose)
        {
            yield break;
        }

        Candidate[] best = [.. ranking.All.Take(Math.Min(MinPairedRanks + level, MaxPairedRanks))];
        for (int first = 0; first < Math.Min(best.Length, PairLeaders + (level / RoundsPerReserveLevel)); first++)
        {
            foreach (Candidate second in best.Skip(first + 1))
            {
                int[] both = [.. best[first].Members.Union(second.Members)];
                int size = best[first].Size;
                yield return new Site(both, size, size, Reach(size, 0, 0), Patience(size, Leaders, level));
            }
        }
    }
}
