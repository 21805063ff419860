using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Decomposition;

namespace QCStream.Search.Proofs;

/// <summary>
/// No connected community is larger than the largest component. The search ends at the first component that reaches
/// the bound, so it is nearly free unless it pays.
/// </summary>
internal sealed class ComponentBound(ProofState proof) : IDisposable
{
    private readonly List<int> reached = [];
    private NativeArray<ulong>? seen;
    private int depth, largest;

    public bool IsDone { get; private set; } = !proof.Model.Connected;

    /// <summary>Does a slice of the work, and lowers the bound at the end.</summary>
    public void Work()
    {
        Span<ulong> marks = (seen ??= proof.Workspace.Allocate<ulong>((proof.Graph.VertexCount + 63L) >> 6)).Span;
        for (long end = proof.Ticks + Tuning.Rounds.ComponentSlice; !IsDone && proof.Ticks < end; depth++)
        {
            largest = Math.Max(largest, Measure(proof.ByDepth.VertexOf(depth), marks));
            IsDone = largest >= proof.Bound || depth == proof.Graph.VertexCount - 1;
        }

        if (IsDone)
        {
            proof.Refute(largest + 1);
        }
    }

    public void Dispose() => seen?.Dispose();

    /// <summary>The size of a component not seen before, counted up to the bound.</summary>
    private int Measure(int root, Span<ulong> marks)
    {
        reached.Clear();
        Visit([root], marks);
        for (int next = 0; next < reached.Count && reached.Count < proof.Bound; next++)
        {
            Visit(proof.Graph.Neighbours(reached[next]), marks);
        }

        return reached.Count;
    }

    private void Visit(ReadOnlySpan<int> vertices, Span<ulong> marks)
    {
        proof.Ticks += Cost.Visit(Math.Min(vertices.Length, proof.Bound));
        for (int i = 0; i < vertices.Length && reached.Count < proof.Bound; i++)
        {
            if (!Bitset.Contains(marks, vertices[i]))
            {
                Bitset.Add(marks, vertices[i]);
                reached.Add(vertices[i]);
            }
        }
    }
}
