using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Peeling;

namespace QCStream.Search.Seeding;

/// <summary>
/// Reduces a graph to the anchors that matter for a short list. A sweep probes the later neighbours of each anchor,
/// from the highest core down to the last that can beat the floor, peels those that may hold a seed, and keeps one
/// number for each: a ceiling on its seed's size. The seeds that it meets raise the floor.
/// </summary>
internal sealed class AnchorFilter : IDisposable
{
    private const int Grain = 128;

    /// <summary>The floor can rise only between batches, so they start small and grow with the depth.</summary>
    private const int LeastBatch = 256, MostBatch = 1 << 17;

    /// <summary>
    /// A sample is so many anchors among so many depths, and fewer if their matrices exceed the cells.
    /// </summary>
    private const int SampleAnchors = 96, SampleDepth = 4096, SampleCells = 1 << 20;

    /// <summary>Anchors with longer lists are sampled, but so that a community keeps some of them.</summary>
    private const int LongList = 96, AnchorsPerCommunity = 8;

    /// <summary>
    /// In a heavy core all seeds hold the same hubs, so they raise no floor and rule out no anchor. Other graphs take
    /// up to 15 entries of lists for each edge, and have a floor after 6. A small graph is cheap to sweep in any case.
    /// </summary>
    private const int EntriesPerEdge = 32, EntriesForFloor = 8, LeastEntries = 1 << 25;

    private readonly OrientedGraph graph;
    private readonly Cores cores;
    private readonly Model model;
    private readonly Workspace workspace;
    private readonly RunObserver observer;
    private readonly Stash stash;
    private readonly SeedMaker<OrientedRows>[] makers;
    private readonly PivotProbe[] probes;
    private readonly DisjointSeeds seeds = new();
    private readonly NativeArray<ushort> ceilings;
    private int swept;

    // Of all the lists that the sweep has read.
    private long entries;

    /// <param name="graph">Numbered by depth.</param>
    public AnchorFilter(
        OrientedGraph graph, Cores cores, Model model, Workspace workspace, RunObserver observer, Stash stash)
    {
        (this.graph, this.cores, this.model) = (graph, cores, model);
        (this.workspace, this.observer, this.stash) = (workspace, observer, stash);
        ceilings = workspace.Allocate<ushort>(graph.VertexCount);
        (makers, probes) = (new SeedMaker<OrientedRows>[workspace.Threads], new PivotProbe[workspace.Threads]);
    }

    /// <summary>The largest seed that the sweep has met, as depths; empty if none.</summary>
    public int[] LargestSeed => seeds.LargestFirst.FirstOrDefault([]);

    /// <summary>No seed of this anchor is expected to be larger.</summary>
    public int CeilingOf(int anchor) => anchor < swept ? ceilings[anchor] : graph.Later(anchor).Length + 1;

    /// <summary>A few anchors of the highest cores, ascending, at a cost that does not grow with the graph.</summary>
    public int[] Sample()
    {
        int end = Math.Min(SampleDepth, graph.VertexCount);
        graph.BuildLaterTo(end);

        // Quadratic spacing favours the innermost cores; the first vertex peeled from the innermost sees all of it.
        int innermost = Math.Min(end, cores.SizeOf(cores.Degeneracy)) - 1;
        int count = (int)Math.Clamp(SampleCells / (1 + ((long)cores.Degeneracy * cores.Degeneracy)), 2, SampleAnchors);
        return end == 0 ? [] : [.. Enumerable.Range(0, count)
            .Select(index => index * index * end / (count * count)).Append(innermost).Distinct().Order()];
    }

    /// <summary>The anchors of the largest disjoint seeds, and the next best ones, ascending.</summary>
    /// <param name="top">How many communities are wanted; the seed of that rank raises the floor.</param>
    /// <param name="count">How many disjoint seeds are wanted.</param>
    /// <param name="extra">How many further anchors.</param>
    /// <param name="floor">Only communities larger than this matter.</param>
    /// <param name="edges">Of the graph, to give up where taking all anchors would be cheaper.</param>
    /// <returns>Null if it gave up.</returns>
    public int[]? Best(int top, int count, int extra, int floor, CancellationToken stop, long? edges = null)
    {
        bool IsFutile() => entries - LeastEntries > edges * (seeds.SizeAt(top) == 0 ? EntriesForFloor : EntriesPerEdge);
        floor = Sweep(top, count, floor, stop, IsFutile);
        if (swept < Reach(floor) && !stop.IsCancellationRequested)
        {
            return null;
        }

        ReadOnlySpan<ushort> known = ceilings.Slice(0, Math.Min(swept, Reach(floor - 1)));
        var counts = new int[SeedMaker.MostVertices + 2];
        foreach (ushort ceiling in known)
        {
            counts[ceiling]++;
        }

        // Ties can be millions, so the last ceiling that is taken is cut by depth.
        int least = Math.Max(LeastSeed(floor), seeds.SizeAt(count));
        for (least = Math.Min(least, counts.Length - 1); least > LeastSeed(floor) && counts[least] < extra; least--)
        {
            extra -= counts[least];
        }

        List<int> anchors = [];
        for (int anchor = 0; anchor < known.Length; anchor++)
        {
            if (known[anchor] > least || (known[anchor] == least && extra-- > 0))
            {
                anchors.Add(anchor);
            }
        }

        // A seed's deepest member is its anchor.
        return [.. anchors.Union(seeds.LargestFirst.Take(count).Select(seed => seed.Max())).Order()];
    }

