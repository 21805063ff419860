using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Search.Merging;

/// <summary>
/// The best communities so far, largest first, with a reserve beyond the top that later rounds may lift into it.
/// Merging is greedy: the largest candidate goes first, and one that clashes with a higher rank is fitted around
/// it and queues again at its new size. The result does not depend on the order in which candidates arrive.
/// </summary>
internal sealed class Ranking : IDisposable
{
    /// <summary>Fits are made ahead for so many ranks. Further down, each size has enough for all workers.</summary>
    private const int ForeseenRanks = 1024;

    private readonly SearchOptions options;
    private readonly Fraction overlap;
    private readonly WorkerPool pool;
    private readonly Func<Fitter> newFitter;
    private readonly Fitter[] fitters;
    private readonly long capacity;
    private List<Entry> entries = [];
    private int pass;

    /// <param name="reserves">Whether to keep a reserve.</param>
    public Ranking(Csr graph, Model model, SearchOptions options, Workspace workspace, bool reserves = true)
    {
        (this.options, overlap, pool) = (options, Fraction.Of(options.MaxOverlap), workspace.Pool);
        capacity = options.Top + (reserves ? 16L + (options.Top / 4) : 0);
        Claims = workspace.AllocateTouched<int>(graph.VertexCount);
        fitters = new Fitter[workspace.Threads];
        newFitter = () => new Fitter(graph, model, overlap, Claims, pool);
    }

    /// <summary>For each vertex, the size of the largest community that has it, or 0.</summary>
    public NativeArray<int> Claims { get; }

    /// <summary>The top and the reserve, including sets below the least size.</summary>
    public IEnumerable<Candidate> All => entries.Select(entry => entry.Community);

    public IEnumerable<Candidate> Top => All.Take(options.Top).TakeWhile(found => found.Size >= options.MinSize);

    public int BestSize => Top.FirstOrDefault()?.Size ?? 0;

    /// <summary>A community must be larger than this to enter the top.</summary>
    public int Floor =>
        Math.Max(options.MinSize - 1, entries.Count < options.Top ? 0 : entries[options.Top - 1].Community.Size);

    /// <param name="hurry">From then on, arrivals below the first rank are dropped, so that a time limit holds.</param>
    public void Merge(IEnumerable<Candidate> found, CancellationToken hurry = default)
    {
        List<Entry> arrivals = [.. found.Order(Comparer<Candidate>.Create(Compare)).Select(each => new Entry(each))];
        if (arrivals.Count == 0)
        {
            return;
        }

        // A candidate that grew past earlier ranks should have had the first choice: rank again until none does.
        while (!RankOnce(arrivals, hurry))
        {
            arrivals = [];
        }
    }

    public void Dispose() => Claims.Dispose();

    private static int Compare(Candidate first, Candidate second) =>
        first.Members.AsSpan().SequenceCompareTo(second.Members) is not 0 and var order
            ? order
            : string.CompareOrdinal(first.Solver, second.Solver);

    /// <summary>One greedy pass, incumbents first among equals. True if the sizes came out descending.</summary>
    private bool RankOnce(List<Entry> arrivals, CancellationToken hurry)
    {
        pass++;
        SortedDictionary<int, List<Entry>> bySize = [];
        entries.ForEach(Unclaim);
        entries.Concat(arrivals).ToList().ForEach(entry => Enqueue(bySize, entry));
        entries = [];
        Foresee(bySize, hurry);
        bool descending = true;
        while (bySize.Count > 0 && entries.Count < capacity)
        {
            var (key, tier) = bySize.First();
            bySize.Remove(key);
            List<Entry> unfit = [];
            foreach (Entry entry in tier.TakeWhile(_ => entries.Count < capacity))
            {
                if (StillFits(entry))
                {
                    descending &= entries.Count == 0 || entries[^1].Community.Size >= entry.Community.Size;
                    entries.Add(entry);
                    Claim(entry, entry.Community.Size);
                }
                else if (!IsSwallowed(entry))
                {
                    unfit.Add(entry);
                }
            }

            Refit(unfit, hurry).ForEach(entry => Enqueue(bySize, entry));
        }

        return descending;
    }

