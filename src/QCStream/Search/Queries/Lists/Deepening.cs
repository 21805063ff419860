using QCStream.Models;
using static QCStream.Search.Queries.Lists.ListTuning;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// Where a round searches again, and how hard. The effort doubles from round to round, so early answers come soon and
/// the early rounds cost a fraction of the last. Nothing here depends on threads or clocks.
/// </summary>
internal static class Deepening
{
    /// <summary>
    /// The steps that the first ranks share in one round, which keeps checkpoints some seconds apart.
    /// </summary>
    private const int RoundSteps = 1 << 24;

    /// <summary>
    /// The sites beside those ranks that take a share of the steps: contenders, challengers and pairs.
    /// </summary>
    private const int ExtraShares = 32;

    /// <summary>So many communities past the top are searched as deeply as the top: they may well enter it.</summary>
    private const int Contenders = 8;

    /// <summary>The rest of the reserve grows in number instead, and goes one level deeper every few rounds.</summary>
    private const int RoundsPerReserveLevel = 4, MostReserveLevel = 3;

    /// <summary>
    /// How much longer rank 1 is searched, as the answer that the bound is about, and the other leaders.
    /// </summary>
    private const int BestBoost = 4, LeaderBoost = 2;

    /// <summary>From this level on, when the plain communities are in place, the leaders challenge rank 1.</summary>
    private const int ChallengeLevel = 2;

    /// <summary>
    /// A challenger has a member for so many of rank 1. A smaller one only climbs back to it, reading all its hubs.
    /// </summary>
    private const int ChallengerShare = 8;

    /// <summary>Up to this γ, two dense groups with few edges between them can be one community.</summary>
    private const double LooseGamma = 0.75;

    /// <summary>
    /// Pairs are drawn from a few ranks and one more with each level, since their number is quadratic.
    /// </summary>
    private const int LeastPaired = 3, MostPaired = 12;

    /// <summary>A pair has one of so many first ranks, and of one more every few rounds.</summary>
    private const int PairLeaders = 2;

    /// <param name="ranked">The first ranks and the reserve behind them, largest first.</param>
    /// <param name="top">How many of them are first ranks.</param>
    /// <param name="floor">The size that a community must beat to be among those.</param>
    public static List<Site> Sites(IReadOnlyList<Candidate> ranked, int top, int floor, int level, Model model)
    {
        Effort EffortOf(int size, int rank, int own, int widening) => Deep(size, own, widening,
            RoundSteps / (top + ExtraShares), rank == 0 ? BestBoost : rank < Leaders ? LeaderBoost : 1);

        // A community of half the floor will not reach it. Below the floor, rounds alternate between finding a
        // community's own best and letting it challenge the top.
        int reserveLevel = Math.Min(level / RoundsPerReserveLevel, MostReserveLevel);
        List<Site> sites = [.. ranked.TakeWhile(found => 2 * found.Size > floor).Select((found, rank) =>
        {
            int own = rank < top + Contenders ? level : reserveLevel;
            int ignored = level % 2 == 0 ? found.Size : Math.Max(found.Size, floor);
            return new Site(found, found.Size, ignored, EffortOf(found.Size, rank, own, own % 2 == 0 ? own : 0));
        })];

        // A larger rank 1 often mixes members of the leaders, so these may take any vertex, in a wide view.
        sites.AddRange(ranked.Take(level < ChallengeLevel ? 0 : Leaders)
            .Where(found => ChallengerShare * found.Size >= ranked[0].Size).Select(
                found => new Site(found, ranked[0].Size, ranked[0].Size, EffortOf(found.Size, 0, level, 2 * level))));

        // At a low γ the best set may be two dense groups side by side, which no single swap leads to.
        bool isLoose = level > 0 && model.Kind == CommunityModel.Edge && model.Gamma.Value <= LooseGamma;
        Candidate[] best = [.. ranked.Take(isLoose ? Math.Min(LeastPaired + level, MostPaired) : 0)];
        sites.AddRange(best.Take(PairLeaders + (level / RoundsPerReserveLevel)).SelectMany((first, rank) =>
            best.Skip(rank + 1).Select(second => new Site(
                first with { Members = [.. first.Members.Union(second.Members)] },
                first.Size, first.Size, EffortOf(first.Size, Leaders, level, 0), Qualifies: false))));
        return sites;
    }
}
