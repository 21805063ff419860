using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Merging;
using QCStream.Search.Partitioning;
using QCStream.Search.Peeling;
using QCStream.Search.Solvers;
using static QCStream.Search.Queries.Every.ListTuning;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// Turns a set into a community that the claims admit and no free neighbour extends: it drops what is taken, peels
/// until the rest qualifies, and then adds neighbours and searches the halo in turn. One instance serves one thread.
/// </summary>
internal sealed class Grower(
    RegionGraph graph, Model model, Claims.Draft claims, InducedMatrix<RegionRows> view, ISolver solver)
{
    private readonly MatrixPeel peel = new(model);
    private readonly LinkCounter<RegionRows> counter = new(new RegionRows(graph));
    private readonly List<int> members = [];
    private readonly ulong[] critical = new ulong[Subgraph.MaxVertices / 64];

    // The members' inner edges, and how many of them other communities hold.
    private long edges;
    private int shared;

    // Vertices are shared only with communities of at least this size.
    private int bar;

    public long Steps { get; set; }

    /// <summary>Whether a set that outgrows a community it shares with stays whole, though not admitted.</summary>
    public bool MayOutgrow { get; set; }

    /// <summary>What one more member must bring.</summary>
    private int LinksNeeded =>
        (int)Math.Max(Math.Max(1, model.MinDegree(members.Count + 1)), model.MinEdges(members.Count + 1) - edges);

    /// <summary>Takes up the part of a set that is a community under the claims, and returns its size.</summary>
    public int Repair(ReadOnlySpan<int> start)
    {
        Repair(start, start.Length);
        return members.Count;
    }

    /// <param name="start">A qualifying, connected set that the claims admit.</param>
    public Find Grow(ReadOnlySpan<int> start, string name, Effort? effort, ulong seed, CancellationToken stop)
    {
        Load(start);
        return Grow(name, effort, seed, stop);
    }

    /// <summary>Grows the set that was taken up last. The find is valid until the next call.</summary>
    /// <param name="effort">Of the local search; null to extend only.</param>
    public Find Grow(string name, Effort? effort, ulong seed, CancellationToken stop)
    {
        bar = 0;
        while (members.Count > 0)
        {
            bool searches = effort is not null && members.Count + 1 >= LeastSearched;
            CountLinks(searches ? effort!.HaloShare : 1);
            if (Extend() || (searches && Search(effort!, seed, ref name, stop)))
            {
                continue;
            }

            if (MayOutgrow || claims.Admits(CollectionsMarshal.AsSpan(members)))
            {
                break;
            }

            // It outgrew a community that it shares with.
            Repair([.. members], bar = Math.Max(bar + 1, members.Count));
        }

        return new Find(CollectionsMarshal.AsSpan(members), name, members.Count,
            members.Count > 0 && IsBlocked() ? FindState.Blocked : FindState.Grown);
    }

    private void Load(ReadOnlySpan<int> set)
    {
        view.Reset(set);
        TakeView(view.Connect());
    }

    private void TakeView(int innerEdges)
    {
        members.Clear();
        members.AddRange(view.Vertices);
        (edges, shared) = (innerEdges, 0);
        foreach (int v in view.Vertices)
        {
            shared += claims.IsFree(v) ? 0 : 1;
        }
    }

    private void Repair(ReadOnlySpan<int> start, int size)
    {
        view.KeepFirst(0);
        foreach (int v in start[..Math.Min(start.Length, view.Capacity)])
        {
            if (claims.IsFree(v) || claims.MayShare(v, size))
            {
                view.Add(v);
            }
        }

        TakeView(view.Connect());
        if (!IsWhole())
        {
            Load(OverlapPeel.Run(peel, view.ToSubgraph(), claims.Overlap, v => !claims.IsFree(v)));
        }
    }

    /// <summary>Whether the view surely needs no peel: with half the others as neighbours, all are connected.</summary>
    private bool IsWhole()
    {
        int least = view.Count;
        for (int v = 0; v < view.Count; v++)
        {
            least = Math.Min(least, Bitset.Count(view.Row(v)));
        }

        return least > 0 && 2 * least >= view.Count - 1 && model.Accepts(view.Count, edges, least)
            && shared <= claims.Overlap.Floor(view.Count);
    }

    /// <summary>
    /// Finds the outsiders that have more than this share of the links that a newcomer needs, or all.
    /// </summary>
    private void CountLinks(double share)
    {
        int needed = LinksNeeded, least = Math.Min(needed, (int)(needed * share) + 1);
        counter.Count(CollectionsMarshal.AsSpan(members), least, least - 1);
        view.Reset(CollectionsMarshal.AsSpan(members));
    }

    private bool IsBlocked()
    {
        int needed = LinksNeeded;
        foreach (var (v, links) in counter.Found)
        {
            if (links >= needed && claims.IsProposed(v))
            {
                return true;
            }
        }

        return false;
    }

    private bool MayJoin(int v) =>
        (claims.IsFree(v) || claims.MayShare(v, Math.Max(bar, members.Count + 1))) && view.NumberOf(v) < 0;

    /// <summary>Adds neighbours that keep the set qualifying. False if there is none.</summary>
    private bool Extend()
    {
        int size = members.Count, needed = LinksNeeded;
        bool mayShare = shared < claims.Overlap.Floor(size + 1);
        ReadOnlySpan<LinkCount> near = counter.Found;
        for (int index = 0; index < near.Length && size < view.Capacity;)
        {
            for (int room = Math.Min(view.Capacity, size + Page); index < near.Length && view.Count < room; index++)
            {
                var (v, links) = near[index];
                if (links >= needed && (mayShare || claims.IsFree(v)) && MayJoin(v))
                {
                    view.Add(v);
                }
            }

            if (view.Count > size && AddBestLinked())
            {
                return true;
            }

            view.KeepFirst(size);
        }

        return false;
    }

    /// <summary>Greedy extension within the view, whose first vertices are the members.</summary>
    private bool AddBestLinked()
    {
        view.Connect();
        int before = members.Count;
        Span<ulong> inside = stackalloc ulong[view.Words], wanting = critical.AsSpan(0, view.Words);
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
                wanting[v >> 6] |= (Bitset.CountCommon(view.Row(v), inside) < degree ? 1UL : 0) << v;
            }

            bool mayShare = shared < claims.Overlap.Floor(members.Count + 1);
            for (int v = before, all = Bitset.Count(wanting); v < view.Count; v++)
            {
                int count = Bitset.CountCommon(view.Row(v), inside);
                if (count > most && !Bitset.Contains(inside, v) && Bitset.CountCommon(view.Row(v), wanting) == all
                    && (mayShare || claims.IsFree(view.Vertices[v])))
                {
                    (best, most) = (v, count);
                }
            }

            if (best < 0)
            {
                return members.Count > before;
            }

            Bitset.Add(inside, best);
            members.Add(view.Vertices[best]);
            edges += most;
            shared += claims.IsFree(view.Vertices[best]) ? 0 : 1;
        }
    }

    /// <summary>
    /// Runs the solver on the members and their best-linked outsiders. False if it finds nothing larger.
    /// </summary>
    private bool Search(Effort effort, ulong seed, ref string name, CancellationToken stop)
    {
        int size = members.Count;
        AddHalo(Math.Min(view.Capacity - size, effort.ReachPerMember * size));

        // One outsider alone would have been an extension.
        if (view.Count < size + 2)
        {
            return false;
        }

        view.Connect();
        Subgraph matrix = view.ToSubgraph();
        SolverResult found = solver.Search(new SearchTask(matrix, model, seed + (ulong)size)
        {
            Start = [.. Enumerable.Range(0, size)],
            Patience = effort.Patience(size),
            Stop = stop,
        });
        Steps += found.Steps;
        if (found.Members.Length <= size)
        {
            return false;
        }

        name = found.Solver;
        Load(Array.ConvertAll(found.Members, v => matrix.Vertices[v]));
        return true;
    }

    /// <summary>
    /// Adds the best-linked outsiders to the view, with no more shared ones than a larger set may hold.
    /// </summary>
    private void AddHalo(int room)
    {
        int size = members.Count;
        ReadOnlySpan<int> sorted = counter.MostLinkedFirst();
        long quota = claims.Overlap.Floor(size + 1) - shared;
        for (int next = 0; next < sorted.Length && view.Count < size + room; next++)
        {
            if (MayJoin(sorted[next]) && (claims.IsFree(sorted[next]) || quota-- > 0))
            {
                view.Add(sorted[next]);
            }
        }
    }
}
