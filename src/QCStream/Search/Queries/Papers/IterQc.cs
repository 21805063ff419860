using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Peeling;
using QCStream.Search.Proofs;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Queries.Lists;
using QCStream.Search.Reduction;
using QCStream.Search.Seeding;

namespace QCStream.Search.Queries.Papers;

/// <summary>
/// IterQC (Algorithms 2 to 5 of its paper): the largest degree-based quasi-clique, by a sequence of maximum k-plex
/// searches. While U bounds the optimum, that is a k-plex for k = U − ⌈γ(U − 1)⌉, so the largest k-plex is the next U.
/// Each exact search is only asked to beat a pseudo lower bound, halfway from a heuristic k-plex to U.
/// Departures: the exact search is <see cref="Prover"/>, not kPEX; preprocessing rounds its bounds the tighter way;
/// the pseudo bound is dropped where it would not lower k; and each k-plex that is met is also peeled and extended to
/// a community, so that a run that is cut short has an answer.
/// </summary>
internal sealed class IterQc : IDisposable
{
    public const string Name = "iterqc";

    /// <summary>The exact search's steps between two checkpoints: about a second of one core.</summary>
    private const long Slice = 1 << 20;

    private readonly SearchRequest request;
    private readonly Model model;
    private readonly IterQcState state;
    private readonly SearchState progress;
    private readonly SearchLog log;
    private readonly OrientedGraph byDepth;
    private readonly Claims unclaimed;
    private readonly Grower grower;
    private readonly CancellationTokenSource stop;
    private readonly long lastStep;
    private Candidate? best;
    private Kernel? kernel;
    private Cores? kernelCores;
    private bool gaveUp;

    // It falls within a round too, as the exact search narrows its own gap.
    private int bound;

    private IterQc(SearchRequest request)
    {
        (this.request, model) = (request, Model.Of(request.Options));
        state = IterQcState.Read(request.Resume ?? []);
        progress = SearchState.Read(state.Run);
        log = new SearchLog(request, progress);
        byDepth = new OrientedGraph(request.Graph, request.Cores, request.Graph.VertexCount, request.Workspace);
        unclaimed = new Claims(byDepth.VertexCount, Fraction.Zero, request.Workspace);
        grower = new Grower(byDepth, request.Options with { Solver = "auto" }, new(unclaimed, request.Workspace));
        bound = progress.Timeline.Count > 0 ? progress.Timeline[^1].UpperBound : CoreBound.Of(request.Cores, model);

        // If further ranks are wanted, half of each limit is kept for them.
        int parts = HasList ? 2 : 1;
        stop = log.StopAfterOneOf(parts);
        lastStep = (request.Options.MaxSteps ?? long.MaxValue) / parts;
    }

    private int BestSize => best?.Size ?? 0;

    private Candidate[] Top => best is null ? [] : [best];

    private bool HasList => request.Options.Top > 1 || state.List.Length > 0;

    /// <summary>The paper's lb: only larger communities are of interest.</summary>
    private int Lower => Math.Max(BestSize, request.Options.MinSize - 1);

    /// <summary>The paper's ub, as the finished rounds left it.</summary>
    private int Upper => state.Iterations is [.., var last] ? last.Size : CoreBound.Of(request.Cores, model);

    private StopReason? Verdict =>
        request.Signal.IsCancellationRequested ? StopReason.Signal
        : bound <= Lower ? StopReason.Proof
        : BestSize >= request.Options.Target ? StopReason.Target
        : progress.Steps >= lastStep ? StopReason.Steps
        : stop.IsCancellationRequested ? StopReason.Time
        : gaveUp ? StopReason.Stall
        : null;

    /// <summary>The iteration finds rank 1. Any further ranks are left to the engine.</summary>
    public static SearchOutcome Run(SearchRequest request)
    {
        using var search = new IterQc(request);
        StopReason reason = search.Iterate();
        SearchOutcome outcome = search.HasList ? search.List(reason) : search.Best(reason);
        return outcome with { Iterations = search.state.Iterations };
    }

