using System.Numerics;
using QCStream.Graphs;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Paging;
using QCStream.Runtime;

namespace QCStream.Ingest.Building;

/// <summary>
/// Sorts the logged rows by their two ends, so that the rows of one edge stand together, and passes on the edges
/// whose rows reach <c>--min-count</c> and <c>--min-weight</c> together.
/// </summary>
internal sealed class EdgeTotals(ReadOptions options, Workspace workspace, CancellationToken cancel) : IDisposable
{
    /// <summary>The low bits of a key say from which ends a row lists its edge.</summary>
    private const int FromLower = 1, FromHigher = 2, DirectionBits = 2;

    /// <summary>About a millisecond of work.</summary>
    private const int RowsPerItem = 1 << 16;

    private NativeArray<SortItem> rows = new(0);
    private int vertexBits;
    private long edges, keptEdges, repeats, repeatedLoops;

    /// <summary>The distinct edges, without self-loops.</summary>
    public long Edges => edges;

    public long KeptEdges => keptEdges;

    /// <summary>The rows of kept edges beyond those that were passed on.</summary>
    public long Repeats => repeats;

    /// <summary>Likewise for self-loops.</summary>
    public long RepeatedLoops => repeatedLoops;

    /// <param name="weights">A page for each of the log, or none.</param>
    public void Collect(PageStore store, Page[] log, Page[] weights, Numbering numbering)
    {
        long[] before = new long[log.Length + 1];
        for (int page = 0; page < log.Length; page++)
        {
            before[page + 1] = before[page] + log[page].Words;
        }

        vertexBits = BitOperations.Log2((uint)numbering.Ids.Count) + 1;
        rows = workspace.Allocate<SortItem>(before[^1]);
        workspace.Pool.ForRanges(log.Length, store.PagesPerItem, (worker, from, to) =>
        {
            cancel.ThrowIfCancellationRequested();
            for (int page = from; page < to; page++)
            {
                Span<SortItem> items = rows.Slice(before[page], log[page].Words);
                RawSpan<uint> ends = store.ReadCodes(worker, log[page]);
                numbering.Translate(ends);
                SetKeys(items, ends, log[page].IsUndirected);
                if (options.SumWeights)
                {
                    SetWeights(items, store.Read(worker, weights[page]));
                }
            }
        });
    }

    public void PassOn(StoredIds ids, Func<int, EdgeSink> sinkOf)
    {
        if (rows.Length == 0)
        {
            return;
        }

        KeySort.Sort(rows.Raw(), null, workspace, cancel);
        workspace.Pool.For((int)((rows.Length + RowsPerItem - 1) / RowsPerItem), (worker, item) =>
        {
            cancel.ThrowIfCancellationRequested();
            long from = (long)item * RowsPerItem;
            PassOn(from, Math.Min(rows.Length, from + RowsPerItem), ids, sinkOf(worker));
        });
    }

    public void Dispose() => rows.Dispose();

    private static void SetWeights(Span<SortItem> items, RawSpan<ulong> weights)
    {
        for (int row = 0; row < items.Length; row++)
        {
            items[row] = items[row] with { Value = weights[row] };
        }
    }

    private void SetKeys(Span<SortItem> items, RawSpan<uint> ends, bool isUndirected)
    {
        // Without --mutual the direction does not matter, and equal keys spare the sort its last pass.
        bool isDirected = options.Mutual && !isUndirected;
        for (int row = 0; row < items.Length; row++)
        {
            (uint u, uint v) = (ends[2 * row], ends[(2 * row) + 1]);
            ulong edge = ((ulong)Math.Min(u, v) << vertexBits) | Math.Max(u, v);
            int directions = !isDirected ? FromLower | FromHigher : u < v ? FromLower : FromHigher;
            items[row] = new SortItem((edge << DirectionBits) | (uint)directions, 0);
        }
    }

    /// <summary>Takes the edges whose first rows lie in a range.</summary>
    private void PassOn(long from, long to, StoredIds ids, EdgeSink sink)
    {
        RawSpan<SortItem> all = rows.Raw();
        long seen = 0, kept = 0, spared = 0, sparedLoops = 0, leastRows = options.MinCount ?? 1;
        while (from > 0 && from < to && (all[from].Key ^ all[from - 1].Key) >> DirectionBits == 0)
        {
            from++;
        }

        for (long end = from; from < to; from = end)
        {
            ulong edge = all[from].Key >> DirectionBits, keys = 0;
            for (; end < all.Length && all[end].Key >> DirectionBits == edge; end++)
            {
                keys |= all[end].Key;
            }

            (int u, int v) = ((int)(edge >> vertexBits), (int)(edge & ((1UL << vertexBits) - 1)));
            seen += u == v ? 0 : 1;
            if (end - from < leastRows
                || (options.SumWeights && !WeightSum.Reaches(all.Slice(from, end - from), options.MinWeight!.Value)))
            {
                continue;
            }

            bool isTwice = options.Mutual && u != v && (~keys & (FromLower | FromHigher)) == 0;
            sink.Add(ids, u, v);
            if (isTwice)
            {
                sink.Add(ids, v, u);
            }

            kept += u == v ? 0 : 1;
            (u == v ? ref sparedLoops : ref spared) += end - from - (isTwice ? 2 : 1);
        }

        Interlocked.Add(ref edges, seen);
        Interlocked.Add(ref keptEdges, kept);
        Interlocked.Add(ref repeats, spared);
        Interlocked.Add(ref repeatedLoops, sparedLoops);
    }
}
