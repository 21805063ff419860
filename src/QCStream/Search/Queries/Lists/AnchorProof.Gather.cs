using QCStream.Search.Proofs.Basics;
using static QCStream.Search.Queries.Lists.ProofTuning;

namespace QCStream.Search.Queries.Lists;

/// <summary>Gathers the vertices that may share a community with the anchor.</summary>
internal sealed partial class AnchorProof
{
    private const int Never = int.MaxValue;

    private bool Admits(int v) => claims.IsAnchor(v)
        ? graph.DepthOf(v) < anchorDepth && (shares || IsFree(v))
        : shares;

    /// <summary>The neighbours that a community with this anchor may hold, and how many of them may be free.</summary>
    private Span<int> Neighbours(out int free)
    {
        ReadOnlySpan<int> later = graph.Later(anchor), earlier = shares || !isFirst ? graph.Earlier(anchor) : [];
        near = near.Length > later.Length + earlier.Length ? near : new int[2 * (later.Length + earlier.Length)];
        Ticks += Cost.Anchor + Cost.Indexing(later.Length + earlier.Length);
        int count = claims.CopyAnchors(later, are: true, near);
        free = count += isFirst ? 0 : claims.CopyAnchors(earlier, are: true, near.AsSpan(count));
        if (shares)
        {
            count += claims.CopyAnchors(later, are: false, near.AsSpan(count));
            count += claims.CopyAnchors(earlier, are: false, near.AsSpan(count));
        }

        return near.AsSpan(0, count);
    }

    /// <summary>The two-hop reduction, for sets of diameter two. False if some vertices did not fit.</summary>
    private bool GatherTwoHops(Span<int> neighbours, in Shape.Limits limits, int high, CancellationToken stop)
    {
        SortByDepth(neighbours);
        ReadOnlySpan<int> core = neighbourhood.Reduce(neighbours, limits, stop);
        bool fits = neighbourhood.Start(anchor, core);
        if (!fits || core.IsEmpty || limits.Misses == 1)
        {
            return fits;
        }

        // The shared neighbours are mostly hubs, so their lists stay unread if the free ones must lead to an outsider.
        int freeApart = shares ? Sizes.FreeApartUpTo(high) : limits.Apart;
        long entries = 0;
        foreach (int v in core)
        {
            entries += freeApart <= 0 || claims.IsAnchor(v) ? graph.Degree(v) : 0;
        }

        if (entries > ManyEntries && RelaxationRefutes(limits.Misses - 1, high, stop))
        {
            matrix.KeepFirst(1);
            return fits;
        }

        if (entries > ManyEntries && SavesEffort)
        {
            return false;
        }

        // An outsider that is shared itself leaves room for one shared neighbour fewer.
        Ticks += Cost.Lookup * entries;
        fits &= freeApart > 0 || AddOutsiders(core, limits.Apart, freeApart < 0 ? limits.Apart : Never);
        ReadOnlySpan<int> free = neighbours[..claims.CopyAnchors(core, are: true, neighbours)];
        return fits & (freeApart < 0 || AddOutsiders(free, freeApart > 0 ? freeApart : Never, freeApart + 1));
    }

    /// <summary>Whether there is no community even if so many outsiders were adjacent to all but the anchor.</summary>
    private bool RelaxationRefutes(int outsiders, int high, CancellationToken stop)
    {
        if (matrix.Count + outsiders > MostNear)
        {
            return false;
        }

        matrix.Connect();
        ReadOnlySpan<ulong> rows = relaxed.Of(matrix, outsiders);
        return Ask(rows, matrix.Count + outsiders, Sizes.Least, high, Pass.FarTicks, stop).UpperBound < Sizes.Least;
    }

    /// <summary>Adds the free and the shared vertices with so many links to a set. False if some did not fit.</summary>
    private bool AddOutsiders(ReadOnlySpan<int> set, int freeLinks, int sharedLinks) => neighbourhood.AddSecondHop(
        set, Math.Min(freeLinks, sharedLinks),
        found => Admits(found.Vertex) && found.Links >= (claims.IsAnchor(found.Vertex) ? freeLinks : sharedLinks),
        CancellationToken.None);

    private void SortByDepth(Span<int> vertices)
    {
        keys = keys.Length >= vertices.Length ? keys : new long[2 * vertices.Length];
        Span<long> sorted = keys.AsSpan(0, vertices.Length);
        for (int i = 0; i < sorted.Length; i++)
        {
            sorted[i] = ((long)graph.DepthOf(vertices[i]) << 32) | (uint)vertices[i];
        }

        sorted.Sort();
        for (int i = 0; i < sorted.Length; i++)
        {
            vertices[i] = (int)sorted[i];
        }
    }

    /// <summary>
    /// For sets of any diameter: the anchor's component and, where a set need not be connected, other vertices too.
    /// False if some did not fit.
    /// </summary>
    private bool GatherAnyDiameter()
    {
        int most = Scope.MostFar + Sizes.Least;
        Func<int, bool> admits = Admits;
        if (!neighbourhood.StartWithComponent(anchor, most, admits))
        {
            return false;
        }

        // Those numbered just below the anchor were peeled after it, and mostly lie in its own region.
        for (int back = 1; !Sizes.Model.Connected && back < Math.Min(graph.VertexCount, MostNear); back++)
        {
            int u = back <= anchor ? anchor - back : anchor - back + graph.VertexCount;
            if (!neighbourhood.Add([u], most, admits))
            {
                return false;
            }
        }

        return Sizes.Model.Connected || graph.VertexCount <= MostNear;
    }
}