    public void Dispose()
    {
        stop.Dispose();
        log.Dispose();
        request.Workspace.Pool.DisposeAll(grower.Claims, unclaimed, byDepth);
        kernelCores?.Dispose();
        kernel?.Dispose();
    }

    /// <summary>What peeling leaves. No set has more than U vertices, so it starts not far above that.</summary>
    private static int[] Peel(Csr graph, Cores cores, Model model, int upper)
    {
        int count = (int)Math.Min(Math.Min(2L * upper, Subgraph.MaxVertices), graph.VertexCount);
        var tail = Subgraph.Induce(graph, cores.Order.Span[^count..].ToArray());
        int[] left = new MatrixPeel(model).Community(tail, [.. Enumerable.Range(0, count)]);
        return [.. left.Select(v => tail.Vertices[v]).Order()];
    }

    /// <summary>The paper's get-k: a set of this size qualifies exactly when it is such a k-plex.</summary>
    private int K(int size) => size - model.MinDegree(size);

    private StopReason Iterate()
    {
        IEnumerable<Candidate> given = request.Hints.Concat(request.FirstRound ?? []);
        Offer([.. progress.Communities, .. given.OrderByDescending(known => known.Size).Take(1)]);
        Offer([new Candidate(Peel(request.Graph, request.Cores, model, Upper), Name)]);
        while (Verdict is null && !state.HandedOn)
        {
            Round(kernel ??= Reduce(), kernelCores ??= CorePeel.Run(kernel.Graph, request.Workspace));
        }

        Checkpoint();
        return Verdict ?? StopReason.Time;
    }

    /// <summary>Keeps the core in which a larger community lies. Every round starts from that same graph.</summary>
    private Kernel Reduce()
    {
        using var stage = request.Clock.Enter(Stage.Reduce);
        state.ReducedFor = state.ReducedFor > 0 ? state.ReducedFor : Lower;
        int first = request.Cores.StartOf(model.MinDegree(state.ReducedFor + 1));
        return new Kernel(request.Graph, [request.Cores.Order.Span[first..].ToArray()], request.Workspace);
    }

    /// <summary>Plex-Search for the next k. If a limit cuts it short, the state says where to go on.</summary>
    private void Round(Kernel reduced, Cores cores)
    {
        int upper = Upper, k = K(upper);
        var plex = Model.Plex(k, connected: false);
        if (state.ToBeat == 0)
        {
            // For γ ≥ 0.5, a community of fewer than 2k − 1 vertices is a plex for a smaller k, so a later round finds
            // it.
            int least = Math.Max(Lower, (2 * k) - 2), known = Math.Max(least, Heuristic(reduced, cores, plex, least));
            int pseudo = (known + upper) / 2;
            state.ToBeat = Math.Max(Lower, K(pseudo) < k ? pseudo : known);
        }

        using var stage = request.Clock.Enter(Stage.Prove);
        using var prover = new Prover(reduced.Graph, cores, plex, request.Workspace);
        if (progress.Proof.Length > 0)
        {
            prover.Restore(progress.Proof);
        }

        log.Count(Stage.Prove, 0);
        while (bound > state.ToBeat && Verdict is null)
        {
            Checkpoint();
            long before = prover.Steps;
            if (prover.Advance(state.ToBeat, Math.Min(Slice, lastStep - progress.Steps), stop.Token) is { } larger)
            {
                state.ToBeat = larger.Size;
                Offer(reduced, larger.Members);
            }

            bound = Math.Min(bound, Math.Max(Math.Max(state.ToBeat, Lower), prover.UpperBound));
            (progress.Proof, gaveUp) = (prover.Save(), prover.Exhausted && bound > state.ToBeat);
            log.Count(Stage.Prove, Math.Max(1, prover.Steps - before));
            log.Note(BestSize, bound);
        }

        if (bound <= Math.Max(state.ToBeat, Lower))
        {
            // If the bound did not fall, the next round would repeat this one. The k-plex is then a quasi-clique, and
            // has been offered.
            gaveUp = bound == upper;
            state.Iterations.Add(new Iteration(k, bound));
            (state.ToBeat, progress.Proof, progress.Round) = (0, [], state.Iterations.Count);
        }
    }

