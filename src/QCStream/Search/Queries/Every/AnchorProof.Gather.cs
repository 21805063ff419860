using QCStream.Graphs;
using QCStream.Search.Proofs.Basics;
using static QCStream.Search.Queries.Every.ListTuning;

namespace QCStream.Search.Queries.Every;

/// <summary>Which vertices the search around an anchor sees.</summary>
internal sealed partial class AnchorProof
{
    private const int Never = int.MaxValue;

    private bool Admits(int v) => claims.IsAnchor(v)
        ? graph.Regions.Depths[v] < anchorDepth && (shares || IsFree(v))
        : shares;

    /// <summary>The neighbours that a community with this anchor may hold, and how many of them may be free.</summary>
    private ReadOnlySpan<int> Neighbours(out int free)
    {
        ReadOnlySpan<int> later = graph.Later(anchor), earlier = shares || !isFirst ? graph.Earlier(anchor) : [];
        near = near.Length > later.Length + earlier.Length ? near : new int[2 * (later.Length + earlier.Length)];
        int count = claims.CopyAnchors(later, are: true, near);
        free = count += isFirst ? 0 : claims.CopyAnchors(earlier, are: true, near.AsSpan(count));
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
    private bool GatherNear(ReadOnlySpan<int> neighbours, in Shape.Limits limits, int high, CancellationToken stop)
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

        if (limits.Misses == 1)
        {
            return fits;
        }

        // The shared neighbours are mostly hubs, so their lists stay unread if the free ones must lead to an outsider.
        int freeApart = shares ? sizes.FreeApartUpTo(high) : limits.Apart;
        long entries = 0;
        foreach (int v in core)
        {
            entries += freeApart <= 0 || claims.IsAnchor(v) ? graph.Degree(v) : 0;
        }

        if (entries > ManyEntries && IsHopeless(limits.Misses - 1, high, stop))
        {
            view.KeepFirst(1);
            return fits;
        }

        if (entries > ManyEntries && IsFrugal)
        {
            return false;
        }

        // An outsider that is shared itself leaves room for one shared neighbour fewer.
        Ticks += Cost.Lookup * entries;
        fits &= freeApart > 0 || AddOutsiders(core, limits.Apart, freeApart < 0 ? limits.Apart : Never);
        return fits & (freeApart < 0 || AddOutsiders(
            core[..claims.CopyAnchors(core, are: true, core)], freeApart > 0 ? freeApart : Never, freeApart + 1));
    }

    /// <summary>Whether not even so many ideal outsiders complete a community with the view.</summary>
    private bool IsHopeless(int ideals, int high, CancellationToken stop)
    {
        if (view.Count + ideals > MostNear)
        {
            return false;
        }

        view.Connect();
        return Ask(relaxed.Of(view, ideals), view.Count + ideals, sizes.Least, high, FarTicks, stop).UpperBound
            < sizes.Least;
    }

    /// <summary>Adds the free and the shared vertices with so many links to a set. False if some did not fit.</summary>
    private bool AddOutsiders(ReadOnlySpan<int> set, int freeLinks, int sharedLinks)
    {
        // Each unread list lets in vertices with one link fewer, which cost far more than their entries.
        int least = Math.Min(freeLinks, sharedLinks);
        counter.Count(set, least, (least - 1) / 2);
        foreach (var (v, links) in counter.Found)
        {
            if (Admits(v) && view.NumberOf(v) < 0 && links >= (claims.IsAnchor(v) ? freeLinks : sharedLinks))
            {
                if (view.Count == MostNear)
                {
                    return false;
                }

                view.Add(v);
            }
        }

        return true;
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

        return sizes.Model.Connected || (graph.Regions.Count == 1 && !shares && isFirst && anchor <= MostNear);
    }

    private bool Offer(ReadOnlySpan<int> vertices)
    {
        foreach (int v in vertices)
        {
            Ticks += Cost.Lookup;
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
}
