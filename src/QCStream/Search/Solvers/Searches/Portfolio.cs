using QCStream.Search.Solvers.Initializers;
using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Searches;

/// <summary>
/// The solver <c>auto</c>. It first searches around the task's start, then shares its steps between kinds of round.
/// Short swap searches, near the best set or from a fresh vertex, suit real networks, where the work is to find the
/// right place. Long ones suit dense graphs, where every place looks alike. The papers' methods cover what misleads
/// a greedy swap: DLS-MC's penalties find cliques hidden among low degrees, and the plex searches large, loose plexes.
/// </summary>
internal sealed class Portfolio : IInitializer, ILocalSearch
{
    private const double DenseGraph = 0.35;
    private const int LargestPeel = 4096;
    private const int CliqueDelay = 15;

    private readonly SearchRun run;
    private readonly SearchState state;
    private readonly VertexSet scratch = new();
    private readonly Round[] rounds;
    private Round current;
    private long began;
    private bool peeled;

    public Portfolio(SearchRun run, SolverParameters parameters)
    {
        (this.run, state) = (run, run.State);
        var swaps = new SwapSearch(run);
        Action fresh = AddFreshVertex, plex = new FrequencyInitializer(run).Construct;
        Round Swaps(int sparseWeight, int denseWeight, Action construct, Func<Round, long> depth) =>
            new(SwapSearch.Name, sparseWeight, denseWeight, () => true, construct, depth, round =>
                swaps.Improve((int)depth(round)));

        // The papers' searches are built on first use, since short tasks seldom come to them. They move
        // from community to community, which pinned vertices need not start in.
        Round Paper(string name, int sparse, int dense, Func<bool> fits, Action construct, Func<ILocalSearch> create)
        {
            ILocalSearch? search = null;
            return new(name, sparse, dense, () => state.Pinned == 0 && fits(), construct, _ => 4000, round =>
            {
                search ??= create();
                if (round.Spent == 0)
                {
                    search.Begin();
                }

                search.Improve();
            });
        }

        bool IsPlex() => state.Model.Kind == CommunityModel.Plex;
        int dlsRestart = parameters.Whole("dls.restart");
        rounds =
        [
            Swaps(3, 1, Graft, _ => 30 + run.BestSize),
            Swaps(3, 3, fresh, _ => 10 + run.BestSize),
            Swaps(1, 12, fresh, round => Math.Min(Math.Clamp(round.Spent / 2, 4000, 40_000), 40 * state.Graph.Count)),
            Paper("nuqclq", 1, 12, () => !state.Model.BoundsDegree, new NuQClqInitializer(run, parameters).Construct,
                () => new NuQClq(run, parameters)),
            Paper("dls", 0, 4, () => state.IsNearClique(run.BestSize + 1), fresh,
                () => new Dls(run, CliqueDelay, dlsRestart)),
            Paper("dls", 0, 2, () => !IsPlex() && !state.IsNearClique(run.BestSize + 1), fresh,
                () => new Dls(run, parameters.Whole("dls.delay"), dlsRestart)),
            Paper("dccplex", 0, 2, IsPlex, plex, () => new DccPlex(run, parameters)),
            Paper("fdts", 0, 2, IsPlex, plex, () => new Fdts(run, parameters)),
        ];
        current = rounds[0];
    }

    public void Begin()
    {
        Array.ForEach(rounds, round => round.Spent = 0);
        (current, began, peeled) = (rounds[0], 0, false);
    }

    public void Construct()
    {
        began = run.Steps;
        if (run.BestSize <= state.Pinned && !peeled && state.Graph.Count <= LargestPeel)
        {
            peeled = true;
            state.Load(state.Outside);
            run.Peel();
            return;
        }

        current = run.BestSize == 0 ? rounds[1] : ChooseRound();
        run.Method = current.Method;
        current.Construct();
    }

    public void Improve()
    {
        current.Improve(current);
        current.Spent += run.Steps - began + 1;
    }

    /// <summary>The kind that would be furthest below its share of the steps after its next round.</summary>
    private Round ChooseRound()
    {
        (double Due, Round Round) next = (double.MaxValue, rounds[0]);
        foreach (Round round in rounds)
        {
            int weight = state.Graph.Density > DenseGraph ? round.DenseWeight : round.SparseWeight;
            if (weight > 0 && round.Fits())
            {
                // On a tie, parallel tasks choose differently.
                double due = (double)(round.Spent + round.Length(round)) / weight;
                next = due < next.Due || (due == next.Due && ((run.Variant + 1) & 2) != 0) ? (due, round) : next;
            }
        }

        return next.Round;
    }

    /// <summary>Adds the least moved vertex, beside the pinned ones if they have a neighbour.</summary>
    private void AddFreshVertex()
    {
        bool near = state.Pinned > 0 && state.Inner.AtLeast(1, state.Outside, scratch);
        state.Add((near ? scratch : state.Outside).PickLeast(new ByValue(state.Frequency), ref run.Rng));
    }

    /// <summary>Replaces the best set's weakest members by an outsider and its best-connected neighbours.</summary>
    private void Graft()
    {
        state.Load(run.Best);
        int count = 1 + run.Rng.Next(Math.Max(1, state.Size / 2));
        for (int removed = 0; removed < count && state.Size > state.Pinned; removed++)
        {
            state.Inner.Lowest(state.Removable, scratch);
            state.Remove(scratch.Pick(ref run.Rng));
        }

        bool near = (state.Model.Connected || run.Rng.Next(2) == 0) && state.Inner.AtLeast(1, state.Outside, scratch);
        int root = (near ? scratch : state.Outside).Pick(ref run.Rng);
        state.Add(root);
        while (--count > 0 && scratch.Intersect(state.Outside, state.Graph.Row(root)) && run.Step())
        {
            state.Inner.Highest(scratch, scratch);
            state.Add(scratch.Pick(ref run.Rng));
        }

        // Loading cost a pass for each member.
        run.Step(run.BestSize / 4);
    }

    /// <summary>A kind of round, its shares of the steps by the subgraph's density, and the steps it has had.</summary>
    /// <param name="Length">About how many steps the next one takes.</param>
    private sealed record Round(
        string Method,
        int SparseWeight,
        int DenseWeight,
        Func<bool> Fits,
        Action Construct,
        Func<Round, long> Length,
        Action<Round> Improve)
    {
        public long Spent { get; set; }
    }
}