    /// <summary>
    /// Plex-Heu: peels the whole graph, then each vertex's later neighbourhood. Returns the best size.
    /// </summary>
    private int Heuristic(Kernel reduced, Cores cores, Model plex, int least)
    {
        using var stage = request.Clock.Enter(Stage.Seed);
        int[] largest = Peel(reduced.Graph, cores, plex, Upper);
        int toBeat = Math.Max(least, largest.Length);
        if (toBeat < Upper)
        {
            using var graph = new OrientedGraph(reduced.Graph, cores, reduced.Graph.VertexCount, request.Workspace);
            using var filter = new AnchorFilter(graph, cores, plex, request.Workspace, request.Observer, Stash.None);
            filter.Sweep(top: 1, count: 1, toBeat, stop.Token);
            largest = filter.LargestSeed.Length > largest.Length ? graph.VerticesOf(filter.LargestSeed) : largest;
        }

        Offer(reduced, largest);
        return largest.Length;
    }

    private void Offer(Kernel reduced, int[] plex) =>
        Offer([new Candidate(Array.ConvertAll(plex, v => reduced.Vertices[v]), Name)]);

    private void Offer(Candidate[] sets)
    {
        foreach (Candidate set in sets.Where(set => set.Size > BestSize))
        {
            grower.Repair(byDepth.NumbersOf(set.Members));
            Find grown = grower.Grow(set.Solver, effort: null, seed: 0, CancellationToken.None);
            best = grown.Size > Lower ? new Candidate(byDepth.VerticesOf(grown.Members), set.Solver) : best;
        }

        log.Note(BestSize, bound);
    }

    /// <param name="list">Writes the engine's state, once that has taken over.</param>
    private void Checkpoint(Action<Stream>? list = null) => request.Checkpoint?.Invoke(stream =>
    {
        Action<Stream> own = bytes => log.Save(Top, bytes);
        (state.Run, state.List) = (own.ToBytes(), list?.ToBytes() ?? state.List);
        stream.Write(state.ToBytes());
    });

    private SearchOutcome Best(StopReason reason) =>
        log.Outcome(Top, bound, reason, kernel?.Vertices ?? [], kernel?.Graph.EdgeCount ?? 0);

    /// <summary>The engine takes rank 1 as a hint, and the rest of the limits.</summary>
    private SearchOutcome List(StopReason reason)
    {
        if (reason == StopReason.Signal && state.List.Length == 0)
        {
            return Best(reason) with { Searched = 0 };
        }

        state.HandedOn = true;
        long? steps = request.Options.MaxSteps - Math.Min(progress.Steps, lastStep);
        SearchOutcome list = ListEngine.Run(request with
        {
            Options = request.Options with { Solver = "auto", MaxSteps = steps },
            Hints = [.. Top, .. request.Hints],
            ReadyAt = state.List.Length > 0 ? request.ReadyAt : log.ReadyAt,
            Resume = state.List.Length > 0 ? state.List : null,
            Checkpoint = Checkpoint,
        });

        int proved = Math.Min(bound, list.UpperBound);
        return list with
        {
            UpperBound = proved,
            RemainderBound = Math.Min(proved, list.RemainderBound),
            StoppedBy = list.StoppedBy == StopReason.Stall ? reason : list.StoppedBy,
            FoundAfter = list.BestSize > BestSize ? list.FoundAfter : progress.FoundAfter,
            Steps = progress.Steps + list.Steps,
            Timeline =
            [
                .. progress.Timeline,
                .. list.Timeline.Where(point => point.Size > BestSize || point.UpperBound < bound)
                    .Select(point => point with { UpperBound = Math.Min(bound, point.UpperBound) }),
            ],
        };
    }
}
