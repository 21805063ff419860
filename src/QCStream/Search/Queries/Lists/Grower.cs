using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Partitioning;
using QCStream.Search.Peeling;
using QCStream.Search.Solvers;
using QCStream.Search.Solvers.Catalog;
using static QCStream.Search.Queries.Lists.ListTuning;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// Turns a set into a community that the claims admit and no free neighbour extends: it drops what is taken, peels
/// until the rest qualifies, and then adds neighbours and searches the halo in turn. One instance serves one thread.
/// </summary>
internal sealed partial class Grower(OrientedGraph graph, SearchOptions options, Claims.Draft claims)
{
    private readonly Model model = Model.Of(options);
    private readonly HaloSearch<OrientedRows> halo = new(new(graph), Model.Of(options),
        new(new(graph), graph.EndOfCore), SolverCatalog.Create(options.Solver, options.Parameters));

    private readonly MatrixPeel peel = new(Model.Of(options));
    private readonly List<int> members = [];
    private readonly ulong[] critical = new ulong[Subgraph.MaxVertices / 64];

    // The members' inner edges, and how many of them other communities hold.
    private long edges;
    private int shared;

    // Vertices are shared only with communities of at least this size.
    private int leastHolder;

    public Claims.Draft Claims => claims;

    /// <summary>Others on this thread may use it between calls.</summary>
    public InducedMatrix<OrientedRows> View => halo.View;

    public long Steps { get; set; }

    /// <summary>No search goes on once <see cref="Steps"/> has reached this.</summary>
    public long MaxSteps { get; set; } = long.MaxValue;

    /// <summary>Whether a set that outgrows a community it shares with stays whole, though not admitted.</summary>
    public bool MayOutgrow { get; set; }

    private int LinksNeeded => model.LinksToJoin(members.Count, edges);

    /// <summary>Takes up the part of a set that is a community under the claims, and returns its size.</summary>
    public int Repair(ReadOnlySpan<int> start)
    {
        Repair(start, start.Length);
        return members.Count;
    }

    /// <summary>Takes up a community that is listed, or that the claims admit.</summary>
    public void Load(ReadOnlySpan<int> set)
    {
        View.Reset(set[..Math.Min(set.Length, View.Capacity)]);
        TakeView(View.Connect());
    }

    /// <summary>Grows the set that was taken up last. The find is valid until the next call.</summary>
    /// <param name="effort">Of the local search; null to extend only.</param>
    public Find Grow(string name, Effort? effort, ulong seed, CancellationToken stop)
    {
        leastHolder = 0;
        while (members.Count > 0 && members.Count < View.Capacity)
        {
            bool searches = effort is not null && members.Count + 1 >= effort.LeastSize && Steps < MaxSteps
                && !stop.IsCancellationRequested && !(members.Count >= options.Target);
            CountLinks(searches ? effort!.HaloShare : 1);
            if (Extend() || (searches && Search(effort!, Start.Community, seed, ref name, stop)))
            {
                continue;
            }

            if (MayOutgrow || claims.Admits(CollectionsMarshal.AsSpan(members)))
            {
                break;
            }

            // It outgrew a community that it shares with.
            Repair([.. members], leastHolder = Math.Max(leastHolder + 1, members.Count));
        }

        if (members.Count == View.Capacity)
        {
            ExtendBeyondView();
        }

        return new Find(CollectionsMarshal.AsSpan(members), name, members.Count,
            members.Count > 0 && IsBlocked() ? FindState.Blocked : FindState.Grown);
    }

    private void TakeView(int innerEdges)
    {
        members.Clear();
        members.AddRange(View.Vertices);
        (edges, shared) = (innerEdges, 0);
        foreach (int v in View.Vertices)
        {
            shared += claims.IsFree(v) ? 0 : 1;
        }
    }

    private void Repair(ReadOnlySpan<int> start, int size)
    {
        View.KeepFirst(0);
        foreach (int v in start[..Math.Min(start.Length, View.Capacity)])
        {
            if (claims.IsFree(v) || claims.MayShare(v, size))
            {
                View.Add(v);
            }
        }

        TakeView(View.Connect());
        if (!IsWhole())
        {
            Load(OverlapPeel.Run(peel, View.ToSubgraph(), claims.Overlap, v => !claims.IsFree(v)));
        }
    }

    /// <summary>Whether the view surely needs no peel: with half the others as neighbours, all are connected.</summary>
    private bool IsWhole()
    {
        int least = View.Count;
        for (int v = 0; v < View.Count; v++)
        {
            least = Math.Min(least, Bitset.Count(View.Row(v)));
        }

        return least > 0 && 2 * least >= View.Count - 1 && model.Accepts(View.Count, edges, least)
            && shared <= claims.Overlap.Floor(View.Count);
    }

