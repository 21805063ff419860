using System.Numerics;
using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Solvers;
using QCStream.Search.Solvers.Catalog;
using static QCStream.Search.Queries.Every.ListTuning;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// Lists one region's communities down to a size, lazily and greedily: an anchor or a find is looked at when its turn
/// comes, and if it has shrunk meanwhile it waits for a later one. What a worker proposes depends on the region and the
/// accepted claims alone. One instance serves one thread.
/// </summary>
internal sealed partial class RegionWorker : IDisposable
{
    private const int AnchorBatch = 16;
    private const int CoverMask = (1 << 15) - 1;

    private readonly ListContext list;
    private readonly Claims.Draft claims;
    private readonly SeedMaker seeds;
    private readonly Grower grower;
    private readonly AnchorProof proof;
    private readonly Seams seams;

    // All that this turn has met, what is left for a later one, and the proposals. The queue has places in the first.
    private readonly FindList finds, waiting, proposals;
    private readonly PriorityQueue<int, long> queue = new();

    // For the members of waiting finds, the find's size. Vertices that share a slot only postpone a seed wrongly.
    private readonly ushort[] covers = new ushort[CoverMask + 1];
    private Region region = null!;
    private CancellationToken stop;
    private int least, proposed;
    private int[] numbers = [];
    private long maxSteps;

    public RegionWorker(ListContext list, Seams seams)
    {
        var view = new InducedMatrix<RegionRows>(new RegionRows(list.Graph));
        (this.list, this.seams) = (list, seams);
        (finds, waiting, proposals) = (new FindList(list.Names), new FindList(list.Names), new FindList(list.Names));
        claims = new Claims.Draft(list.Claims, list.Workspace);
        seeds = new SeedMaker(list.Graph, list.Model, claims, view);
        ISolver solver = SolverCatalog.Create(list.Options.Solver, list.Options.Parameters);
        grower = new Grower(list.Graph, list.Model, claims, view, solver);
        proof = new AnchorProof(list.Graph, list.OpenSizes, claims, view, list.Workspace);
    }

    private long Steps => grower.Steps + (proof.Ticks / Cost.Step);

    private bool GoesOn => Steps < maxSteps && !stop.IsCancellationRequested;

    /// <summary>Leaves the region's proposals, of <paramref name="least"/> members or more.</summary>
    public void Work(Region region, int least, Phase phase, long maxSteps, CancellationToken stop)
    {
        (this.region, this.least, this.maxSteps, this.stop) = (region, least, maxSteps, stop);
        (grower.Steps, proposed) = (0, 0);
        grower.MayOutgrow = phase != Phase.Band && claims.Overlaps;
        proof.Reset();
        claims.Reset();
        Span<ushort> turns = list.Turns.Slice(region.Start, region.End - region.Start);
        TakeUp();
        for (int size; GoesOn && (size = Math.Max(Latest(turns), NextTurn())) >= least;)
        {
            Serve(size);
            TryAll(turns, size);
        }

        if (phase == Phase.Exact)
        {
            Close();
        }

        region.IsSettled = GoesOn;
        region.Steps = Steps;
        while (queue.TryDequeue(out int place, out _))
        {
            waiting.Add(finds[place]);
        }

        list.Shelves.Put(region.Waiting, waiting);
        list.Shelves.Put(region.Proposals, proposals);
    }

    public void Dispose()
    {
        claims.Dispose();
        proof.Dispose();
    }

    private static int Latest(ReadOnlySpan<ushort> turns)
    {
        ReadOnlySpan<Vector<ushort>> vectors = MemoryMarshal.Cast<ushort, Vector<ushort>>(turns);
        Vector<ushort> lanes = Vector<ushort>.Zero;
        foreach (Vector<ushort> vector in vectors)
        {
            lanes = Vector.Max(lanes, vector);
        }

        int most = 0;
        foreach (ushort turn in turns[(vectors.Length * Vector<ushort>.Count)..])
        {
            most = Math.Max(most, turn);
        }

        for (int lane = 0; lane < Vector<ushort>.Count; lane++)
        {
            most = Math.Max(most, lanes[lane]);
        }

        return most;
    }

    private int NextTurn() => queue.TryPeek(out _, out long key) ? -(int)(key >> 32) : 0;

    /// <summary>
    /// Queues what is due in this band. Hints go first among equals, which keeps a list stable overnight.
    /// </summary>
    private void TakeUp()
    {
        finds.Clear();
        waiting.Clear();
        proposals.Clear();
        while (region.Hints is [.., var hint] && list.Hints.Size(hint) >= least)
        {
            region.Hints.RemoveAt(region.Hints.Count - 1);
            finds.Add(new Find(NumbersOf(list.Hints.Members(hint)), list.Hints.Solver(hint), list.Hints.Size(hint)));
        }

        region.Waiting.CopyTo(finds);
        region.Proposals.CopyTo(finds);
        Array.Clear(covers);
        foreach (int place in finds)
        {
            // What blocked it is settled now, and may have come free if a proposal lost.
            if (finds[place].State == FindState.Blocked)
            {
                finds.SetState(place, region.Proposals.IsEmpty ? FindState.Grown : FindState.Open);
            }

            Wait(place);
        }
    }

