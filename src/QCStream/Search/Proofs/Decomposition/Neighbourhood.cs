using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Branching;
using static QCStream.Search.Proofs.Basics.Tuning.Anchors;

namespace QCStream.Search.Proofs.Decomposition;

/// <summary>
/// Finds the vertices that can join an anchor, the member that comes first in degeneracy order. They are left in the
/// worker's index, the anchor first.
/// </summary>
internal sealed class Neighbourhood(Worker worker)
{
    private const int Mask = LocalIndex.Slots - 1;

    private readonly int[] kept = new int[Brancher.MaxVertices], degree = new int[Brancher.MaxVertices];
    private int[]? shared;

    internal enum Outcome
    {
        Refuted,
        Gathered,
        TooLarge,
    }

    /// <summary>
    /// For compact sets: the core of the later neighbours, and the later vertices that have enough neighbours in it.
    /// </summary>
    public Outcome GatherTwoHops(int anchor, in Shape.Limits limits, bool cliques)
    {
        ReadOnlySpan<int> later = worker.ByDepth.Later(anchor);
        if (later.Length >= Brancher.MaxVertices)
        {
            return Outcome.TooLarge;
        }

        // The first of the anchor's inner neighbours has all those that it shares with the anchor after it.
        ref ushort triangles = ref worker.ByDepth.TriangleLimit(anchor);
        if (triangles == 0 && limits.Adjacent > 0 && later.Length >= SurveyedLength * limits.Degree)
        {
            triangles = (ushort)(MostTriangles(later) + 1);
        }

        if (triangles != 0 && triangles <= limits.Adjacent)
        {
            return Outcome.Refuted;
        }

        Span<int> near = kept.AsSpan(0, later.Length);
        later.CopyTo(near);
        for (bool shrinking = limits.Adjacent > 0; shrinking && near.Length >= limits.Degree;)
        {
            int before = near.Length;
            near = DropWeak(near, limits.Adjacent, limits.Degree);
            shrinking = before - near.Length > before / PeelGain;
        }

        if (near.Length < limits.Degree)
        {
            return Outcome.Refuted;
        }

        worker.Index.Reset([anchor]);
        foreach (int u in near)
        {
            worker.Index.Add(u);
        }

        return cliques || AddSecondHop(anchor, near, limits.Apart) ? Outcome.Gathered : Outcome.TooLarge;
    }

    /// <summary>For other sets: all later vertices, or those that the anchor reaches through them.</summary>
    public Outcome GatherAll(int anchor, int limit, bool connected)
    {
        LocalIndex index = worker.Index;
        index.Reset([anchor]);
        if (!connected)
        {
            for (int u = 0; u < anchor && anchor < limit; u++)
            {
                index.Add(u);
            }

            return anchor < limit ? Outcome.Gathered : Outcome.TooLarge;
        }

        for (int next = 0; next < index.Count; next++)
        {
            int v = index.Depths[next];
            if (!Reach(worker.ByDepth.Later(v), limit) || !Reach(Below(worker.ByDepth.Earlier(v), anchor), limit))
            {
                return Outcome.TooLarge;
            }
        }

        return Outcome.Gathered;
    }

    private static ReadOnlySpan<int> Below(ReadOnlySpan<int> ascending, int depth)
    {
        int at = ascending.BinarySearch(depth);
        return ascending[..(at < 0 ? ~at : at)];
    }

    private bool Reach(ReadOnlySpan<int> row, int limit)
    {
        foreach (int u in row)
        {
            worker.Ticks += Cost.Lookup;
            if (worker.Index.NumberOf(u) < 0)
            {
                if (worker.Index.Count == limit)
                {
                    return false;
                }

                worker.Index.Add(u);
            }
        }

        return true;
    }

    /// <summary>Costs about as much as one peel, and spares it at every size for which the count is too low.</summary>
    private int MostTriangles(ReadOnlySpan<int> near)
    {
        DepthGraph byDepth = worker.ByDepth;
        worker.Index.Reset(near);
        int most = 0, listTicks = byDepth.ListTicks;
        long work = Cost.Indexing(near.Length);
        for (int i = near.Length - 1; i > most; i--)
        {
            byDepth.PrefetchLater(near[Math.Max(0, i - Ahead)]);
            ReadOnlySpan<int> row = byDepth.Later(near[i]);
            most = Math.Max(most, worker.Index.Find(row).Length);
            work += listTicks + Cost.Scan(row.Length);
        }

        worker.Ticks += work;
        return most;
    }

