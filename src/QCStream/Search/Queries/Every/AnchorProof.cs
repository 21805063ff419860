using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Proofs;
using static QCStream.Search.Queries.Every.ListTuning;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// Finds a community with a given anchor that could still be listed, or proves that there is none. Claims only grow,
/// so such a proof holds for good. Where communities may overlap, any free member counts as an anchor, since the
/// first may yet be taken and shared. One instance serves one thread.
/// </summary>
internal sealed class AnchorProof(
    RegionGraph graph, OpenSizes sizes, Claims.Draft claims, View view, Workspace workspace) : IDisposable
{
    private readonly ExactSearch search = new(sizes.Model, workspace);
    private readonly Tally tally = new(graph);
    private readonly ulong[] set = new ulong[Subgraph.WordsFor(MostNear)];
    private int[] near = new int[MostNear];
    private int anchor, anchorDepth;

    public long Ticks { get; set; }

    /// <summary>How many more far searches may end without an answer before they are given up.</summary>
    public int Patience { get; set; }

    /// <summary>True if there is none. Otherwise <paramref name="found"/> is one, or empty if that is unknown.</summary>
    public bool Refutes(int anchor, out int[] found, CancellationToken stop)
    {
        (this.anchor, anchorDepth, found) = (anchor, graph.Regions.Depths[anchor], []);
        ReadOnlySpan<int> neighbours = Neighbours();
        int high = sizes.LargestWith(neighbours.Length), compact = Math.Min(high, sizes.LargestCompact);
        bool refuted = true;
        if (compact >= sizes.Least)
        {
            Shape.Limits limits = sizes.LimitsUpTo(compact);
            refuted = neighbours.Length < limits.Degree
                || (GatherNear(neighbours, limits) is var whole && Solve(sizes.Least, compact, NearTicks, ref found, stop)
                    && whole);
        }

        if (compact < high && found.Length == 0)
        {
            bool whole = Patience > 0 && GatherFar();
            bool far = Patience > 0 && Solve(Math.Max(sizes.Least, compact + 1), high, FarTicks, ref found, stop) && whole;
            Patience -= far || found.Length > 0 ? 0 : 1;
            refuted &= far;
        }

        return refuted;
    }

    public void Dispose() => search.Dispose();

    private bool Admits(int v) => claims.Overlaps || (claims.IsFree(v) && graph.Regions.Depths[v] < anchorDepth);

    /// <summary>The neighbours that a community with this anchor may hold.</summary>
    private ReadOnlySpan<int> Neighbours()
    {
        ReadOnlySpan<int> later = graph.Later(anchor), earlier = claims.Overlaps ? graph.Earlier(anchor) : [];
        near = near.Length >= later.Length + earlier.Length ? near : new int[2 * (later.Length + earlier.Length)];
        if (!claims.Overlaps)
        {
            return near.AsSpan(0, claims.CopyFree(later, near));
        }

        later.CopyTo(near);
        earlier.CopyTo(near.AsSpan(later.Length));
        return near.AsSpan(0, later.Length + earlier.Length);
    }

    /// <summary>
    /// For compact sets: the anchor, the core of its neighbours, and the others that have enough neighbours in that
    /// core. False if some did not fit into the view.
    /// </summary>
    private bool GatherNear(ReadOnlySpan<int> neighbours, in Shape.Limits limits)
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

        tally.Count(core, limits.Apart, limits.Apart - 1);
        foreach (var (v, _) in tally.Found)
        {
            if (Admits(v) && view.NumberOf(v) < 0)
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

    /// <summary>Leaves in <see cref="near"/> those of the view that keep enough neighbours in it, and counts them.</summary>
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

        // Strangers are taken from just before the anchor: they are deeper, and seldom another region's concern.
        for (int u = anchor - 1; !sizes.Model.Connected && u >= Math.Max(0, anchor - MostNear); u--)
        {
            if (!Offer([u]))
            {
                return false;
            }
        }

        return sizes.Model.Connected || (graph.Regions.Count == 1 && !claims.Overlaps && anchor <= MostNear);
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

        view.Connect();
        Span<ulong> claimed = claims.Overlaps ? new ulong[view.Words] : [];
        for (int v = 0; claims.Overlaps && v < view.Count; v++)
        {
            claimed[v >> 6] |= (claims.IsFree(view.Vertices[v]) ? 0 : 1UL) << v;
        }

        ExactSearch.Answer answer = search.Solve(new ExactSearch.Question
        {
            Rows = view.Rows,
            Words = view.Words,
            Count = view.Count,
            Pinned = 1,
            Low = low,
            High = high,
            Claimed = claimed,
            Overlap = claims.Overlap,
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
