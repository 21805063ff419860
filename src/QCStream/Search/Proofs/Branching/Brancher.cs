using QCStream.Runtime;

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

    public static Brancher Create(int tier, BranchContext context, Workspace workspace) => tier switch
    {
        0 => new Brancher<Width1>(context, workspace),
        1 => new Brancher<Width2>(context, workspace),
        2 => new Brancher<Width3>(context, workspace),
        3 => new Brancher<Width4>(context, workspace),
        4 => new Brancher<Width6>(context, workspace),
        5 => new Brancher<Width8>(context, workspace),
        6 => new Brancher<Width16>(context, workspace),
        7 => new Brancher<Width32>(context, workspace),
        8 => new Brancher<Width64>(context, workspace),
        _ => new Brancher<Width128>(context, workspace),
    };

    /// <summary>Copies a matrix. Without names, its vertices are labelled by their places.</summary>
    public abstract void Load(ReadOnlySpan<ulong> matrix, int words, int vertices, ReadOnlySpan<int> names = default);

    /// <summary>
    /// Searches the loaded matrix for sets of <paramref name="low"/> to <paramref name="high"/> that hold its first
    /// <paramref name="members"/>. What the context's budget leaves undone is put off, with a path if it is part of
    /// a <see cref="CliqueSearch"/>.
    /// </summary>
    public abstract void Solve(int members, int low, int high, int[]? path = null);

    /// <summary>The node of this width for a level of the search for cliques.</summary>
    public abstract CliqueNode CliqueNodeAt(int level);

    /// <summary>Takes over a node from a wider matrix, keeping only the vertices that are left in it.</summary>
    public abstract void Adopt(in WideNode node);

    public abstract void Dispose();

    protected static int CapacityBelow(int capacity) => capacity > 64 ? Capacities[TierOf(capacity) - 1] : 0;

    /// <summary>A node and the matrices that it lies in, whose rows are as long as its sets.</summary>
    internal readonly ref struct WideNode
    {
        public required int[] Labels { get; init; }

        public required float[] Weights { get; init; }

        public required ReadOnlySpan<ulong> Rows { get; init; }

        /// <summary>Empty if no pair is known to be in conflict.</summary>
        public required ReadOnlySpan<ulong> Conflicts { get; init; }

        public required ReadOnlySpan<ulong> Members { get; init; }

        public required ReadOnlySpan<ulong> Alive { get; init; }

        public required (int Low, int High) Sizes { get; init; }
    }
}