    /// <summary>Goes on from where the last call ended, and returns the floor that the seeds give.</summary>
    public int Sweep(int top, int count, int floor, CancellationToken stop, Func<bool>? givesUp = null)
    {
        if (swept == 0)
        {
            Restore();
        }

        int Raised() => Math.Max(floor, seeds.SizeAt(top));
        for (floor = Raised(); swept < Reach(floor) && (swept == 0 || !stop.IsCancellationRequested); floor = Raised())
        {
            if (givesUp?.Invoke() == true)
            {
                break;
            }

            int end = (int)Math.Min(Reach(floor), (long)swept + Math.Clamp(swept / 2, LeastBatch, MostBatch));
            graph.BuildLaterTo(end);
            SweepTo(end, count, Math.Max(LeastSeed(floor), seeds.SizeAt(count) + 1), swept == 0 ? default : stop);
            observer.Progress(Stage.Seed, swept = end, Math.Max(end, Reach(Raised())));
            if (!stop.IsCancellationRequested)
            {
                int[][] held = [.. seeds.LargestFirst];
                stash.Put(Pass.Ceilings, writer => Save(writer, end, held));
            }
        }

        return floor;
    }

    public void Dispose()
    {
        stash.Withdraw(Pass.Ceilings);
        ceilings.Dispose();
    }

    private int LeastCore(int floor) => Math.Max(1, model.MinDegeneracy(floor + 1));

    /// <summary>How many vertices have a core number that can beat this floor.</summary>
    private int Reach(int floor) => Math.Min(graph.VertexCount, cores.SizeOf(LeastCore(Math.Max(1, floor))));

    /// <summary>A seed sees a community's densest core from one member only, so it may be smaller than that.</summary>
    private int LeastSeed(int floor) => Math.Max(2, ((3 * LeastCore(floor)) + 6) / 4);

    /// <summary>Notes the ceilings of the next anchors, and keeps their seeds of the least size.</summary>
    private void SweepTo(int end, int count, int least, CancellationToken stop)
    {
        int start = swept, grain = Math.Clamp((end - start) / 512, 1, Grain);
        var found = new List<(int Worker, long Start, int Size)>?[((end - start) / grain) + 1];

        // The seeds are too many to leave to the collector.
        var members = new NativeList<int>?[workspace.Threads];
        try
        {
            workspace.Pool.ForRanges(end - start, grain, (worker, from, to) =>
            {
                Span<int> sizes = stackalloc int[to - from];
                for (int index = 0; index < sizes.Length && !stop.IsCancellationRequested; index++)
                {
                    sizes[index] = IsSampled(start + from + index) ? 1 : 0;
                }

                PivotProbe probe = probes[worker] ??= new(graph, model, cores.Degeneracy);
                probe.Estimate(start + from, sizes, least);
                var maker = makers[worker] ??= new(new(graph), model, new(new(graph), SeedMaker.MostVertices));
                for (int index = 0; index < sizes.Length && !stop.IsCancellationRequested; index++)
                {
                    int anchor = start + from + index;
                    sizes[index] = sizes[index] < least ? sizes[index] : probe.LargestByEdges(anchor, least);
                    bool peels = sizes[index] >= least && maker.Gather(anchor, []) >= least;
                    probe.Entries += peels ? maker.Entries : 0;
                    if (peels && maker.Peel(least, out sizes[index]) is { IsEmpty: false } seed)
                    {
                        NativeList<int> own = members[worker] ??= new(workspace);
                        (found[from / grain] ??= []).Add((worker, own.Count, seed.Length));
                        seed.CopyTo(own.Append(seed.Length));
                    }

                    ceilings[anchor] = (ushort)Math.Min(sizes[index], SeedMaker.MostVertices);
                }
            });

            foreach (PivotProbe probe in probes.Where(probe => probe is not null))
            {
                (entries, probe.Entries) = (entries + probe.Entries, 0);
            }

            // A community gives a seed for each of its anchors. With the largest first, the others fail at once.
            foreach (var (worker, first, size) in found.SelectMany(some => some ?? [])
                .OrderByDescending(seed => seed.Size).TakeWhile(seed => seed.Size > seeds.SizeAt(count)))
            {
                seeds.Offer(members[worker]!.Slice(first, size));
            }
        }
        finally
        {
            Array.ForEach(members, own => own?.Dispose());
        }
    }

    private void Save(BinaryWriter writer, int end, int[][] held)
    {
        writer.WriteArray<ushort>(ceilings.Slice(0, end));
        writer.Write(held.Length);
        Array.ForEach(held, seed => writer.WriteArray<int>(seed));
    }

    /// <summary>Continues the sweep of an earlier attempt at this run, if there was one.</summary>
    private void Restore()
    {
        using BinaryReader? reader = stash.TryOpen(Pass.Ceilings);
        if (reader is not null)
        {
            graph.BuildLaterTo(swept = reader.ReadArray(ceilings.Span));
            for (int left = reader.ReadInt32(); left > 0; left--)
            {
                seeds.Offer(reader.ReadArray<int>());
            }
        }
    }

    /// <summary>A peel costs the square of its list, and a large community has many members to anchor it.</summary>
    private bool IsSampled(int anchor)
    {
        long length = graph.Later(anchor).Length;
        long stride = Math.Min(length * length / (LongList * LongList), length / AnchorsPerCommunity);
        return stride <= 1 || Rng.Derive(0, anchor) % (ulong)stride == 0;
    }
}
