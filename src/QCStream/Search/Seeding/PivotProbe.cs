using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Partitioning;

namespace QCStream.Search.Seeding;

/// <summary>
/// Judges anchors by the lists of a few pivots, which spares most neighbourhoods of a large graph their peel. The
/// pivots are the anchor's deepest later neighbours. The deepest member of a seed has most of the others in its
/// list, and these lists are also the shortest, while those of the hubs are long and tell least. A seed is missed
/// when strangers fill all the pivots' places; but a community has many anchors, and the strangers are fewest at
/// those that were peeled just before another member. One instance serves one thread.
/// </summary>
/// <param name="graph">Where anchors are named by number, it is numbered by depth and has their lists built.</param>
/// <param name="degeneracy">No list of later neighbours is longer.</param>
internal sealed class PivotProbe(OrientedGraph graph, Model model, int degeneracy)
{
    /// <summary>Even the shortest list gets so many, since a member may lack the edge to the next.</summary>
    private const int LeastPivots = 2;

    /// <summary>How many pivots ahead a list is fetched.</summary>
    private const int Ahead = 12;

    /// <summary>With up to so many members, the filter passes fewer than one in 250 of the other vertices.</summary>
    private const int SharpFilter = 64;

    private readonly VertexFilter filter = new();
    private readonly List<int> pivots = [];
    private readonly int[] scratch = new int[degeneracy + OrientedGraph.Padding];
    private readonly int[] best = new int[degeneracy + 1];
    private int[] sizeByHits = [];
    private int sizesBelow;

    /// <summary>The entries of lists that it has read. The caller may reset it.</summary>
    public long Entries { get; set; }

    /// <summary>
    /// Estimates a ceiling on the seed's size for consecutive anchors, or gives <paramref name="least"/> if it may
    /// reach that. They come together so that their lists can be fetched well ahead.
    /// </summary>
    /// <param name="ceilings">Those that are 0 on entry are skipped.</param>
    public void Estimate(int first, Span<int> ceilings, int least)
    {
        Tabulate(least);
        pivots.Clear();
        for (int index = 0; index < ceilings.Length; index++)
        {
            int before = pivots.Count;
            ChoosePivots(graph.Later(first + index), ceilings[index] == 0 ? 0 : PivotCount(first + index, least));
            graph.PrefetchRows(CollectionsMarshal.AsSpan(pivots)[before..]);
        }

        ReadOnlySpan<int> chosen = CollectionsMarshal.AsSpan(pivots);
        for (int index = 0, next = 0, fetched = 0; index < ceilings.Length; index++)
        {
            ReadOnlySpan<int> around = graph.Later(first + index);
            int end = next + (ceilings[index] == 0 ? 0 : PivotCount(first + index, least)), most = 0;
            if (end == next)
            {
                ceilings[index] = ceilings[index] == 0 ? 0 : Math.Min(around.Length + 1, least);
                continue;
            }

            filter.Reset(around);
            for (; next < end && most < sizeByHits.Length; next++)
            {
                for (fetched = Math.Max(fetched, next); fetched < Math.Min(next + Ahead, chosen.Length); fetched++)
                {
                    graph.PrefetchPadded(chosen[fetched]);
                }

                int passed = Sift(chosen[next]);
                most = passed > most ? Math.Max(most, CountMembers(scratch.AsSpan(0, passed), around)) : most;
            }

            (ceilings[index], next) = (most < sizeByHits.Length ? sizeByHits[most] : least, end);
        }
    }

    /// <summary>
    /// The largest size up to <paramref name="least"/> that the edges among an anchor's later neighbours allow. The
    /// count has false positives, and spares most neighbourhoods of a sparse graph their matrix.
    /// </summary>
    public int LargestByEdges(int anchor, int least)
    {
        ReadOnlySpan<int> around = graph.Later(anchor);
        graph.PrefetchRows(around);
        filter.Reset(around);
        long edges = 0, enough = model.ImpliedEdges(least);
        for (int index = 0, fetched = 0; index < around.Length && edges < enough; index++)
        {
            for (; fetched < Math.Min(index + Ahead, around.Length); fetched++)
            {
                graph.PrefetchPadded(around[fetched]);
            }

            edges += Sift(around[index]);
        }

        while (least > 2 && model.ImpliedEdges(least) > edges + least - 1)
        {
            least--;
        }

        return least;
    }

    /// <summary>The most of an anchor's later neighbours that a pivot has in its list, or at least enough.</summary>
    /// <param name="around">Those neighbours that count.</param>
    /// <param name="size">Of the seed that is sought.</param>
    /// <param name="view">Scratch.</param>
    public int MostHits(ReadOnlySpan<int> around, int size, int enough, InducedMatrix<OrientedRows> view)
    {
        int most = 0;
        bool checks = around.Length > SharpFilter;
        view.Reset(checks ? around : []);
        foreach (int pivot in PivotsOf(around, size))
        {
            ReadOnlySpan<int> passed = SiftUnpadded(pivot);
            most = Math.Max(most, checks && passed.Length > most ? view.NumbersIn(passed).Length : passed.Length);
            if (most >= enough)
            {
                break;
            }
        }

        return most;
    }

