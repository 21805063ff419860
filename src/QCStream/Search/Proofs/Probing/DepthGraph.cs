using System.Runtime.CompilerServices;
using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using static QCStream.Search.Proofs.Tuning.Rounds;

namespace QCStream.Search.Proofs.Probing;

/// <summary>
/// The end of the degeneracy order as a graph of its own. A vertex's depth counts the vertices after it, so every core
/// is a prefix of the depths, and a vertex has at most its core number of neighbours of lower depth. It is built in
/// slices, so that budgets and signals hold on any graph.
/// </summary>
internal sealed class DepthGraph(Csr graph, Cores cores, Workspace workspace) : IDisposable
{
    private readonly int last = graph.VertexCount - 1;
    private Lists? built, building;
    private IEnumerator<long>? slices;

    public Csr Graph => graph;

    public Cores Cores => cores;

    public int Count => built?.Count ?? 0;

    public int VertexOf(int depth) => cores.Order[last - depth];

    public int DepthOf(int vertex) => last - cores.Position[vertex];

    /// <summary>The neighbours of lower depth, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Later(int depth) => built!.Later.Row(depth);

    /// <summary>The neighbours of higher depth, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Earlier(int depth) => built!.Earlier.Row(depth);

    /// <summary>Does a slice of the work towards holding this many depths, and returns its ticks.</summary>
    public long Grow(int count)
    {
        // Growing by half at least keeps the work of all rebuilds within a constant share.
        slices ??= Build((int)Math.Min(graph.VertexCount, Math.Max(count, Count * 3L / 2))).GetEnumerator();
        if (slices.MoveNext())
        {
            return slices.Current;
        }

        built?.Dispose();
        (built, building, slices) = (building, null, null);
        return 0;
    }

    public void Dispose()
    {
        slices?.Dispose();
        built?.Dispose();
        building?.Dispose();
    }

    /// <summary>
    /// Gathers the later neighbours, then transposes twice, which sorts all rows without a comparison.
    /// </summary>
    private IEnumerable<long> Build(int count)
    {
        Lists lists = building = new Lists(count, workspace);
        Rows later = lists.Later, earlier = lists.Earlier;
        int missTicks = Cost.DepthEntry(graph.VertexCount), rowTicks = Cost.DepthRow(graph.VertexCount);
        using var tail = new OrderTail(graph, cores, workspace);
        tail.ExtendTo(count);
        later.Reserve(depth => cores.Core[VertexOf(depth)]);
        foreach (var (from, to, entries) in Slices(count, depth => graph.Degree(VertexOf(depth))))
        {
            workspace.Pool.ForRanges(to - from, Math.Max(1, (to - from) / SliceItems), (_, first, end) =>
            {
                for (int depth = from + first; depth < from + end; depth++)
                {
                    later.Lengths[depth] = tail.GatherLater(depth, later.Room(depth));
                }
            });
            yield return (entries * missTicks) + ((to - from) * (long)rowTicks);
        }

        foreach (long entries in Scatter(later, earlier, countOnly: true))
        {
            yield return entries * missTicks;
        }

        earlier.Reserve(depth => earlier.Lengths[depth]);
        foreach (long entries in Scatter(later, earlier, countOnly: false).Concat(Scatter(earlier, later, false)))
        {
            yield return 2 * entries * missTicks;
        }
    }

    /// <summary>
    /// Appends each row's depth to the rows that it names. Each thread writes its own stripes of rows.
    /// </summary>
    private IEnumerable<long> Scatter(Rows source, Rows target, bool countOnly)
    {
        target.Lengths.Span.Clear();
        foreach (var (from, to, entries) in Slices((int)source.Lengths.Length, depth => source.Lengths[depth]))
        {
            int stripes = source.Lengths.Length < StripedRows ? 1
                : 1 << int.Log2(Math.Min(workspace.Threads, MostStripes));
            workspace.Pool.For(stripes, (_, stripe) =>
            {
                Span<int> lengths = target.Lengths.Span;
                for (int depth = from; depth < to; depth++)
                {
                    foreach (int u in source.Row(depth))
                    {
                        if (((u >> 8) & (stripes - 1)) != stripe)
                        {
                            continue;
                        }

                        int at = lengths[u]++;
                        if (!countOnly)
                        {
                            target.Entries[target.Starts[u] + at] = depth;
                        }
                    }
                }
            });
            yield return entries;
        }
    }

    private static IEnumerable<(int From, int To, long Entries)> Slices(int count, Func<int, int> length)
    {
        for (int from = 0, to = 0; from < count; from = to)
        {
            long entries = 0;
            while (to < count && entries + ((long)EntriesPerRow * (to - from)) < SliceEntries)
            {
                entries += length(to++);
            }

            yield return (from, to, entries + to - from);
        }
    }

    private sealed class Lists(int count, Workspace workspace) : IDisposable
    {
        public int Count { get; } = count;

        public Rows Later { get; } = new(count, workspace);

        public Rows Earlier { get; } = new(count, workspace);

        public void Dispose()
        {
            Later.Dispose();
            Earlier.Dispose();
        }
    }

    private sealed class Rows(int count, Workspace workspace) : IDisposable
    {
        public NativeArray<long> Starts { get; } = workspace.Allocate<long>(count + 1L);

        public NativeArray<int> Lengths { get; } = workspace.Allocate<int>(count);

        public NativeArray<int> Entries { get; private set; } = new(0);

        /// <summary>Each row gets one spare place, for the branch-free write past its end.</summary>
        public void Reserve(Func<int, int> capacity)
        {
            for (int depth = 0; depth < count; depth++)
            {
                Starts[depth + 1] = Starts[depth] + capacity(depth) + 1;
            }

            Entries = workspace.Allocate<int>(Starts[count]);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ReadOnlySpan<int> Row(int depth) => Entries.Slice(Starts[depth], Lengths[depth]);

        public Span<int> Room(int depth) => Entries.Slice(Starts[depth], (int)(Starts[depth + 1] - Starts[depth]));

        public void Dispose()
        {
            Starts.Dispose();
            Lengths.Dispose();
            Entries.Dispose();
        }
    }
}
