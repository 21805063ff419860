using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Search.Merging;

/// <summary>A fit made ahead of its turn.</summary>
/// <param name="Answers">Each vertex whose claim it asked about; the complement where there was one.</param>
/// <param name="Repaired">The members before any was added, which follow from so many of the first answers.</param>
internal sealed record Forecast(int[] Members, int[]? BlockedBy, int[] Answers, (int[] Members, int Answers) Repaired)
{
    /// <summary>How many of the first answers a fit under these claims would get. All give the same result.</summary>
    public int AnswersHeld(NativeArray<int> claims) =>
        Array.FindIndex(Answers, v => v < 0 ? claims[~v] == 0 : claims[v] != 0) is >= 0 and var wrong
            ? wrong
            : Answers.Length;
}

/// <summary>
/// Turns any set into a community of the whole graph that respects the higher ranks: drops the members they hold,
/// peels until the rest qualifies, and extends it until no free vertex fits. One instance serves one thread.
/// </summary>
/// <param name="claims">Not 0 for the vertices of higher ranks.</param>
/// <param name="pool">Helps with a fit that runs alone.</param>
internal sealed class Fitter(Csr graph, Model model, Fraction overlap, NativeArray<int> claims, WorkerPool pool)
{
    private const int MaxBlockers = 256, MaxAnswers = 1 << 14;

    private readonly MatrixPeel peel = new(model);
    private readonly Frontier set = new(graph);
    private readonly List<long> options = [];
    private readonly List<int> critical = [];
    private List<int>? blockers;
    private List<int>? answers;
    private int bar;
    private int shared;
    private int linksNeeded;

    /// <summary>The members, ascending; empty if nothing is left.</summary>
    /// <param name="blockedBy">The claimed vertices that would fit, or null if they are many.</param>
    public int[] Fit(int[] start, out int[]? blockedBy) => Extend(Repair(start), out blockedBy);

    /// <summary>As <see cref="Fit"/>, for a set that needs no repair.</summary>
    public int[] Extend(int[] members, out int[]? blockedBy)
    {
        blockedBy = null;
        if (members.Length == 0)
        {
            return members;
        }

        set.Reset(members);
        shared = members.Count(IsClaimed);
        do
        {
            blockers = [];
            MeasureNeeds();
        }
        while (AddKnown() || AddUnknown());

        blockedBy = blockers?.ToArray();
        return [.. set.Members.Order()];
    }

    /// <summary>
    /// Fits as if only the claims above <paramref name="above"/> stood. Null if it hangs on too many.
    /// </summary>
    public Forecast? Foresee(int[] start, int above)
    {
        (answers, bar) = ([], above);
        (int[] Members, int Answers) repaired = (Repair(start), answers?.Count ?? 0);
        int[] members = Extend(repaired.Members, out int[]? blockedBy);
        var forecast = answers is null ? null : new Forecast(members, blockedBy, [.. answers], repaired);
        (answers, bar) = (null, 0);
        return forecast;
    }

    private bool IsClaimed(int v)
    {
        bool claimed = claims[v] > bar;
        answers = answers?.Count < MaxAnswers ? answers : null;
        answers?.Add(claimed ? ~v : v);
        return claimed;
    }

    private int[] Repair(int[] start)
    {
        int[] kept = [.. start.Where(v => overlap.Numerator > 0 || !IsClaimed(v)).Take(Subgraph.MaxVertices)];
        return OverlapPeel.Run(peel, Subgraph.Induce(graph, kept, pool), overlap, IsClaimed);
    }

    /// <summary>What one more member must bring: enough links, and one to each member that has none to spare.</summary>
    private void MeasureNeeds()
    {
        int size = set.Members.Count + 1, degree = model.MinDegree(size);
        linksNeeded = (int)Math.Max(Math.Max(degree, model.Connected ? 1 : 0), model.MinEdges(size) - set.Edges);
        critical.Clear();
        if (degree > 0)
        {
            critical.AddRange(set.Members.Where(v => set.LinksOf(v) < degree));
        }
    }

    /// <summary>
    /// Adds the best-linked neighbours, several to a scan, since a scan costs more than an addition. They are tried
    /// in bands of links, so that the many with few links are seldom sorted.
    /// </summary>
    private bool AddKnown()
    {
        for (int most = MostLinksUpTo(int.MaxValue), least; most >= linksNeeded; most = MostLinksUpTo(least - 1))
        {
            least = Math.Max(linksNeeded, most - (most / 8));
            options.Clear();
            ReadOnlySpan<int> links = set.Links;
            for (int index = 0; index < links.Length; index++)
            {
                if (links[index] >= least && links[index] <= most && !set.Inside[index])
                {
                    options.Add(((long)-links[index] << 32) | (uint)set.Known[index]);
                }
            }

            options.Sort();
            bool added = false;
            for (int next = 0; next < options.Count && -(options[next] >> 32) >= linksNeeded; next++)
            {
                added |= TryAdd((int)options[next]);
            }

            if (added)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The most links of a known outsider, among those with no more than the limit.</summary>
    private int MostLinksUpTo(int limit)
    {
        int most = int.MinValue;
        ReadOnlySpan<int> links = set.Links;
        for (int index = 0; index < links.Length; index++)
        {
            if (links[index] > most && links[index] <= limit && !set.Inside[index])
            {
                most = links[index];
            }
        }

        return most;
    }

    /// <summary>Looks among the vertices that only hubs touch and, if no link is needed, among all others.</summary>
    private bool AddUnknown()
    {
        if (linksNeeded > set.Hubs.Count || critical.Any(v => !set.Hubs.Contains(v)))
        {
            return false;
        }

        // A vertex with enough links appears in one of the shortest lists.
        int lists = Math.Min(set.Hubs.Count, set.Hubs.Count + 1 - linksNeeded);
        int[] sources = critical.Count > 0 ? [critical[0]] : [.. set.Hubs.OrderBy(graph.Degree).Take(lists)];
        foreach (int hub in sources)
        {
            foreach (int v in graph.Neighbours(hub))
            {
                if (graph.Degree(v) >= linksNeeded && !set.IsKnown(v) && TryAdd(v))
                {
                    return true;
                }
            }
        }

        // Starting at a member keeps many communities from all walking over the same claimed vertices.
        for (long step = 0; linksNeeded <= 0 && step < graph.VertexCount; step++)
        {
            int v = (int)((set.Members[^1] + step) % graph.VertexCount);
            if (!set.IsKnown(v) && TryAdd(v))
            {
                return true;
            }
        }

        return false;
    }

    private bool TryAdd(int v)
    {
        if (set.LinksOf(v) < linksNeeded || !TouchesCritical(v))
        {
            return false;
        }

        if (IsClaimed(v) && shared >= overlap.Floor(set.Members.Count + 1))
        {
            blockers = blockers?.Count < MaxBlockers ? blockers : null;
            blockers?.Add(v);
            return false;
        }

        shared += IsClaimed(v) ? 1 : 0;
        set.Add(v);
        MeasureNeeds();
        return true;
    }

    private bool TouchesCritical(int v)
    {
        foreach (int member in critical)
        {
            if (!graph.HasEdge(v, member))
            {
                return false;
            }
        }

        return true;
    }
}
