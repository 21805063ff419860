using System.Buffers;
using System.Runtime.CompilerServices;
using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Search.Partitioning;

/// <summary>
/// The numbering by depth, whose lists are built when they are first read. A short list touches a small part of a
/// large graph, and pays for that part alone.
/// </summary>
internal sealed partial class OrientedGraph
{
    /// <summary>How many entries past the end of any list may be read.</summary>
    public const int Padding = VertexFilter.Lanes;

    /// <summary>Enough locks that two workers seldom want the same one.</summary>
    private const int Gates = 256;

    /// <summary>The entries that a worker gathers before it asks for their place.</summary>
    private const int Batch = 1 << 12;

    private readonly OnDemand? onDemand;

    /// <param name="count">The depths below this are kept.</param>
    public OrientedGraph(Csr whole, Cores cores, int count, Workspace workspace)
    {
        (later, earlier) = (workspace.Allocate<long>(count), workspace.Allocate<Row>(count));
        entries = workspace.Allocate<int>((2 * whole.EdgeCount) + 1 + Padding);
        (VertexCount, Degeneracy) = (count, cores.Degeneracy);
        onDemand = new OnDemand(this, whole, cores, workspace);
    }

    /// <summary>Builds the later neighbours of all depths below this, far faster than one at a time.</summary>
    public void BuildLaterTo(int end) => onDemand?.BuildLaterTo(end);

    /// <summary>The k-core lies below this number.</summary>
    public int EndOfCore(int k) => Math.Min(VertexCount, onDemand?.SizeOf(k) ?? VertexCount);

    /// <summary>The later neighbours followed by <see cref="Padding"/> arbitrary entries, for vector reads.</summary>
    public ReadOnlySpan<int> Padded(int v) =>
        entries.Slice(later[v] >> LengthBits, ((int)later[v] & LengthMask) + Padding);

    /// <summary>Asks the cache for all of <see cref="Padded"/>.</summary>
    public void PrefetchPadded(int v)
    {
        long row = later[v], start = row >> LengthBits;
        for (long at = start, end = start + (row & LengthMask) + Padding; at < end; at += Padding)
        {
            entries.PrefetchFar(at);
        }
    }

    /// <summary>Builds lists for any thread. Their entries and order do not depend on which thread is first.</summary>
    private sealed class OnDemand(OrientedGraph graph, Csr whole, Cores cores, Workspace workspace) : IDisposable
    {
        private readonly NativeArray<ulong> built = workspace.Allocate<ulong>((graph.VertexCount + 63L) >> 6);
        private readonly Lock[] gates = [.. Enumerable.Range(0, Gates).Select(_ => new Lock())];
        private readonly int[]?[] buffers = new int[workspace.Threads][];

        // No list starts at 0, so that a row of 0 is one that is not built.
        private long used = 1;

        public OrderTail Order { get; } = new(whole, cores, workspace);

        public int SizeOf(int k) => cores.SizeOf(k);

        public int Degree(int v) => whole.Degree(Order.VertexAt(v));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool HasEarlier(int v) => ((Volatile.Read(ref built[v >> 6]) >> v) & 1) != 0;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void BuildLater(int v)
        {
            lock (gates[v % Gates])
            {
                if (graph.later[v] == 0)
                {
                    var (start, length) = Store(v, 0, v);
                    Volatile.Write(ref graph.later[v], (start << LengthBits) | (uint)length);
                }
            }
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void BuildEarlier(int v)
        {
            lock (gates[v % Gates])
            {
                if (!HasEarlier(v))
                {
                    graph.earlier[v] = Store(v, v + 1, graph.VertexCount);
                    Interlocked.Or(ref built[v >> 6], 1UL << v);
                }
            }
        }

        public void BuildLaterTo(int end)
        {
            int first = Order.Count;
            Order.ExtendTo(end);
            workspace.Pool.ForRanges(Order.Count - first, Math.Clamp((Order.Count - first) / 256, 4, 512),
                (worker, from, to) => BuildLater(
                    first + from, first + to, buffers[worker] ??= new int[Batch + cores.Degeneracy + 1]));
        }

        public void Dispose()
        {
            built.Dispose();
            Order.Dispose();
        }

        /// <summary>Stores the neighbours within a range of depths.</summary>
        private Row Store(int v, int from, int to)
        {
            ReadOnlySpan<int> neighbours = whole.Neighbours(Order.VertexAt(v));
            int[] rented = ArrayPool<int>.Shared.Rent(neighbours.Length);
            Span<int> list = rented.AsSpan(0, neighbours.Length);
            neighbours.CopyTo(list);
            ListBatch.Translate(list, cores.Position);
            int count = 0;
            foreach (int position in list)
            {
                int depth = list[count] = whole.VertexCount - 1 - position;
                count += (uint)(depth - from) < (uint)(to - from) ? 1 : 0;
            }

            long start = Place(count);
            list[..count].CopyTo(graph.entries.Slice(start, count));
            ArrayPool<int>.Shared.Return(rented);
            return new Row(start, count);
        }

        private void BuildLater(int from, int to, Span<int> buffer)
        {
            Span<int> lengths = stackalloc int[to - from];
            for (int depth = from, first = from, count = 0; depth < to; depth++)
            {
                count += lengths[depth - from] =
                    graph.later[depth] == 0 ? Order.GatherLater(depth, buffer[count..]) : 0;
                if (count >= Batch || depth == to - 1)
                {
                    long start = Place(count);
                    buffer[..count].CopyTo(graph.entries.Slice(start, count));
                    for (count = 0; first <= depth; start += lengths[first++ - from])
                    {
                        ref long row = ref graph.later[first];
                        row = row != 0 ? row : (start << LengthBits) | (uint)lengths[first - from];
                    }
                }
            }
        }

        private long Place(int length) => Interlocked.Add(ref used, length) - length;
    }
}
