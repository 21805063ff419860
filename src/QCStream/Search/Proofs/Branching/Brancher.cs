using QCStream.Runtime;
using QCStream.Search.Proofs.Probing;

namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// Branch-and-bound on a bit matrix. There is one for each width, and a search moves down as it narrows.
/// </summary>
internal abstract class Brancher : IDisposable
{
    /// <summary>The largest matrix: 8 MiB.</summary>
    public const int MaxVertices = 8192;

    public const int Tiers = 10;

    private static ReadOnlySpan<int> Capacities => [64, 128, 192, 256, 384, 512, 1024, 2048, 4096, MaxVertices];

    /// <summary>The narrowest tier that holds this many vertices.</summary>
    public static int TierOf(int vertices)
    {
        int tier = 0;
        while (Capacities[tier] < vertices)
        {
            tier++;
        }

        return tier;
    }

    public static Brancher Create(int tier, Worker worker, Workspace workspace) => tier switch
    {
        0 => new Brancher<Width1>(worker, workspace),
        1 => new Brancher<Width2>(worker, workspace),
        2 => new Brancher<Width3>(worker, workspace),
        3 => new Brancher<Width4>(worker, workspace),
        4 => new Brancher<Width6>(worker, workspace),
        5 => new Brancher<Width8>(worker, workspace),
        6 => new Brancher<Width16>(worker, workspace),
        7 => new Brancher<Width32>(worker, workspace),
        8 => new Brancher<Width64>(worker, workspace),
        _ => new Brancher<Width128>(worker, workspace),
    };

    /// <summary>
    /// Searches the sets of <paramref name="low"/> to <paramref name="high"/> of these depths that hold the first
    /// <paramref name="members"/> of them. What the worker's budget leaves undone goes to its open list.
    /// </summary>
    public abstract void Solve(ReadOnlySpan<int> vertices, int members, int low, int high);

    /// <summary>Takes over a node from a wider matrix, keeping only the vertices that are left in it.</summary>
    public abstract void Adopt(in WideNode node);

    public abstract void Dispose();

    protected static int CapacityBelow(int capacity) => capacity > 64 ? Capacities[TierOf(capacity) - 1] : 0;

    /// <summary>A node and the matrices that it lies in, whose rows are as long as its sets.</summary>
    internal readonly ref struct WideNode
    {
        public required int[] Depths { get; init; }

        public required float[] Weights { get; init; }

        public required ReadOnlySpan<ulong> Rows { get; init; }

        /// <summary>Empty if no pair is known to be in conflict.</summary>
        public required ReadOnlySpan<ulong> Conflicts { get; init; }

        public required ReadOnlySpan<ulong> Members { get; init; }

        public required ReadOnlySpan<ulong> Alive { get; init; }

        public required (int Low, int High) Sizes { get; init; }
    }
}
