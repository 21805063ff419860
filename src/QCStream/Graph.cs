using System.Diagnostics;
using System.Numerics;
using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Runs;
using QCStream.Runs.Options;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;
using QCStream.Search.Queries.Largest;

namespace QCStream;

/// <summary>
/// A simple undirected graph to search. Direction, self-loops and repeated edges are dropped as it is read.
/// All members are thread-safe; searches on one graph run one after another, each on all its threads.
/// </summary>
public sealed class Graph : IDisposable
{
    private readonly StoredGraph stored;
    private readonly Workspace workspace;
    private readonly CancellationTokenSource disposal = new();
    private readonly SemaphoreSlim turn = new(1);
    private readonly Lock gate = new();
    private readonly long edgeCount;
    private readonly bool capped;
    private Cores? cores;
    private int searches;
    private bool disposed;

    /// <summary>Takes ownership of both.</summary>
    /// <param name="capped">Whether the user set the cap on memory.</param>
    internal Graph(StoredGraph stored, Workspace workspace, bool capped) =>
        (this.stored, this.workspace, this.capped, edgeCount) = (stored, workspace, capped, stored.Csr.EdgeCount);

    /// <summary>The number of vertices.</summary>
    public int VertexCount => Live(stored.Csr.VertexCount);

    /// <summary>The number of edges.</summary>
    public long EdgeCount => Live(edgeCount);

    /// <summary>What was guessed while reading, such as a header line, one sentence each.</summary>
    public IReadOnlyList<string> Notices { get => Live(field); private init; } = [];

    /// <summary>
    /// Reads a file in any supported format, or a folder of part files. A <c>.qcg</c> file is only mapped.
    /// </summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="options">How to read it; by default its content decides.</param>
    /// <param name="limits">The threads and memory for reading and for all searches.</param>
    /// <param name="cancellationToken">Ends the reading with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">The file is missing or malformed, or an option is invalid.</exception>
    public static Graph Open(
        string path, ReadOptions? options = null, ResourceLimits? limits = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ReadOptionText.Validate(options ??= new ReadOptions());
        return Load(
            limits, (workspace, observer) => GraphLoader.Load([path], options, workspace, observer, cancellationToken));
    }

    /// <summary>Builds a graph from edges between integer ids, which need not be consecutive.</summary>
    /// <typeparam name="T">Any integer type whose values fit into a <see cref="long"/>.</typeparam>
    /// <param name="edges">Enumerated once.</param>
    /// <param name="limits">The threads and memory for building and for all searches.</param>
    /// <param name="cancellationToken">Ends the building with an <see cref="OperationCanceledException"/>.</param>
    public static Graph FromEdges<T>(
        IEnumerable<(T, T)> edges, ResourceLimits? limits = null, CancellationToken cancellationToken = default)
        where T : IBinaryInteger<T>
    {
        ArgumentNullException.ThrowIfNull(edges);
        var widened = edges as IEnumerable<(long, long)>
            ?? edges.Select(edge => (long.CreateChecked(edge.Item1), long.CreateChecked(edge.Item2)));
        return Load(limits, (workspace, _) => GraphLoader.FromEdges(widened, workspace, cancellationToken));
    }

    /// <summary>Builds a graph from edges between text ids, which are kept as written.</summary>
    /// <param name="edges">Enumerated once.</param>
    /// <param name="limits">The threads and memory for building and for all searches.</param>
    /// <param name="cancellationToken">Ends the building with an <see cref="OperationCanceledException"/>.</param>
    public static Graph FromEdges(
        IEnumerable<(string, string)> edges, ResourceLimits? limits = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(edges);
        return Load(limits, (workspace, _) => GraphLoader.FromEdges(edges, workspace, cancellationToken));
    }

