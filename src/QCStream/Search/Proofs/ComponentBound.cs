using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Proofs;

/// <summary>
/// No connected community is larger than the largest component. The search ends at the first component that reaches
/// the bound, so it is nearly free unless it pays.
/// </summary>
internal sealed class ComponentBound(Ledger ledger) : IDisposable
{
    private readonly List<int> reached = [];
    private NativeArray<ulong>? seen;
    private int depth, largest;

    public bool IsDone { get; private set; } = !ledger.Model.Connected;

    /// <summary>Does a slice of the work, and lowers the bound at the end.</summary>
    public void Work()
    {
        Span<ulong> marks = (seen ??= ledger.Workspace.Allocate<ulong>((ledger.Graph.VertexCount + 63L) >> 6)).Span;
        for (long end = ledger.Ticks + Tuning.Rounds.ComponentSlice; !IsDone && ledger.Ticks < end; depth++)
        {
            largest = Math.Max(largest, Measure(ledger.ByDepth.VertexOf(depth), marks));
            IsDone = largest >= ledger.Bound || depth == ledger.Graph.VertexCount - 1;
        }

        if (IsDone)
        {
            ledger.Refute(largest + 1);
        }
    }

    public void Dispose() => seen?.Dispose();

    /// <summary>The size of a component not seen before, counted up to the bound.</summary>
    private int Measure(int root, Span<ulong> marks)
    {
        reached.Clear();
        Visit([root], marks);
        for (int next = 0; next < reached.Count && reached.Count < ledger.Bound; next++)
        {
            Visit(ledger.Graph.Neighbours(reached[next]), marks);
        }

        return reached.Count;
    }

    private void Visit(ReadOnlySpan<int> vertices, Span<ulong> marks)
    {
        ledger.Ticks += Cost.Visit(Math.Min(vertices.Length, ledger.Bound));
        for (int i = 0; i < vertices.Length && reached.Count < ledger.Bound; i++)
        {
            if (!Bitset.Contains(marks, vertices[i]))
            {
                Bitset.Add(marks, vertices[i]);
                reached.Add(vertices[i]);
            }
        }
    }
}
