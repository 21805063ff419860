using QCStream.Models;
using QCStream.Runs.Checkpoints;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Peeling;
using QCStream.Search.Seeding;

namespace QCStream.Tests.Runs;

public sealed class FileStashTests : IDisposable
{
    private static readonly TestGraph Network = PlantedGraphs.Skewed(8000, 120_000, 1, 1, [22, 20, 18]);

    private readonly TempFolder folder = new();
    private readonly Workspace workspace = new(threads: 2);

    public void Dispose()
    {
        workspace.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void A_stored_peel_comes_back_whole_to_the_same_run_alone()
    {
        FileStash first = Open("run");
        using Cores peeled = Cores.Of(Network.Csr, workspace, first, default);
        first.Flush(now: true);

        // A peel throws at once on a cancelled token.
        Cores Read(FileStash stash) => Cores.Of(Network.Csr, workspace, stash, new CancellationToken(true));
        using Cores read = Read(Open("run"));

        Assert.Equal(Contents(peeled), Contents(read));
        Assert.Throws<OperationCanceledException>(() => Read(Open("another run")));
        Assert.Throws<OperationCanceledException>(() => Read(Open("run", resumes: false)));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(int.MaxValue)]
    public void A_sweep_cut_after_any_batch_continues_there_and_gives_the_same_anchors(int batches)
    {
        using Cores cores = CorePeel.Run(Network.Csr, workspace);
        (int[] Anchors, List<long> Ends) Find(FileStash stash, int stopAfter)
        {
            using var log = new BatchLog(stopAfter);
            using var byDepth = new OrientedGraph(Network.Csr, cores, Network.Count, workspace);
            using var filter = new AnchorFilter(byDepth, cores, Model.Edge(0.9m), workspace, log, stash);
            int[] anchors = filter.Best(top: 8, count: 12, extra: 50, floor: 2, log.Stop.Token);
            stash.Flush(now: true);
            return (anchors, log.Ends);
        }

        var whole = Find(Open("run"), int.MaxValue);
        Find(Open("run", resumes: false), batches);
        var resumed = Find(Open("run"), int.MaxValue);

        Assert.True(whole.Ends.Count > 5);
        Assert.Equal(whole.Ends.Skip(batches - 1), resumed.Ends);
        Assert.Equal(whole.Anchors, resumed.Anchors);
    }

    private static int[] Contents(Cores cores) =>
    [
        .. cores.Core.Span, .. cores.Order.Span, .. cores.Position.Span,
        .. Enumerable.Range(0, cores.Degeneracy + 2).Select(cores.StartOf),
    ];

    private FileStash Open(string run, bool resumes = true) =>
        new(folder.Root, run, resumes, RunObserver.Silent, stored: () => { });

    private sealed class BatchLog(int stopAfter) : RunObserver, IDisposable
    {
        public List<long> Ends { get; } = [];

        public CancellationTokenSource Stop { get; } = new();

        public override void Progress(Stage stage, long done, long total)
        {
            Ends.Add(done);
            if (Ends.Count == stopAfter)
            {
                Stop.Cancel();
            }
        }

        public void Dispose() => Stop.Dispose();
    }
}
