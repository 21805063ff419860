using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Merging;
using QCStream.Search.Reduction;

namespace QCStream.Search.Queries.Largest;

/// <summary>
/// How much each round searches, and where. Effort doubles from round to round, so early answers come soon and the
/// early rounds cost a fraction of the last. Nothing here depends on threads or clocks.
/// </summary>
internal sealed class SearchSchedule(Csr graph, SearchOptions options)
{
    /// <summary>The level of a cluster's first round.</summary>
    public const int ClusterLevel = 8;

    /// <summary>Ranks from here on are searched once and briefly, so that a long list costs little for each community.</summary>
    private const int LongTail = 1024;

    private const int MaxReach = 2048;
    private const int RoundSteps = 1 << 24;

    private readonly Model model = Model.Of(options);
    private readonly HashSet<int[]> searchedInTail = [];

    /// <summary>A small or dense graph has no structure to partition by: all workers search all of it.</summary>
    public bool IsOneGroup { get; } = graph.VertexCount <= 128
        || (graph.VertexCount <= Subgraph.MaxVertices && graph.EdgeCount * 10 >= Model.Pairs(graph.VertexCount));

    /// <summary>A short list starts with a round on a few sampled seeds, which often settles it.</summary>
    public bool Scouts => !IsOneGroup && options.Top <= 4;

    /// <summary>The steps without progress that make a stall.</summary>
    public long StallSteps => IsOneGroup && graph.VertexCount > 128
        ? 3_000_000 / Math.Max(1, graph.VertexCount / 1000)
        : 2_000_000;

    /// <summary>A named heuristic builds its own starts, and neither seeds nor the prover may stand in for it.</summary>
    public static bool IsNamedHeuristic(SearchOptions options) => options.Solver is not ("auto" or "iterqc");

    /// <summary>How many items search a graph that is one group.</summary>
    public static int Variants(int level) => 2 << Math.Min(5, level / 2);

    /// <summary>How many new seeds a round tries. Small ones are cheap, and so often tied that many must be tried.</summary>
    public int SeedCount(int level, int floor, bool first)
    {
        long fresh = first ? 16 : Math.Max(8, (1 << 13) / ((floor + 4L) * (floor + 4L))) << Math.Min(level, 12);
        return (int)Math.Min(int.MaxValue, (first ? options.Top : 0) + (options.Top / 4L) + Math.Min(fresh, 1 << 15));
    }

    /// <summary>The communities worth improving, the seeds that they have not absorbed, and pairs that might join.</summary>
    public List<Site> Sites(Ranking ranking, IEnumerable<int[]> seeds, int level)
    {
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
        return
        [
            .. starts.Select((start, rank) =>
            {
                // The top is searched ever deeper. Below it the sites grow in number instead.
                int size = start.Members.Length, depth = rank < options.Top + 8 ? level : Math.Min(level / 4, 3);
                return new Site(
                    start.Members, start.Size, Bar(size), Reach(size, rank, depth), Patience(size, rank, depth));
            }),
            .. Challengers(ranking, level),
            .. Pairs(ranking, level),
        ];
    }

    /// <summary>How to search a group's unclaimed vertices.</summary>
    public Site Leftovers(int floor, int level) => IsOneGroup
        ? new([], floor, 0, Reach(floor, 0, level), Patience(floor, 0, level))
        : new([], floor, 0, Reach(floor, 8, level / 2), Patience(floor, 8, Math.Min(level / 2, 6)));

    /// <summary>A larger rank 1 often mixes members of the first few ranks, so these may take any vertex.</summary>
    private IEnumerable<Site> Challengers(Ranking ranking, int level) =>
        ranking.All.Take(IsOneGroup || level < 2 ? 0 : 4).Select(found => new Site(found.Members, ranking.BestSize,
            ranking.BestSize, Reach(found.Size, 0, 2 * level), Patience(found.Size, 0, level)));

    /// <summary>At a low γ the best set may be two dense groups side by side, which no single swap leads to.</summary>
    private IEnumerable<Site> Pairs(Ranking ranking, int level)
    {
        if (IsOneGroup || level == 0 || model.Kind != CommunityModel.Edge || model.Gamma.Value > 0.75)
        {
            yield break;
        }

        Candidate[] best = [.. ranking.All.Take(3 + Math.Min(level, 9))];
        for (int first = 0; first < Math.Min(best.Length, 2 + (level / 4)); first++)
        {
            foreach (Candidate second in best.Skip(first + 1))
            {
                int[] both = [.. best[first].Members.Union(second.Members)];
                int size = best[first].Size;
                yield return new Site(both, size, size, Reach(size, 0, 0), Patience(size, 8, level));
            }
        }
    }

    private int Reach(int size, int rank, int level) => IsOneGroup ? int.MaxValue
        : rank >= LongTail ? (2 * size) + 4
        : Math.Min(Math.Max(MaxReach, size / 2), (size + 24) * (level % 2 == 0 ? 2 + Math.Min(level, 32) : 2));

    private int Patience(int size, int rank, int level)
    {
        if (IsOneGroup)
        {
            // The genetic and group-driven solvers learn slowly, and only within one task.
            return ((IsNamedHeuristic(options) ? 16_000 : 4000) << Math.Min(level, 9)) / (1 + Math.Min(rank, 3));
        }

        long steps = (rank >= LongTail ? 4L * size : 100L + (2 * size)) << Math.Min(level, 16);
        return (int)Math.Min(steps, Math.Max(4 * size, RoundSteps / (options.Top + 32L))) * (rank == 0 ? 4 : rank < 4 ? 2 : 1);
    }
}