    /// <summary>The hits of the pivot with the most, and then that pivot. Valid until the next call.</summary>
    /// <inheritdoc cref="MostHits"/>
    public ReadOnlySpan<int> BestPivot(ReadOnlySpan<int> around, int size, InducedMatrix<OrientedRows> view)
    {
        int most = -1;
        view.Reset(around);
        foreach (int pivot in PivotsOf(around, size))
        {
            ReadOnlySpan<int> passed = SiftUnpadded(pivot);
            if (passed.Length > most && view.NumbersIn(passed) is var hits && hits.Length > most)
            {
                for (most = 0; most < hits.Length; most++)
                {
                    best[most] = around[hits[most]];
                }

                best[most] = pivot;
            }
        }

        return best.AsSpan(0, most + 1);
    }

    /// <summary>
    /// How many of the anchor's neighbours some pivot must have for a seed of this size. A member has its share of the
    /// others on average; just over half of that is asked, since the deepest is often among the weakest.
    /// </summary>
    public int HitsFor(int size)
    {
        int average = (int)(model.ImpliedEdges(size) * (size - 2) / Model.Pairs(size));
        return Math.Min(average, ((average + 1) / 2) + 1);
    }

    /// <summary>The pivots among some vertices in any numbering, deepest first. The filter then holds all.</summary>
    private ReadOnlySpan<int> PivotsOf(ReadOnlySpan<int> around, int size)
    {
        Span<int> depths = best.AsSpan(0, around.Length);
        for (int index = 0; index < around.Length; index++)
        {
            depths[index] = graph.DepthOf(around[index]);
        }

        filter.Reset(around);
        pivots.Clear();
        ChoosePivots(depths, Math.Min(around.Length, LeastPivots + (around.Length / size)));
        Span<int> chosen = CollectionsMarshal.AsSpan(pivots);
        foreach (ref int pivot in chosen)
        {
            pivot = around[depths.IndexOf(pivot)];
        }

        graph.PrefetchLater(chosen);
        return chosen;
    }

    private ReadOnlySpan<int> SiftUnpadded(int v)
    {
        ReadOnlySpan<int> later = graph.Later(v);
        Entries += later.Length;
        return scratch.AsSpan(0, later.Length < VertexFilter.Lanes
            ? filter.SiftPlainly(later, scratch)
            : filter.Sift(later, later.Length, scratch));
    }

    private int Sift(int v)
    {
        ReadOnlySpan<int> padded = graph.Padded(v);
        Entries += padded.Length;
        return filter.Sift(padded, padded.Length - OrientedGraph.Padding, scratch);
    }

    /// <summary>As many as hold one member on average, and a few more. None where the list's length decides.</summary>
    private int PivotCount(int anchor, int least)
    {
        int length = graph.Later(anchor).Length;
        return length + 1 < least || sizeByHits.Length == 0
            ? 0
            : Math.Min(length, LeastPivots + (length / (least - 2)));
    }

    /// <summary>For each number of hits that rules out the least size, the largest size that it allows.</summary>
    private void Tabulate(int least)
    {
        if (sizesBelow != least)
        {
            (sizeByHits, sizesBelow) = (new int[HitsFor(least)], least);
            for (int size = 2; size < least; size++)
            {
                sizeByHits.AsSpan(Math.Min(HitsFor(size), sizeByHits.Length)).Fill(size);
            }
        }
    }

    /// <summary>Adds the largest of some depths to the pivots.</summary>
    private void ChoosePivots(ReadOnlySpan<int> depths, int count)
    {
        if (count == 0)
        {
            return;
        }

        depths.CopyTo(scratch);
        Vector256.Create(depths[0]).CopyTo(scratch, depths.Length);
        var vectors =
            MemoryMarshal.Cast<int, Vector256<uint>>(scratch.AsSpan(0, depths.Length + Vector256<int>.Count - 1));
        for (uint pivot = int.MaxValue; count > 0; count--)
        {
            // Less the last pivot, the depths below it wrap around and become the largest.
            Vector256<uint> last = Vector256.Create(pivot), lanes = Vector256<uint>.Zero;
            foreach (Vector256<uint> some in vectors)
            {
                lanes = Vector256.Max(lanes, some - last);
            }

            Vector128<uint> half = Vector128.Max(lanes.GetLower(), lanes.GetUpper());
            half = Vector128.Max(half, Vector128.Shuffle(half, Vector128.Create(2u, 3, 0, 1)));
            pivot += Vector128.Max(half, Vector128.Shuffle(half, Vector128.Create(1u, 0, 3, 2))).ToScalar();
            pivots.Add((int)pivot);
        }
    }

    private int CountMembers(ReadOnlySpan<int> passed, ReadOnlySpan<int> around)
    {
        int count = 0;
        for (int index = 0; index < passed.Length && count < sizeByHits.Length; index++)
        {
            count += around.Contains(passed[index]) ? 1 : 0;
        }

        return count;
    }
}