    /// <summary>
    /// One pass of peeling, from the highest depth down: a vertex's degree is known once its own row is read, and the
    /// pass ends as soon as fewer than <paramref name="enough"/> can be left, which is the fate of most anchors.
    /// </summary>
    private Span<int> DropWeak(Span<int> near, int needed, int enough)
    {
        LocalIndex index = worker.Index;
        index.Reset(near);
        Span<int> degree = this.degree.AsSpan(0, near.Length);
        degree.Clear();
        int first = near.Length, listTicks = worker.ByDepth.ListTicks;
        long work = Cost.Indexing(near.Length);
        for (int i = near.Length - 1; i >= 0 && i + 1 + near.Length - first >= enough; i--)
        {
            if (degree[i] + i < needed)
            {
                continue;
            }

            worker.ByDepth.PrefetchLater(near[Math.Max(0, i - Ahead)]);
            ReadOnlySpan<int> row = worker.ByDepth.Later(near[i]), found = index.Find(row);
            work += listTicks + Cost.Scan(row.Length);
            if (degree[i] + found.Length >= needed)
            {
                foreach (int j in found)
                {
                    degree[j]++;
                }

                work += Cost.Scan(found.Length);
                near[--first] = near[i];
            }
        }

        worker.Ticks += work;
        worker.Stop.ThrowIfCancellationRequested();
        return near[first..];
    }

    /// <summary>Depths that share a slot share a count, which can only let too many through.</summary>
    private bool AddSecondHop(int anchor, ReadOnlySpan<int> near, int needed)
    {
        int[] counts = shared ??= new int[LocalIndex.Slots];
        DepthGraph byDepth = worker.ByDepth;
        long entries = 0;
        foreach (int v in near)
        {
            entries += Count(byDepth.Later(v), counts) + Count(Below(byDepth.Earlier(v), anchor), counts);
        }

        bool fits = true;
        worker.Ticks += Cost.SecondHop(near.Length, entries, byDepth.ListTicks);
        if (anchor <= LocalIndex.Slots && anchor < CountsPerEntry * entries)
        {
            Span<int> used = counts.AsSpan(0, anchor);
            for (int u = 0, skip; fits && (skip = used[u..].IndexOfAnyInRange(needed, int.MaxValue)) >= 0; u++)
            {
                fits = Admit(anchor, u += skip);
            }

            used.Clear();
            worker.Ticks += Cost.AdmitByScan(anchor, worker.Index.Count);
            return fits;
        }

        foreach (int v in near)
        {
            fits = fits && Admit(anchor, byDepth.Later(v), needed)
                && Admit(anchor, Below(byDepth.Earlier(v), anchor), needed);
        }

        foreach (int v in near)
        {
            Forget(byDepth.Later(v), counts);
            Forget(Below(byDepth.Earlier(v), anchor), counts);
        }

        worker.Ticks += Cost.AdmitByLists(entries);
        return fits;
    }

    private static int Count(ReadOnlySpan<int> row, int[] counts)
    {
        foreach (int u in row)
        {
            counts[u & Mask]++;
        }

        return row.Length;
    }

    private static void Forget(ReadOnlySpan<int> row, int[] counts)
    {
        foreach (int u in row)
        {
            counts[u & Mask] = 0;
        }
    }

    private bool Admit(int anchor, ReadOnlySpan<int> row, int needed)
    {
        foreach (int u in row)
        {
            if (shared![u & Mask] >= needed && !Admit(anchor, u))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Neighbours of the anchor are in already, or were dropped. Returns false if there is no room.</summary>
    private bool Admit(int anchor, int u)
    {
        if (worker.Index.NumberOf(u) >= 0 || worker.ByDepth.Later(anchor).BinarySearch(u) >= 0)
        {
            return true;
        }

        if (worker.Index.IsFull)
        {
            return false;
        }

        worker.Index.Add(u);
        return true;
    }
}