    /// <summary>
    /// The first ranks mostly differ in size, and would be fitted one by one. So the pass is rehearsed with every
    /// candidate as it is, and those fits are made at once. The pass uses each only if it is what it would get itself.
    /// </summary>
    private void Foresee(SortedDictionary<int, List<Entry>> bySize, CancellationToken hurry)
    {
        List<Entry> placed = [], ahead = [];
        foreach (List<Entry> tier in bySize.Values.TakeWhile(_ => placed.Count < Math.Min(capacity, ForeseenRanks)))
        {
            // Those that are fitted together do not see each other, so their claims are just not above the bar.
            int bar = 2 * tier[0].Community.Size, first = ahead.Count;
            foreach (Entry entry in tier.Take(ForeseenRanks))
            {
                bool fits = StillFits(entry, bar);
                if (!fits && !IsSwallowed(entry, bar))
                {
                    ahead.Add(entry);
                }

                if (fits || !IsSwallowed(entry))
                {
                    placed.Add(entry);
                    Claim(entry, fits ? bar + 1 : bar);
                }
            }

            ahead.RemoveRange(first, ahead.Count - first < pool.Threads ? 0 : ahead.Count - first);
        }

        pool.For(ahead.Count, (worker, index) => ahead[index].Forecast = hurry.IsCancellationRequested
            ? null
            : FitterOf(worker).Foresee(ahead[index].Community.Members, 2 * ahead[index].Community.Size));
        placed.ForEach(Unclaim);
    }

    private Fitter FitterOf(int worker) => fitters[worker] ??= newFitter();

    private static void Enqueue(SortedDictionary<int, List<Entry>> bySize, Entry entry)
    {
        if (entry.Community.Size >= 2 && !bySize.TryAdd(-entry.Community.Size, [entry]))
        {
            bySize[-entry.Community.Size].Add(entry);
        }
    }

    private int Shared(int[] vertices, int bar)
    {
        int count = 0;
        foreach (int v in vertices)
        {
            count += Claims[v] > bar ? 1 : 0;
        }

        return count;
    }

    /// <summary>Whether it is within its overlap and cannot grow. Claims only grow during a pass.</summary>
    private bool StillFits(Entry entry, int bar = 0)
    {
        int shared = Shared(entry.Community.Members, bar), size = entry.Community.Size;
        return shared <= overlap.Floor(size) && (entry.FittedIn == pass || (entry.BlockedBy is { } blockers
            && (blockers.Length == 0
                || (Shared(blockers, bar) == blockers.Length && shared >= overlap.Floor(size + 1)))));
    }

    /// <summary>
    /// Most candidates that clash are near copies of a higher rank, and what is left is not worth a fit.
    /// </summary>
    private bool IsSwallowed(Entry entry, int bar = 0) =>
        3 * (Shared(entry.Community.Members, bar) - overlap.Floor(entry.Community.Size)) > 2L * entry.Community.Size;

    private void Claim(Entry entry, int claim)
    {
        foreach (int v in entry.Community.Members)
        {
            Claims[v] = Math.Max(Claims[v], claim);
        }
    }

    private void Unclaim(Entry entry) => Array.ForEach(entry.Community.Members, v => Claims[v] = 0);

    private List<Entry> Refit(List<Entry> unfit, CancellationToken hurry)
    {
        pool.For(unfit.Count, (worker, index) =>
        {
            Entry old = unfit[index];
            int[]? blockedBy = null;
            int[] members = [];
            Forecast? forecast = old.Forecast;
            int held = forecast?.AnswersHeld(Claims) ?? 0;
            if (held == forecast?.Answers.Length)
            {
                (members, blockedBy) = (forecast.Members, forecast.BlockedBy);
            }
            else if (!hurry.IsCancellationRequested || old.FittedIn > 0 || entries.Count + index == 0)
            {
                members = held >= forecast?.Repaired.Answers
                    ? FitterOf(worker).Extend(forecast.Repaired.Members, out blockedBy)
                    : FitterOf(worker).Fit(old.Community.Members, out blockedBy);
            }

            unfit[index] = new Entry(old.Community with { Members = members }, pass, blockedBy);
        });
        return unfit;
    }

    /// <param name="FittedIn">
    /// The pass that last checked and extended it; 0 for a candidate that has just arrived.
    /// </param>
    /// <param name="BlockedBy">The vertices that would extend it if they were free, where that is known.</param>
    private sealed record Entry(Candidate Community, int FittedIn = 0, int[]? BlockedBy = null)
    {
        public Forecast? Forecast { get; set; }
    }
}
