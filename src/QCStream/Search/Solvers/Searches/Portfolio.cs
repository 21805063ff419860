using QCStream.Search.Solvers.Initializers;
using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Searches;

/// <summary>
/// The solver <c>auto</c>. It first searches around the task's start, then shares its steps between kinds of round.
/// Short swap searches, near the best set or from a fresh vertex, suit real networks, where the work is to find the
/// right place. Long ones suit dense graphs, where every place looks alike. The other methods cover what misleads a
/// greedy swap: annealing and pair weights cross wide plateaus, DLS-MC's penalties find cliques hidden among low
/// degrees, and the plex searches large, loose plexes.
/// </summary>
internal sealed class Portfolio : IInitializer, ILocalSearch
{
    /// <summary>The density from which no place in a subgraph stands out; the group-driven paper's value.</summary>
    private const double DenseGraph = 0.35;

    /// <summary>Peeling all vertices costs their number squared.</summary>
    private const int LargestPeel = 4096;

    /// <summary>DLS-MC's penalty delay on the graphs that hide their cliques.</summary>
    private const int CliqueDelay = 15;

    /// <summary>
    /// A short search makes as many swaps as the set has members, plus these: after a perturbation, and after a
    /// restart.
    /// </summary>
    private const int PerturbSwaps = 30, FreshSwaps = 10;

    /// <summary>The least steps of any other round: NuQClq's depth.</summary>
    private const int LongRound = 4000;

    /// <summary>A swap search restarts after this many swaps without a gain, in total or per vertex.</summary>
    private const int MostSwaps = 40_000, MostSwapsPerVertex = 40;

    /// <summary>Annealing and pair weights do better the longer they run, up to about so many steps.</summary>
    private const int SlowRound = 1 << 21;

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
        Annealing? annealing = null;
        PairWeighting? weighting = null;
        Action fresh = AddFreshVertex, plex = new FrequencyInitializer(run).Construct;
        Round Swaps(int sparseWeight, int denseWeight, Action construct, Func<Round, long> depth) =>
            new(SwapSearch.Name, sparseWeight, denseWeight, () => true, construct, depth, round =>
                swaps.Improve((int)depth(round)));

        // The other searches are built on first use, since short tasks seldom come to them. Any member may leave in
        // their moves, so they sit out where vertices are pinned.
        Round Paper(string name, int sparse, int dense, Func<bool> fits, Action construct, Func<ILocalSearch> create)
        {
            ILocalSearch? search = null;
            return new(name, sparse, dense, () => state.Pinned == 0 && fits(), construct, _ => LongRound, round =>
            {
                search ??= create();
                if (round.Spent == 0)
                {
                    search.Begin();
                }

                search.Improve();
            });
        }

        int SlowSteps() => (int)Math.Clamp(run.Budget, LongRound, SlowRound);
        Round Slow(string name, int dense, Func<bool> fits, Action<int> improve) =>
            new(name, 0, dense, () => state.Pinned == 0 && !state.Model.BoundsDegree && fits(), fresh,
                _ => SlowSteps(), _ => improve(SlowSteps()));

        bool IsPlex() => state.Model.Kind == CommunityModel.Plex;
        int dlsRestart = parameters.Whole("dls.restart");
        rounds =
        [
            Swaps(3, 1, Perturb, _ => PerturbSwaps + run.BestSize),
            Swaps(3, 3, fresh, _ => FreshSwaps + run.BestSize),
            Swaps(1, 12, fresh, LongSwaps),
            Slow(Annealing.Name, 4, () => true, steps => (annealing ??= new(run)).Improve(steps)),
            Slow(PairWeighting.Name, 24, () => PairWeighting.Suits(state.Graph),
                steps => (weighting ??= new(run)).Improve(steps)),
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
        foreach (Round round in rounds)
        {
            (round.Spent, round.Phase) = (0, run.Variant < 2 ? 1 : run.Rng.NextDouble());
        }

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

    /// <summary>
    /// Weighted fair queueing: picks the kind of round whose steps, with its next round, are fewest for its weight.
    /// </summary>
    private Round ChooseRound()
    {
        (double Due, Round Round) next = (double.MaxValue, rounds[0]);
        foreach (Round round in rounds)
        {
            int weight = state.Graph.Density > DenseGraph ? round.DenseWeight : round.SparseWeight;
            if (weight > 0 && round.Fits())
            {
                double due = (round.Spent + (round.Phase * round.Length(round))) / weight;
                next = due < next.Due ? (due, round) : next;
            }
        }

        return next.Round;
    }

    /// <summary>
    /// The swaps of a long round: a quarter of the task's budget, or half of the steps of earlier long rounds if that
    /// is more.
    /// </summary>
    private long LongSwaps(Round round) => Math.Min(
        Math.Clamp(Math.Max(round.Spent / 2, run.Budget / 4), LongRound, MostSwaps),
        MostSwapsPerVertex * state.Graph.Count);

    /// <summary>Adds the least moved vertex, beside the pinned ones if they have a neighbour.</summary>
    private void AddFreshVertex()
    {
        bool near = state.Pinned > 0 && state.Inner.AtLeast(1, state.Outside, scratch);
        state.Add((near ? scratch : state.Outside).PickLeast(new ByValue(state.Frequency), ref run.Rng));
    }

    /// <summary>Replaces the best set's weakest members by an outsider and its best-connected neighbours.</summary>
    private void Perturb()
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

        /// <summary>
        /// The fraction of the next round's length that <see cref="ChooseRound"/> counts. The first two variants take
        /// the shortest rounds first. Others draw it at random, so that tasks too short to run every kind still give
        /// each its share on average.
        /// </summary>
        public double Phase { get; set; }
    }
}