    /// <summary>
    /// Finds the outsiders that have more than this share of the links that a newcomer needs, or all.
    /// </summary>
    private void CountLinks(double share)
    {
        int needed = Math.Clamp(LinksNeeded, 1, members.Count), least = Math.Min(needed, (int)(needed * share) + 1);

        // A wider halo reads no more hubs than a brief search does. Whoever could extend the set is still found.
        int spare = Math.Max(least - 1, (int)(needed * Brief.HaloShare));
        halo.Counter.Enough = needed;
        halo.Counter.Count(CollectionsMarshal.AsSpan(members), least, spare);
        long entries = halo.Counter.Entries;
        Steps += entries * (entries > CachedEntries ? UncachedFactor : 1) / EntriesPerStep;
        View.Reset(CollectionsMarshal.AsSpan(members));
    }

    private bool IsBlocked()
    {
        int needed = LinksNeeded;
        foreach (var (v, links) in halo.Counter.Found)
        {
            if (links >= needed && claims.IsProposed(v))
            {
                return true;
            }
        }

        return false;
    }

    private bool MayJoin(int v) =>
        (claims.IsFree(v) || claims.MayShare(v, Math.Max(leastHolder, members.Count + 1))) && View.NumberOf(v) < 0;

    /// <summary>Adds neighbours that keep the set qualifying. False if there is none.</summary>
    private bool Extend()
    {
        int size = members.Count, needed = LinksNeeded;
        bool mayShare = shared < claims.Overlap.Floor(size + 1);
        ReadOnlySpan<LinkCount> near = halo.Counter.Found;
        for (int index = 0; index < near.Length && size < View.Capacity;)
        {
            for (int room = Math.Min(View.Capacity, size + Page); index < near.Length && View.Count < room; index++)
            {
                var (v, links) = near[index];
                if (links >= needed && (mayShare || claims.IsFree(v)) && MayJoin(v))
                {
                    View.Add(v);
                }
            }

            if (View.Count > size && AddBestLinked())
            {
                return true;
            }

            View.KeepFirst(size);
        }

        AddStrangers(needed <= 0 ? Page : 0);
        return View.Count > size && AddBestLinked();
    }

    /// <summary>Greedy extension within the view, whose first vertices are the members.</summary>
    private bool AddBestLinked()
    {
        View.Connect();
        int before = members.Count;
        Span<ulong> inside = stackalloc ulong[View.Words], wanting = critical.AsSpan(0, View.Words);
        for (int v = 0; v < before; v++)
        {
            Bitset.Add(inside, v);
        }

        while (true)
        {
            // A member without a neighbour to spare must be adjacent to the newcomer.
            int degree = model.MinDegree(members.Count + 1), best = -1, most = LinksNeeded - 1;
            wanting.Clear();
            foreach (int v in new SetBits(degree > 0 ? inside : []))
            {
                wanting[v >> 6] |= (Bitset.CountCommon(View.Row(v), inside) < degree ? 1UL : 0) << v;
            }

            bool mayShare = shared < claims.Overlap.Floor(members.Count + 1);
            for (int v = before, all = Bitset.Count(wanting); v < View.Count; v++)
            {
                int count = Bitset.CountCommon(View.Row(v), inside);
                if (count > most && !Bitset.Contains(inside, v) && Bitset.CountCommon(View.Row(v), wanting) == all
                    && (mayShare || claims.IsFree(View.Vertices[v])))
                {
                    (best, most) = (v, count);
                }
            }

            if (best < 0)
            {
                return members.Count > before;
            }

            Bitset.Add(inside, best);
            members.Add(View.Vertices[best]);
            edges += most;
            shared += claims.IsFree(View.Vertices[best]) ? 0 : 1;
        }
    }

    /// <summary>Adds free vertices to the view whatever their links, for a set that need not be connected.</summary>
    private void AddStrangers(int count)
    {
        // Starting at a member keeps many communities from all walking over the same taken vertices.
        int room = Math.Min(View.Capacity, View.Count + count);
        for (long step = 0; step < graph.VertexCount && View.Count < room; step++)
        {
            int v = (int)((members[^1] + step) % graph.VertexCount);
            if (claims.IsFree(v) && View.NumberOf(v) < 0)
            {
                View.Add(v);
            }
        }
    }

    /// <summary>Greedy extension by free neighbours, without a matrix, for a set that fills the view.</summary>
    private void ExtendBeyondView()
    {
        HashSet<int> inside = [.. members];
        Dictionary<int, int> links = [];
        IEnumerable<int> Neighbours(int v) => [.. graph.Later(v), .. graph.Earlier(v)];
        void Count(int v)
        {
            foreach (int u in Neighbours(v))
            {
                CollectionsMarshal.GetValueRefOrAddDefault(links, u, out _)++;
            }
        }

        members.ForEach(Count);
        for (int before = 0; before < members.Count;)
        {
            before = members.Count;
            foreach (int v in links.Keys.Where(v => claims.IsFree(v) && !inside.Contains(v))
                .OrderByDescending(v => links[v]).ToArray())
            {
                int degree = model.MinDegree(members.Count + 1);
                if (links[v] >= LinksNeeded && !members.Where(u => links[u] < degree).Except(Neighbours(v)).Any())
                {
                    edges += links[v];
                    members.Add(v);
                    inside.Add(v);
                    Count(v);
                }
            }
        }
    }
}
