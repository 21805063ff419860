using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Search.Seeding;

/// <summary>
/// Finds the places worth searching. A sweep probes the later neighbourhood of each anchor, from the highest core
/// down to the last that can beat the floor, peels those that promise a seed, and remembers one number for each: a
/// ceiling on its seed's score.
/// A selection then picks disjoint seeds greedily, peeling again, without the vertices already taken, only
/// those anchors whose ceiling still competes. The floor may fall between calls; the sweep then goes further.
/// </summary>
internal sealed class Seeder : IDisposable
{
    private const int Grain = 128;

    private readonly Cores cores;
    private readonly Model model;
    private readonly Workspace workspace;
    private readonly RunObserver observer;
    private readonly LaterNeighbours later;
    private readonly NeighbourhoodPeel[] peels;
    private readonly PivotProbe[] probes;

    // By depth; 0 where the anchor has not been peeled.
    private readonly NativeArray<ushort> ceilings;
    private readonly SeedSelection selection;
    private readonly Stash stash;
    private int swept, touched;

    public Seeder(
        Csr graph, Cores cores, Model model, int minSize, Workspace workspace, RunObserver observer,
        Stash? stash = null)
    {
        this.stash = stash ?? Stash.None;
        (this.cores, this.model, this.workspace, this.observer) = (cores, model, workspace, observer);
        later = new LaterNeighbours(graph, cores, LeastCore(minSize - 1), workspace);
        ceilings = workspace.Allocate<ushort>(Reach(minSize - 1));
        peels = new NeighbourhoodPeel[workspace.Threads];
        probes = new PivotProbe[workspace.Threads];
        selection = new SeedSelection((int)ceilings.Length, cores.Degeneracy, PeelAll, workspace);
    }

    /// <summary>How many vertices have a core number that can beat this floor.</summary>
    public int Reach(int floor) => cores.SizeOf(LeastCore(floor));

    /// <summary>A few seeds from a sample of the highest cores, at a cost that does not grow with the graph.</summary>
    public List<int[]> Scout(int count)
    {
        const int Depth = 4096, Anchors = 96;
        int end = (int)Math.Min(Depth, ceilings.Length);
        later.BuildTo(end);

        // Quadratic spacing favours the innermost cores; the first vertex peeled from the innermost sees all of it.
        int innermost = Math.Min(end, cores.SizeOf(cores.Degeneracy)) - 1;
        int samples = Math.Clamp((1 << 20) / (1 + (cores.Degeneracy * cores.Degeneracy)), 2, Anchors);
        int[] anchors = end == 0 ? [] : [.. Enumerable.Range(0, samples)
            .Select(index => index * index * end / (samples * samples)).Append(innermost).Distinct()];
        var tally = new SeedTally();
        foreach (int[] seed in PeelAll(anchors, null, 2, null, default).OfType<int[]>())
        {
            tally.Offer(seed);
        }

        return [.. tally.Seeds.Take(count).Select(ToVertices)];
    }

    /// <summary>Up to <paramref name="count"/> disjoint seeds, largest first.</summary>
    /// <param name="top">How many communities are wanted; the seed of that rank raises the floor. 0 keeps it.</param>
    /// <param name="floor">Only communities larger than this matter.</param>
    /// <param name="excluded">Vertices that no seed may have.</param>
    public List<int[]> Find(int count, int top, int floor, IEnumerable<int> excluded, CancellationToken stop)
    {
        SeedTally tally = swept == 0 ? Restore() : new();
        floor = Sweep(tally, count, top, floor, stop);
        int end = Math.Min(swept, Reach(floor));
        var wish = new SeedWish(count, LeastSeed(floor), top == 0 ? int.MaxValue : floor);
        List<int[]> seeds = selection.Run(ceilings, end, DepthsOf([.. excluded]), wish, stop);
        return [.. (stop.IsCancellationRequested ? tally.Seeds.Take(count) : seeds).Select(ToVertices)];
    }

    public void Dispose()
    {
        stash.Withdraw(Pass.Sweep);
        workspace.Pool.DisposeAll(later, ceilings, selection);
    }

    private int LeastCore(int floor) => Math.Max(1, model.HeartDegree(floor + 1));

    /// <summary>
    /// A seed sees a community's heart from one member only, so it may be somewhat smaller than that.
    /// </summary>
    private int LeastSeed(int floor) => Math.Max(2, ((3 * LeastCore(floor)) + 6) / 4);

    private int[] DepthsOf(int[] vertices)
    {
        workspace.Pool.ForRanges(vertices.Length, Grain, (_, from, to) =>
        {
            foreach (ref int v in vertices.AsSpan(from..to))
            {
                v = later.DepthOf(v);
            }
        });
        return vertices;
    }

    private int[] ToVertices(int[] seed) => [.. seed.Select(later.VertexAt).Order()];

