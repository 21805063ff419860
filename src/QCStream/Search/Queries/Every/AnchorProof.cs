using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Proofs;
using static QCStream.Search.Queries.Every.ListTuning;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// Finds a community with a given anchor that could still be listed, or proves that there is none. Claims only grow,
/// so such a proof holds for good. A set's anchor is the first peeled of its members that were free when the pass
/// began; where communities may overlap, it may have been taken since. One instance serves one thread.
/// </summary>
internal sealed class AnchorProof(
    RegionGraph graph, OpenSizes sizes, Claims.Draft claims, View view, Workspace workspace) : IDisposable
{
    private readonly ExactSearch search = new(sizes.Model, workspace);
    private readonly Tally tally = new(graph);
    private readonly ulong[] set = new ulong[Subgraph.WordsFor(MostNear)];
    private int[] near = new int[MostNear];
    private int anchor, anchorDepth, nearFailures, farFailures;
    private bool shares;

    public long Ticks { get; private set; }

    /// <summary>Whether so many searches had no answer that the region is not worth more.</summary>
    public bool HasGivenUp => nearFailures >= NearFailures;

    /// <summary>Whether the last answer rests on a proposal, which may yet lose its vertices.</summary>
    public bool IsTentative { get; private set; }

    /// <summary>Takes up a region.</summary>
    public void Reset() => (Ticks, nearFailures, farFailures) = (0, 0, 0);

    /// <summary>
    /// True if there is none. Otherwise <paramref name="found"/> is one, or empty if that is unknown.
    /// </summary>
    /// <param name="shares">False to look among the free vertices only.</param>
    public bool Refutes(int anchor, bool shares, out int[] found, CancellationToken stop)
    {
        (this.anchor, anchorDepth, found, IsTentative) = (anchor, graph.Regions.Depths[anchor], [], false);
        this.shares = shares;
        if (!shares && !IsFree(anchor))
        {
            return true;
        }

        ReadOnlySpan<int> neighbours = Neighbours(out int free);
        int high = sizes.LargestWith(neighbours.Length, free), compact = Math.Min(high, sizes.LargestCompact);
        bool near = true, far = compact == high;
        if (compact >= sizes.Least && sizes.LimitsUpTo(compact) is var limits && neighbours.Length >= limits.Degree)
        {
            near = GatherNear(neighbours, limits, sizes.FreeApartUpTo(compact))
                & Solve(sizes.Least, compact, NearTicks, ref found, stop);
            nearFailures += near || found.Length > 0 ? 0 : 1;
        }

        if (!far && found.Length == 0 && farFailures < FarFailures)
        {
            far = GatherFar() & Solve(Math.Max(sizes.Least, compact + 1), high, FarTicks, ref found, stop);
            farFailures += far || found.Length > 0 ? 0 : 1;
        }

        return near && far;
    }

    public void Dispose() => search.Dispose();

    private bool IsFree(int v)
    {
        IsTentative |= claims.IsProposed(v);
        return claims.IsFree(v);
    }

    private bool Admits(int v) => claims.IsAnchor(v)
        ? graph.Regions.Depths[v] < anchorDepth && (shares || IsFree(v))
        : shares;

    /// <summary>The neighbours that a community with this anchor may hold, and how many of them may be free.</summary>
    private ReadOnlySpan<int> Neighbours(out int free)
    {
        ReadOnlySpan<int> later = graph.Later(anchor), earlier = shares ? graph.Earlier(anchor) : [];
        near = near.Length > later.Length + earlier.Length ? near : new int[2 * (later.Length + earlier.Length)];
        int count = free = claims.CopyAnchors(later, are: true, near);
        if (shares)
        {
            count += claims.CopyAnchors(later, are: false, near.AsSpan(count));
            count += claims.CopyAnchors(earlier, are: false, near.AsSpan(count));
        }

        return near.AsSpan(0, count);
    }

    /// <summary>
    /// For compact sets: the anchor, the core of its neighbours, and the others that have enough neighbours in that
    /// core. False if some did not fit into the view.
    /// </summary>
    private bool GatherNear(ReadOnlySpan<int> neighbours, in Shape.Limits limits, int freeApart)
    {
        bool fits = neighbours.Length < MostNear;
        view.Reset(neighbours[..Math.Min(neighbours.Length, MostNear - 1)]);
        Span<int> core = near.AsSpan(0, KeepCore(limits));
        view.Reset([anchor]);
        if (core.Length < limits.Degree)
        {
            return fits;
        }

        foreach (int v in core)
        {
            view.Add(v);
        }

        // The shared neighbours are mostly hubs, so their lists stay unread if the free ones must lead to all members.
        // Each other unread list lets in vertices with one link fewer, which cost far more than their entries.
        int links = freeApart > 0 ? freeApart : limits.Apart;
        tally.Count(freeApart > 0 ? core[..claims.CopyAnchors(core, are: true, core)] : core, links, (links - 1) / 2);
        foreach (var (v, count) in tally.Found)
        {
            // One that is shared itself leaves room for one shared neighbour fewer.
            if (Admits(v) && view.NumberOf(v) < 0 && (freeApart <= 0 || count > links || claims.IsAnchor(v)))
            {
                if (view.Count == MostNear)
                {
                    return false;
                }

                view.Add(v);
            }
        }

        return fits;
    }

    /// <summary>
    /// Leaves in <see cref="near"/> those of the view that keep enough neighbours in it, and counts them.
    /// </summary>
    private int KeepCore(in Shape.Limits limits)
    {
        if (2L * view.Connect() < (long)limits.Degree * limits.Adjacent)
        {
            return 0;
        }

        Span<ulong> alive = set.AsSpan(0, view.Words);
        alive.Fill(ulong.MaxValue);
        alive[^1] >>= -view.Count & 63;
        int count = view.Count;
        for (int before = 0; count != before;)
        {
            (before, count) = (count, 0);
            foreach (int v in new SetBits(alive))
            {
                if (Bitset.CountCommon(view.Row(v), alive) < limits.Adjacent)
                {
                    Bitset.Remove(alive, v);
                }
                else
                {
                    near[count++] = view.Vertices[v];
                }
            }
        }

        return count;
    }

    /// <summary>For other sets: all that the anchor reaches, or anything at all. False if some did not fit.</summary>
    private bool GatherFar()
    {
        view.Reset([anchor]);
        for (int next = 0; next < view.Count; next++)
        {
            if (!Offer(graph.Later(view.Vertices[next])) || !Offer(graph.Earlier(view.Vertices[next])))
            {
                return false;
            }
        }

        // Strangers are taken from just before the anchor: they were peeled later, and seldom another region's concern.
        for (int u = anchor - 1; !sizes.Model.Connected && u >= Math.Max(0, anchor - MostNear); u--)
        {
            if (!Offer([u]))
            {
                return false;
            }
        }

        return sizes.Model.Connected || (graph.Regions.Count == 1 && !shares && anchor <= MostNear);
    }

    private bool Offer(ReadOnlySpan<int> vertices)
    {
        foreach (int v in vertices)
        {
            if (Admits(v) && view.NumberOf(v) < 0)
            {
                if (view.Count == Math.Min(MostNear, MostFar + sizes.Least))
                {
                    return false;
                }

                view.Add(v);
            }
        }

        return true;
    }

    /// <summary>True if the view holds no community of these sizes with the anchor.</summary>
    private bool Solve(int low, int high, long ticks, ref int[] found, CancellationToken stop)
    {
        if (view.Count < low)
        {
            return true;
        }

        Ticks += VertexTicks * view.Count;
        view.Connect();
        Span<ulong> claimed = set.AsSpan(0, view.Words);
        claimed.Clear();
        for (int v = 0; v < view.Count; v++)
        {
            claimed[v >> 6] |= (IsFree(view.Vertices[v]) ? 0 : 1UL) << v;
        }

        ExactSearch.Answer answer = search.Solve(new ExactSearch.Question
        {
            Rows = view.Rows,
            Words = view.Words,
            Count = view.Count,
            Pinned = 1,
            Low = low,
            High = high,
            Claimed = claimed.ContainsAnyExcept(0UL) ? claimed : [],
            Overlap = shares ? claims.Overlap : Fraction.Zero,
        }, ticks, stop);
        Ticks += answer.Ticks;
        found = answer.Members.ToArray();
        foreach (ref int v in found.AsSpan())
        {
            v = view.Vertices[v];
        }

        return answer.UpperBound < low;
    }
}
