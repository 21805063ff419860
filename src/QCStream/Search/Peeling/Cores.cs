using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Peeling;

/// <summary>Core numbers and a degeneracy order.</summary>
internal sealed class Cores(NativeArray<int> core, NativeArray<int> order, NativeArray<int> position, int[] starts)
    : IDisposable
{
    /// <summary>Each vertex's core number.</summary>
    public NativeArray<int> Core { get; } = core;

    /// <summary>
    /// The vertices as they were peeled. Core numbers ascend, and v has at most Core[v] later neighbours.
    /// </summary>
    public NativeArray<int> Order { get; } = order;

    /// <summary>The inverse of <see cref="Order"/>.</summary>
    public NativeArray<int> Position { get; } = position;

    public int Degeneracy => starts.Length - 1;

    /// <summary>The position in <see cref="Order"/> from which on all vertices are in the k-core.</summary>
    public int StartOf(int k) => k > Degeneracy ? (int)Order.Length : starts[Math.Max(0, k)];

    /// <summary>The number of vertices in the k-core.</summary>
    public int SizeOf(int k) => (int)Order.Length - StartOf(k);

    /// <summary>Reads what an earlier attempt stored, or else peels the graph.</summary>
    public static Cores Of(Csr graph, Workspace workspace, Stash stash, CancellationToken cancel)
    {
        using BinaryReader? reader = stash.TryOpen(Pass.Peel);
        if (reader is null)
        {
            Cores peeled = CorePeel.Run(graph, workspace, cancel);
            stash.Put(Pass.Peel, peeled.Write);
            return peeled;
        }

        int n = graph.VertexCount;
        var cores = new Cores(
            workspace.Allocate<int>(n), workspace.Allocate<int>(n), workspace.Allocate<int>(n),
            reader.ReadArray<int>());
        Array.ForEach([cores.Core, cores.Order, cores.Position], array => reader.ReadArray(array.Span));
        return cores;
    }

    public void Dispose()
    {
        Core.Dispose();
        Order.Dispose();
        Position.Dispose();
    }

    private void Write(BinaryWriter writer)
    {
        writer.WriteArray<int>(starts);
        Array.ForEach([Core, Order, Position], array => writer.WriteArray<int>(array.Span));
    }
}