    /// <summary>Finds the largest communities. The result stays valid after the graph is disposed.</summary>
    /// <param name="options">What to look for; by default the 100 largest 0.9-quasi-cliques.</param>
    /// <param name="progress">Hears when the best size rises or the bound falls, from any thread.</param>
    /// <param name="cancellationToken">Ends the search with the best so far.</param>
    /// <exception cref="InputException">An option is invalid.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled before any community was found.</exception>
    /// <exception cref="ObjectDisposedException">The graph was disposed, before or during the search.</exception>
    public SearchResult Search(
        SearchOptions? options = null, IProgress<SearchProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        var observer = progress is null ? RunObserver.Silent : new ProgressRelay(progress);
        return new SearchResult(
            Search(options ?? new(), observer, new StageClock(), Stash.None, request => request, cancellationToken),
            stored.Ids.AreText);
    }

    /// <summary>Frees the graph's memory and files. A search that is running ends, and frees them as it does.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            if (disposed)
            {
                return;
            }

            // Counts as a search, so that whoever leaves last frees the memory.
            disposed = true;
            searches++;
        }

        disposal.Cancel();
        Leave();
    }

    /// <summary>
    /// The search behind the library and the commands, which complete the request with hints and checkpoints.
    /// </summary>
    internal Findings Search(
        SearchOptions options, RunObserver observer, StageClock clock, Stash stash,
        Func<SearchRequest, SearchRequest> complete, CancellationToken cancel)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            searches++;
        }

        try
        {
            OptionChecks.Validate(options);
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel, disposal.Token);
            turn.Wait(stop.Token);
            long reserved = 0;
            try
            {
                reserved = capped ? OptionChecks.ReserveForList(options, stored.Csr.VertexCount, workspace) : 0;
                return Live(SearchAlone(options, observer, clock, stash, complete, stop.Token));
            }
            finally
            {
                workspace.Release(reserved);
                turn.Release();
            }
        }
        catch (OperationCanceledException)
        {
            Live(cancel).ThrowIfCancellationRequested();
            throw;
        }
        finally
        {
            Leave();
        }
    }

    private static Graph Load(ResourceLimits? limits, Func<Workspace, RunObserver, StoredGraph> load)
    {
        var workspace = (limits ?? new ResourceLimits()).CreateWorkspace();
        try
        {
            var notices = new NoticeList();
            using var stage = new StageClock().Enter(Stage.Ingest);
            return new Graph(load(workspace, notices), workspace, capped: limits?.Memory is not null)
            {
                Notices = [.. notices.Lines],
            };
        }
        catch
        {
            workspace.Dispose();
            throw;
        }
    }

    private Findings SearchAlone(
        SearchOptions options, RunObserver observer, StageClock clock, Stash stash,
        Func<SearchRequest, SearchRequest> complete, CancellationToken stop)
    {
        long readyAt = Stopwatch.GetTimestamp();
        using (clock.Enter(Stage.Peel))
        {
            observer.Progress(Stage.Peel, 0, 0);
            cores ??= Cores.Of(stored.Csr, workspace, stash, stop);
        }

        var outcome = CommunitySearch.Run(complete(new SearchRequest(stored.Csr, cores, options, workspace)
        {
            ReadyAt = readyAt,
            Clock = clock,
            Observer = observer,
            Stash = stash,
            Signal = stop,
        }));
        return outcome is { StoppedBy: StopReason.Signal, Communities.Count: 0 }
            ? throw new OperationCanceledException(stop)
            : new Findings(outcome, CommunityFigures.Measure(stored, outcome.Communities, workspace.Pool), cores);
    }

    private T Live<T>(T value)
    {
        ObjectDisposedException.ThrowIf(Volatile.Read(ref disposed), this);
        return value;
    }

    private void Leave()
    {
        lock (gate)
        {
            if (--searches > 0 || !disposed)
            {
                return;
            }
        }

        cores?.Dispose();
        stored.Dispose();
        workspace.Dispose();
        turn.Dispose();
        disposal.Dispose();
    }

    private sealed class NoticeList : RunObserver
    {
        public System.Collections.Concurrent.ConcurrentQueue<string> Lines { get; } = [];

        public override void Notice(string message) => Lines.Enqueue(message);
    }

    private sealed class ProgressRelay(IProgress<SearchProgress> progress) : RunObserver
    {
        private readonly long start = Stopwatch.GetTimestamp();

        public override void Improved(int size, int upperBound) =>
            progress.Report(new SearchProgress(size, upperBound, Stopwatch.GetElapsedTime(start)));
    }
}