    /// <summary>The numbers in the regions of those vertices that are in one. Valid until the next call.</summary>
    private ReadOnlySpan<int> NumbersOf(ReadOnlySpan<int> vertices)
    {
        numbers = numbers.Length >= vertices.Length ? numbers : new int[2 * vertices.Length];
        int count = 0;
        foreach (int vertex in vertices)
        {
            numbers[count] = list.Graph.Regions.Numbers[vertex] - 1;
            count += numbers[count] >= 0 ? 1 : 0;
        }

        return numbers.AsSpan(0, count);
    }

    private void Wait(in Find find) => Wait(finds.Add(find));

    private void Wait(int place)
    {
        Find find = finds[place];
        foreach (int v in find.IsGrown ? find.Members : [])
        {
            covers[v & CoverMask] = (ushort)Math.Max(covers[v & CoverMask], find.Size);
        }

        if (find.Turn >= least)
        {
            queue.Enqueue(place, ((long)-find.Turn << 32) + place);
        }
        else if (find.Turn >= list.Options.MinSize)
        {
            waiting.Add(find);
        }
    }

    /// <summary>
    /// Proposes the finds whose turn it is, and grows the other sets. A find that has lost members is dropped, since
    /// the anchors that led to it have their turn next.
    /// </summary>
    private void Serve(int size)
    {
        while (NextTurn() >= size && GoesOn)
        {
            Find find = finds[queue.Dequeue()];
            if (grower.MayOutgrow && claims.IsLate(find.Members))
            {
                int[] members = Array.ConvertAll(find.Members.ToArray(), v => list.Graph.Regions.Vertices[v]);
                region.Late.Add(new Candidate([.. members.Order()], find.Solver));
            }
            else if (find.IsGrown && claims.Admits(find.Members))
            {
                Propose(find);
            }
            else if (!find.IsGrown && grower.Repair(find.Members) is var kept && kept >= list.Promise.LeastSeed)
            {
                Wait(grower.Grow(find.Solver, kept < find.Size ? Brief : null, NextSeed(), stop));
            }
        }
    }

    private void Propose(Find find)
    {
        if (list.IsAtFirstRanks && proposed < DeepProposals
            && grower.Grow(find.Members, find.Solver, Deep, NextSeed(), stop) is var deeper && deeper.Size > find.Size
            && claims.Admits(deeper.Members))
        {
            find = deeper;
        }

        claims.Propose(find.Members);
        seams.Reserve(region, find);
        proposals.Add(find);
        proposed++;
    }

    /// <summary>Each anchor is tried until its turn falls. Their lists are asked for a batch at a time.</summary>
    private void TryAll(Span<ushort> turns, int size)
    {
        Span<int> batch = stackalloc int[AnchorBatch];
        for (int at = 0, count = batch.Length; count == batch.Length;)
        {
            count = 0;
            for (int skip; count < batch.Length && (skip = turns[at..].IndexOf((ushort)size)) >= 0; at += skip + 1)
            {
                batch[count++] = region.Start + at + skip;
            }

            list.Graph.PrefetchLater(batch[..count]);
            foreach (int anchor in batch[..count])
            {
                while (turns[anchor - region.Start] == size && GoesOn)
                {
                    turns[anchor - region.Start] = (ushort)Try(anchor, size);
                }
            }
        }
    }

    /// <summary>Looks at an anchor whose turn it is, and returns its next turn.</summary>
    private int Try(int anchor, int size)
    {
        if (!claims.IsFree(anchor))
        {
            return 0;
        }

        int count = seeds.Gather(anchor);
        if (list.Promise.Of(count) < size)
        {
            return list.Promise.Of(count);
        }

        int stride = count / MembersPerSample;
        if (stride > 1 && Rng.Derive((ulong)size, anchor) % (uint)stride != 0)
        {
            return size - 1 - (size / BandShare);
        }

        ReadOnlySpan<int> seed = seeds.Peel(list.Promise.LeastSeed);
        grower.Steps += 1 + (count * count / CellsPerStep);
        if (list.Promise.Of(seed.Length) < size)
        {
            return list.Promise.Of(seed.Length);
        }

        if (CoverOf(seed) is > 0 and var cover && cover < size)
        {
            return cover;
        }

        Find find = grower.Grow(seed, Candidate.Seed, Brief, NextSeed(), stop);
        Wait(find);
        Serve(size);
        return Math.Min(find.Size, size);
    }

    /// <summary>The size of the waiting find that holds half of a seed, or 0.</summary>
    private int CoverOf(ReadOnlySpan<int> seed)
    {
        int covered = 0, size = 0;
        foreach (int v in seed)
        {
            int cover = covers[v & CoverMask];
            (covered, size) = cover >= seed.Length ? (covered + 1, Math.Max(size, cover)) : (covered, size);
        }

        return 2 * covered >= seed.Length ? size : 0;
    }

    private ulong NextSeed() => Rng.Derive(Rng.Derive((ulong)list.Options.Seed, region.Index), region.Searches++);
}