    private int Sweep(SeedTally tally, int count, int top, int floor, CancellationToken stop)
    {
        int Raised() => Math.Max(floor, top == 0 ? 0 : tally.SizeAt(top));
        floor = Raised();
        while (swept < Reach(floor) && (swept == 0 || !stop.IsCancellationRequested))
        {
            int end = (int)Math.Min(Reach(floor), (long)swept + Math.Clamp(swept / 2, 256, 1 << 17));
            TouchAhead(end, Reach(floor));
            later.BuildTo(end);
            int least = Math.Max(LeastSeed(floor), tally.SizeAt(count) + 1);
            var shelves = new NativeList<int>?[workspace.Threads];
            try
            {
                var seeds = SweepRange(swept, end, least, shelves, swept == 0 ? default : stop);

                // A community gives a seed for each of its anchors. With the largest first, the others fail at once.
                foreach (var (worker, start, size) in seeds
                    .OrderByDescending(seed => seed.Size).TakeWhile(seed => seed.Size > tally.SizeAt(count)))
                {
                    tally.Offer(shelves[worker]!.Slice(start, size));
                }
            }
            finally
            {
                Array.ForEach(shelves, shelf => shelf?.Dispose());
            }

            floor = Raised();
            observer.Progress(Stage.Seed, swept = end, Math.Max(end, Reach(floor)));
            if (!stop.IsCancellationRequested)
            {
                stash.Put(Pass.Sweep, writer => Save(writer, end, tally));
            }
        }

        return floor;
    }

    private void TouchAhead(int end, int most)
    {
        if (end > touched)
        {
            (int from, touched) = (Math.Max(swept, touched), later.Horizon(end, most));
            workspace.Pool.Touch(
                later.Pages(from, touched), ceilings.Pages(from, touched), selection.Pages(from, touched));
        }
    }

    /// <summary>Notes the ceilings of these anchors, and returns their seeds of the least size, in order.</summary>
    /// <param name="shelves">Get each worker's seeds, which are too many to leave to the collector.</param>
    private IEnumerable<(int Worker, long Start, int Size)> SweepRange(
        int start, int end, int least, NativeList<int>?[] shelves, CancellationToken stop)
    {
        int grain = GrainFor(end - start);
        var seeds = new List<(int, long, int)>?[((end - start) / grain) + 1];
        workspace.Pool.ForRanges(end - start, grain, (worker, from, to) =>
        {
            Span<int> sizes = stackalloc int[to - from];
            for (int index = 0; index < sizes.Length && !stop.IsCancellationRequested; index++)
            {
                sizes[index] = IsSampled(start + from + index) ? 1 : 0;
            }

            (probes[worker] ??= new PivotProbe(later, model)).Estimate(start + from, sizes, least);
            for (int index = 0; index < sizes.Length && !stop.IsCancellationRequested; index++)
            {
                int anchor = start + from + index, score = NeighbourhoodPeel.BestScore(sizes[index]);
                if (sizes[index] >= least && PeelOf(worker).Seed(anchor, [], least, out score) is { } seed)
                {
                    NativeList<int> shelf = shelves[worker] ??= new(workspace);
                    (seeds[from / grain] ??= []).Add((worker, shelf.Count, seed.Length));
                    seed.CopyTo(shelf.Append(seed.Length));
                }

                ceilings[anchor] = (ushort)score;
            }
        });
        return seeds.SelectMany(found => found ?? []);
    }

    private NeighbourhoodPeel PeelOf(int worker) => peels[worker] ??= new NeighbourhoodPeel(later, model);

    private static int GrainFor(int anchors) => Math.Clamp(anchors / 512, 1, Grain);

    private void Save(BinaryWriter writer, int end, SeedTally tally)
    {
        writer.WriteArray<ushort>(ceilings.Slice(0, end));
        int[][] seeds = [.. tally.Seeds];
        writer.Write(seeds.Length);
        Array.ForEach(seeds, seed => writer.WriteArray<int>(seed));
    }

    /// <summary>Continues the sweep of an earlier attempt at this run, if there was one.</summary>
    private SeedTally Restore()
    {
        var tally = new SeedTally();
        using BinaryReader? reader = stash.TryOpen(Pass.Sweep);
        if (reader is not null)
        {
            later.BuildTo(swept = reader.ReadArray(ceilings.Span));
            for (int left = reader.ReadInt32(); left > 0; left--)
            {
                tally.Offer(reader.ReadArray<int>());
            }
        }

        return tally;
    }

    private int[]?[] PeelAll(int[] anchors, NativeArray<ulong>? taken, int least, NativeArray<ushort>? scores,
        CancellationToken stop)
    {
        var seeds = new int[]?[anchors.Length];
        workspace.Pool.ForRanges(anchors.Length, GrainFor(anchors.Length), (worker, from, to) =>
        {
            ReadOnlySpan<ulong> gone = taken is null ? [] : taken.Span;
            for (int index = from; index < to && !stop.IsCancellationRequested; index++)
            {
                int anchor = anchors[index], score = 0;
                if (scores is null || (IsSampled(anchor) && (gone.IsEmpty || !Bitset.Contains(gone, anchor))))
                {
                    seeds[index] = PeelOf(worker).Seed(anchor, gone, least, out score);
                }

                scores?[anchor] = (ushort)score;
            }
        });
        return seeds;
    }

    /// <summary>
    /// A peel costs the square of its neighbourhood, and a large community has many members that can serve as its
    /// anchor, so only a sample of the anchors with long lists is peeled.
    /// </summary>
    private bool IsSampled(int anchor)
    {
        int length = later.Of(anchor).Length, stride = Math.Min(length * length / (96 * 96), length / 8);
        return stride <= 1 || Rng.Derive(0, anchor) % (uint)stride == 0;
    }
}
